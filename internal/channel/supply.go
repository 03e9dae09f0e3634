package channel

import (
	"reflect"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/hotq/hotq/internal/seam"
)

// This file is where waiters come from, and where they go between waits: a pool, or a board that keeps a few
// as its regulars. That spares a busy Chan the pool, which is a fifth of what a park costs beyond a channel's.

// smallItem is the most bytes that cost less to wipe than to ask about.
const smallItem = 32

// pools holds a *poolOf[T] for each T. A program has few, and a Chan looks for its own once.
var pools atomic.Pointer[[]any]

type poolOf[T any] struct {
	seam.Pool
	flat bool // T has no pointers
}

func newPool[T any]() *poolOf[T] { return &poolOf[T]{flat: pointerFree(reflect.TypeFor[T]())} }

// wipes reports whether to clear a cell or a waiter once its item has been taken. An item without pointers keeps
// nothing alive, so a large one may be left. It spells out itemSize, whose call would lengthen Recv and Leave.
func (p *poolOf[T]) wipes() bool { return unsafe.Sizeof(*(*T)(nil)) <= smallItem || !p.flat }

func findPool[T any]() *poolOf[T] {
	// One explored run must leave nothing for the next.
	for !seam.Exploring {
		var all []any
		old := pools.Load()
		if old != nil {
			all = *old
		}
		for _, p := range all {
			if p, ok := p.(*poolOf[T]); ok {
				return p
			}
		}
		more := append(slices.Clip(all), newPool[T]())
		pools.CompareAndSwap(old, &more)
	}
	return newPool[T]()
}

// hire returns a waiter from the pool. It is cancellable if it has done, or is timed.
func (c *Chan[T]) hire(done <-chan struct{}, timed bool) *Waiter[T] {
	w, _ := c.pool.Get().(*Waiter[T])
	if w == nil {
		w = new(Waiter[T])
		w.cond.L = &w.sleeper
		w.stagger()
	}
	if w.cancellable, w.timed = done != nil || timed, timed; w.cancellable {
		if w.bell == nil {
			w.bell = new(bell)
		}
		w.bell.hang(done)
	}
	return w
}

// recycle takes a waiter from hire that is in no line.
func (c *Chan[T]) recycle(w *Waiter[T]) {
	if !w.moved.Load() {
		if c.pool.wipes() {
			w.value = [1]T{}
		}
		w.forgetFate()
		c.pool.Put(w)
	}
}

// forgetFate is for a waiter that is on its way to the pool.
func (w *sleeper) forgetFate() {
	if w.fate.Load() != undecided {
		w.fate.Store(undecided)
	}
}

// adopt is for the holder, which is seating w at the given position for want of a vacant regular. It makes w one if
// many calls have parked, and b has an opening.
func (b *board[T]) adopt(w *Waiter[T], at int) {
	const many = 64
	if b.openings == 0 || at < many && !seam.Exploring {
		return
	}
	if busy := b.regular; busy == nil {
		w.after = w
	} else {
		w.after, busy.after = busy.after, w
	}
	b.regular, w.visit = w.after, 1
	w.bell = nil // one from an earlier call would weigh more than w, and a regular never sleeps on it
	b.openings--
}

// mostRegulars returns the openings of a new board. flat says that T has no pointers.
//
// A full circle has one for each seat, and one for a call that has been woken and has yet to run. A rendezvous may have
// that, since it parks a call for every item. So may a long line, since trim frees it. Any other Chan must stay small.
// With a buffer, only flat items get more than one: a moved sender is never wiped, and the others in its circle would
// keep alive whatever its item points to.
func (b *board[T]) mostRegulars(flat bool) uint16 {
	// The circle outlasts a burst, and is lost with its board, so it is not for all of a very long line.
	const longestLine = 16
	// Larger items get a smaller circle, with no more bytes for them in all.
	affordable := (longestLine + 1) * smallItem / max(itemSize[T](), smallItem)
	switch full := min(b.seatCount()+1, affordable); {
	case b.rendezvous() || flat && b.seatCount() > fewSeats:
		return uint16(full)
	case b.queue != nil && !b.queue.Bounded():
		return 0
	case b.seats == nil:
		return uint16(min(1, affordable))
	case !flat:
		return 0
	case b.queue != nil: // it outweighs a circle
		return uint16(full)
	default: // they weigh no more than the buffer
		return uint16(min(full, b.room()*itemSize[T]()/int(unsafe.Sizeof(*b.regular))))
	}
}

// makeWayForPost follows the making of the post. A second board with one seat may have a regular, for which
// the smallest buffered Chan no longer has room. Any later board with few seats is built without one; see replace.
func (c *Chan[T]) makeWayForPost() {
	for c.capacity == 1 {
		if b, s := c.live(); b == &c.first || b.seats != nil || c.freeze(b, s) {
			return
		}
	}
}

// vacant and revisit are for the holder of the board whose regular w is. vacant reports whether the last call has
// left w, and revisit then takes it.
func (w *sleeper) vacant() bool { return w.left.Load() == uint64(w.visit) }
func (w *sleeper) revisit()     { w.visit ^= 1 | 2 }
