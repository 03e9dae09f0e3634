package engine

import "github.com/hotq/hotq/internal/seam"

// window is the value of a counter: the next ticket, and the limit below which
// tickets exist. One fetch-and-add draws a ticket and learns whether it may be
// used, so a call that finds no room leaves nothing behind to be counted or undone.
// The window that a draw returns also serves as its ticket.
type window uint64

// life counts the uses of a segment. It wraps, so a call could mistake one life for
// another if it stalled between two instructions for an exact multiple of 2^29 lives.
type life uint64

// From the low end, a window holds the index, the limit, the sealed flag and a life.
// The index is wide because draws beyond the limit go on raising it.
const (
	indexBits = 24
	limitBits = 10
	lifeBits  = 29

	indexMask  = 1<<indexBits - 1
	lifeMask   = 1<<lifeBits - 1
	sealedFlag = 1 << (indexBits + limitBits)
	lifeShift  = indexBits + limitBits + 1

	// mostCells is the largest limit, and so the largest segment.
	mostCells = 1<<limitBits - 1
	// runaway is an index halfway to overflow.
	runaway = 1 << (indexBits - 1)
)

func (l life) next() life     { return (l + 1) & lifeMask }
func (l life) previous() life { return (l - 1) & lifeMask }

func (l life) window(index, limit int) window {
	return window(l)<<lifeShift | window(limit)<<indexBits | window(index)
}

func (w window) life() life { return life(w >> lifeShift) }
func (w window) index() int { return int(w & indexMask) }
func (w window) limit() int { return int(w >> indexBits & mostCells) }

// open reports whether the ticket at the index exists. The zero window is shut.
func (w window) open() bool { return w.index() < w.limit() }

// drawn returns how many tickets of this life have been handed out.
func (w window) drawn() int { return min(w.index(), w.limit()) }

// granted returns how many tickets a draw of n obtained, if it returned w.
func (w window) granted(n int) int { return min(n, w.limit()-w.drawn()) }

func (w window) plus(n int) window { return w + window(n) }

// sealed reports whether the limit is final, though the segment may have more cells.
func (w window) sealed() bool { return w&sealedFlag != 0 }
func (w window) seal() window { return w.life().window(w.drawn(), w.drawn()) | sealedFlag }

// behind reports whether a segment's tail w shows that the queue was empty when the
// same segment's head read as an open window. Such a head is the queue's own, and a tail that is no
// further along has not left the segment, unless it is sealed.
func (w window) behind(head window) bool {
	return w^head < sealedFlag && w.drawn() <= head.index()
}

// counter is where one side draws its tickets.
type counter struct{ word seam.Uint64 }

func (c *counter) load() window { return window(c.word.Load()) }
func (c *counter) swap(old, next window) bool {
	return c.word.CompareAndSwap(uint64(old), uint64(next))
}

// draw asks for n tickets, and returns the first.
func (c *counter) draw(n int) window { return window(c.word.Add(uint64(n)) - uint64(n)) }

// raise moves the limit of a counter that still reads as the shut window w, and forgets
// the draws beyond the old limit.
func (c *counter) raise(w window, limit int) { c.swap(w, w.life().window(w.drawn(), limit)) }

// skipTo draws whatever tickets of life l are left below end.
func (c *counter) skipTo(l life, end int) {
	for w := c.load(); w.life() == l && w.open() && w.index() < end; w = c.load() {
		c.swap(w, w.plus(end-w.index()))
	}
}

// rewind follows a draw that returned the shut window w. A call draws beyond the
// limit only if it looked too early, so the index runs away only when thousands of
// batch calls have stalled in between. Pulling it back keeps it from overflowing.
func (c *counter) rewind(w window) {
	for ; w.index() >= runaway; w = c.load() {
		c.swap(w, w.plus(w.limit()-w.index()))
	}
}
