package channel

import (
	"math/bits"
	"runtime"
	"unsafe"
	"weak"

	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// This file replaces a board: to be rid of a holder that has stalled, to resize the line, or to
// move its items to a queue.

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
	if b.cells == nil || s.is(waiting) || now.is(held|waiting) {
		return false
	}
	return now.count() == b.room() && now.first() == s.first() || now.count() == 0 && now.first() == b.wrap(s.first()+s.count())
}

// runBytes is the most that a batch copies in one hold, unless one item is larger.
const runBytes = 8 << 10

func longestRun[T any]() int { return max(runBytes/max(itemSize[T](), 1), 1) }

// itemSize is a constant in each instantiation. Sizeof reads nothing.
func itemSize[T any]() int { return int(unsafe.Sizeof(*(*T)(nil))) }

// freeze replaces b, if its state is still s.
func (c *Chan[T]) freeze(b *board[T], s state) {
	if b.swap(s, s|frozen) {
		c.replace(b, s|frozen)
	}
}

// replace installs a copy of the frozen board b that nobody holds, unless another call has.
// Several may be at work at once, so whatever it does to b's waiters can be done twice.
func (c *Chan[T]) replace(b *board[T], s state) {
	if c.board.Load() != b {
		return
	}
	// Whether the cells are copied depends only on s, so no call reads them while a new board uses them.
	next := &board[T]{queue: b.queue, cells: b.cells}
	switch {
	case b.grows(s):
		next.queue, next.cells = b.queued(s), nil
		s = 0
	case s.is(held) && !s.is(joining) && b.cells != nil || b.room() == 1:
		// The holder may yet write to a cell that has no item. And a buffer of one may be part of b,
		// which must not be kept.
		next.cells = make([]T, len(b.cells))
		for i := range s.items(b.room()) {
			at := b.wrap(s.first() + i)
			next.cells[at] = b.cells[at]
		}
	}
	if b.ticket != nil || next.queue != b.queue {
		next.ticket = new(engine.Ticket[T])
	}
	var sent *Waiter[T]
	if b.queue != nil && s.is(placed) {
		// Settle what the holder began: the front sender is cancelled, sent, or owed a place.
		w := b.seat(s.front()).waiter
		w.moved.Store(true)
		claimed := w.claimShared()
		if s &^= owed | placed; b.queue.Revoke(*b.ticket) {
			sent, s = w, s.popped(0)
		} else if claimed {
			s |= owed
		}
	}
	next.word.Store(uint64(next.reseat(b, s) &^ (held | joining | frozen)))
	if !c.board.CompareAndSwap(b, next) {
		return
	}
	if sent != nil {
		sent.wake(Done)
	}
	if p := c.counted(); p != nil && next.queue != b.queue {
		p.end(unknown) // a queue's items are not counted, so nobody would notice a stalled lookout
	}
	if len(next.seats) > fewSeats {
		c.trimLater()
	}
}

// fewSeats are few enough for an idle Chan to keep.
const fewSeats = 4

// reseat gives b the calls that still wait on the board old, whose state is s, and returns
// the state for b.
func (b *board[T]) reseat(old *board[T], s state) state {
	var live []*Waiter[T]
	for i := range s.inLine() {
		if w := old.seat(s.front() + i).waiter; !w.cancelled() {
			live = append(live, w)
		}
	}
	if b.seats = b.only[:]; s.is(waiting | joining) {
		// At least half are free, so that a copy is paid for by as many joins.
		size := max(1<<bits.Len(uint(2*len(live))), fewSeats)
		if s.is(joining) && len(live) == s.inLine() {
			size = max(size, len(old.seats))
		}
		b.seats = make([]seat[T], min(size, mostSeats))
		for i := range b.seats {
			word.StoreRelease(&b.seats[i].next, uint64(i))
		}
	}
	for i, w := range live {
		if b.seats[i].waiter = w; s.is(senders) {
			w.moved.Store(true)
		}
	}
	if s &^= frontMask; len(live) > 0 {
		return s.withCount(len(live))
	}
	return s.withCount(s.items(b.room())) &^ waiting
}

// trimLater has a long line's seats freed after a collection that finds nobody in line.
// Freeing them whenever the line empties would cost a pool of workers an allocation each time.
func (c *Chan[T]) trimLater() {
	if !seam.Exploring && !c.trimming.Swap(true) {
		runtime.AddCleanup(new(*byte), trim, weak.Make(c))
	}
}

func trim[T any](weakly weak.Pointer[Chan[T]]) {
	c := weakly.Value()
	if c == nil {
		return
	}
	c.trimming.Store(false)
	b := c.board.Load()
	if s := b.load(); len(b.seats) > fewSeats && !s.is(waiting|held|frozen) {
		c.freeze(b, s)
	}
	if len(c.board.Load().seats) > fewSeats {
		c.trimLater()
	}
}
