package channel

import (
	"math/bits"
	"unsafe"

	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// This file replaces a board: to be rid of a holder that has stalled, to resize the line, to drop a
// regular, or to move its items to a queue.

// contender follows one call through lost races and other calls' holds. The zero value is ready.
type contender struct {
	saw     state // at its last failure
	losses  uint32
	crowded uint32 // how many of its last pauses were made in a crowd
}

// contend follows a step that could not be taken from the state s of b.
func (c *Chan[T]) contend(k *contender, b *board[T], s state) {
	switch {
	case s.is(frozen):
		c.help(b, s)
	case s.is(held) && (s == k.saw || !seam.Timed()):
		// A busy board comes back to the same state, so watch closely before blaming the
		// holder.
		k.saw = 0
		for p := backoff.Patience(runBytes + 2*itemSize[T]()); b.load() == s; {
			if !p.Wait() {
				c.freeze(b, s)
			}
		}
	default:
		// A call that keeps losing skips some pauses, or it could lose for ever. In a crowd it
		// skips few, since each attempt takes the line from everyone.
		const skips, pauses, crowdedPauses = 3, 2, 16
		period := uint32(pauses + skips)
		if k.crowded > 0 {
			period = crowdedPauses + skips
		}
		if k.saw, k.losses = s, k.losses+1; (k.losses-1)%period < period-skips {
			if b.pause.Wait() {
				k.crowded++
			} else if k.crowded = 0; b.ranOut(s) {
				b.pause.Wasted()
			}
		}
		if b.eager() && b.pause.Busy() || k.crowded >= starving && b.growable() {
			c.grow(b)
		}
	}
}

// ranOut reports whether, since state s, one side alone has used the ring, and has filled or emptied it.
// That side is then waiting for a call that has paused. A whole number of laps looks the same, which is harmless.
func (b *board[T]) ranOut(s state) bool {
	now := b.load()
	if b.length == 0 || s.is(waiting) || now.is(held|waiting) {
		return false
	}
	return now.count() == b.room() && now.first() == s.first() || now.count() == 0 && now.first() == b.wrap(s.first()+s.count())
}

// runBytes is the most that a batch copies in one hold, unless one item is larger.
const runBytes = 8 << 10

func longestRun[T any]() int { return max(runBytes/max(itemSize[T](), 1), 1) }

// itemSize is a constant in each instantiation. Sizeof reads nothing.
func itemSize[T any]() int { return int(unsafe.Sizeof(*(*T)(nil))) }

// freeze replaces b. It returns false if its state is no longer s.
func (c *Chan[T]) freeze(b *board[T], s state) bool {
	if !b.swap(s, s.final()) {
		return false
	}
	c.replace(b, s.final())
	return true
}

// replace installs a copy of the frozen board b that nobody holds, unless another call has.
// Several may be at work at once, so whatever it does to b's waiters can be done twice.
func (c *Chan[T]) replace(b *board[T], s state) {
	ring := b.cells()
	was := c.board.Load()
	if was != nil && was != b { // nil stands for the first board, which is then the only one
		return
	}
	linked := c.sharesPages(b, s)
	// A stalled holder may yet claim the front sender, or read its item, but no other's. On a rendezvous it does neither.
	if s.is(senders) && !b.rendezvous() {
		if w := b.seat(s.front()).late(); w != nil {
			w.moved.Store(true)
		}
	}
	var sent *Waiter[T]
	if b.queue != nil && s.is(placed) {
		// Settle what the holder began: the front sender is cancelled, sent, or owed a place.
		w := b.seat(s.front()).waiter
		claimed := w.claimShared()
		if s &^= owed | placed; b.queue.Revoke(*b.ticket) {
			sent, s = w, s.popped(0)
		} else if claimed {
			s |= owed
		}
	}
	// Allocating from here, and no deeper, often spares a new goroutine the growth of its stack.
	n := b.seatsAfter(s, linked)
	next := newBoard[T](n)
	if next.queue = b.queue; n > fewSeats {
		// Allocating next may have parked this call to help the collector, along with thousands of others.
		if n > flatSeats && c.installed() != b {
			return
		}
		next.addSeats(n)
	}
	// Whether the cells are copied depends only on s, so no call reads them while a new board uses them.
	switch nested := ring.first == unsafe.Pointer(&b.nook); {
	case b.length == 0:
	case b.grows(s):
		next.queue = queued(b.all(ring), s)
		s = 0
	case !s.is(joining) || nested:
		// A holder may yet use a cell that has no item. And cells in the nook would keep b alive.
		next.furnish(int(b.length), nested)
		for i := range s.items(b.room()) {
			at := b.wrap(s.first() + i)
			*next.cells().at(at) = *ring.at(at)
		}
	default:
		next.length = b.length
		word.Preset(&next.array, (*T)(ring.first))
	}
	if b.ticket != nil || next.queue != b.queue {
		next.ticket = new(engine.Ticket[T])
	}
	if linked {
		next.relink(b, s)
	} else {
		s = c.reseat(next, b, s)
	}
	next.word.Store(uint64(s &^ (joining | frozen | cramped)))
	long := next.seatCount() > fewSeats
	// A second board, a post and a regular would together pass three times the bytes of the smallest buffered channel.
	if long || c.capacity != 1 || regularFits && c.post.Load() == nil {
		next.openings = next.mostRegulars(c.pool.flat)
	}
	if long && c.trimming.Load() == neverLong {
		c.trimming.CompareAndSwap(neverLong, firstLong)
	}
	if !c.board.CompareAndSwap(was, next) {
		return
	}
	if was == nil {
		c.clearOut()
	}
	if sent != nil {
		sent.wake(Done)
	}
	if p := c.counted(); p != nil && next.queue != b.queue {
		c.endWatch(p, unknown) // a queue's items are not counted, so nobody would notice a stalled lookout
	}
	if long {
		c.trimLater(next)
	}
}

// clearOut is for the call that has replaced the first board. The collector cannot take that one, so it must
// let go of its ring and waiters. A call that was joining it does its own part, in outgrow or clearAfter.
func (c *Chan[T]) clearOut() {
	b := &c.first
	s := b.load()
	if b.array.Store(nil); s.is(waiting) {
		b.only.shared().Store(nil)
	}
	if !s.is(joining) {
		b.regular = nil
	}
}

// clearAfter follows a wait that has failed, perhaps because the board was frozen as w joined it.
func (c *Chan[T]) clearAfter(w *Waiter[T]) {
	if b := &c.first; w.joins == &b.status {
		b.only.waiter, b.regular = nil, nil
	}
	w.joins = nil
}

// stillWaiting returns the call at a position in the line of a frozen board, or nil if it has cancelled. Until the
// next board is installed, one that it has left out never comes back.
func (b *board[T]) stillWaiting(at int) *Waiter[T] {
	if w := b.seat(at).late(); w != nil && !w.cancelled() {
		return w
	}
	return nil
}

// seatsFor returns the size of a ring for some calls. Over half is free, so that the next is paid for by as many joins.
func seatsFor(calls int) int { return max(1<<bits.Len(uint(2*calls)), fewSeats) }

// seatsAfter returns how many seats the board after b needs, or 0 if the one in the board will do.
// linked says that it shares b's pages.
func (b *board[T]) seatsAfter(s state, linked bool) int {
	if linked {
		return max(seatsFor(s.inLine()), b.seatCount())
	}
	if !s.is(waiting) && (!s.is(joining) || b.seatCount() > fewSeats) {
		return 0
	}
	// A hold that was taken away is no sign that one seat is too few, and more would cost a small Chan its regular.
	if second := s.is(cramped) || s.is(joining) && s.is(waiting); b.seats == nil && !second {
		return 0
	}
	live := 0
	for i := range s.inLine() {
		if b.stillWaiting(s.front()+i) != nil {
			live++
		}
	}
	size := seatsFor(live)
	if !b.paged() && s.is(joining) && live == s.inLine() && !b.free(b.seat(s.back()), s.back()) {
		size = max(size, b.seatCount()) // a stalled call is in the way, and the line will be as long again
	}
	return min(size, mostSeats)
}

// reseat gives b the calls that still wait on the board old, whose state is s, and returns
// the state for b. It may stop short once old has been replaced.
func (c *Chan[T]) reseat(b, old *board[T], s state) state {
	live := 0
	for i := range s.inLine() {
		w := old.stillWaiting(s.front() + i)
		if w == nil {
			continue
		}
		if b.paged() && live%pageSeats == 0 {
			if c.installed() != old {
				break
			}
			b.provide(live)
		}
		b.seat(live).waiter = w
		live++
	}
	if s &^= frontMask; live > 0 {
		return s.withCount(live)
	}
	return s.withCount(s.items(b.room())) &^ waiting
}
