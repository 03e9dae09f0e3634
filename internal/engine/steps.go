package engine

import (
	"unsafe"

	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// This file is the common case of Enqueue and Dequeue, cut into steps that the compiler inlines.
//
// A method that passes an item by value must keep a frame of its own, or the compiler would copy a
// large item to the heap. A second frame, for the engine, adds about a sixth to its time. So such a method
// makes these steps itself, and calls the engine when one of them does not go as usual:
//
//	enqueue: Calm, Back, Open, Cell, Draw, Is, Put, Fetch
//	dequeue: Calm, Front, Open, Cell, Filled, Draw, Is, Large, Followed, Take, Release
//
// No step has two exits or calls a helper that it can do without. Either would cost instructions.

// Calm reports whether a call may take the steps. The queue has then started, its calls look before
// they draw, and a cell fits in a cache line.
func (q *Queue[T]) Calm() bool {
	return unsafe.Sizeof(*(*cell[T])(nil)) <= lineSize && q.pace.flags.Load()&(begun|blind) == begun
}

// Look is what a call saw at one end of the queue, before it drew.
type Look[T any] struct {
	segment *segment[T]
	counter *counter
	window  window
}

// Back looks at the tail.
func (q *Queue[T]) Back() Look[T] {
	s := q.tail.Load()
	c := s.tail
	return Look[T]{s, c, window(c.word.Load())}
}

// Front looks at the head.
func (q *Queue[T]) Front() Look[T] {
	s := q.head.Load()
	c := s.head
	return Look[T]{s, c, window(c.word.Load())}
}

// Open reports whether a ticket was on offer. The later steps need that.
func (l Look[T]) Open() bool { return l.window.open() }

// Drawn is the result of a draw. Unless it [Look.Is] the ticket that was seen, it must go to
// [Queue.FinishEnqueue] or [Queue.FinishDequeue].
type Drawn window

// Draw draws a ticket.
func (l Look[T]) Draw() Drawn { return Drawn(l.counter.word.Add(1) - 1) }

// Is reports whether t is the ticket that was seen, which makes its cell the caller's.
func (l Look[T]) Is(t Drawn) bool { return window(t) == l.window }

// Cell is the cell of the ticket that was seen.
type Cell[T any] struct {
	cell    *cell[T]
	segment *segment[T]
	ticket  window
	life    life
}

// Cell returns the cell of the ticket that was on offer.
func (l Look[T]) Cell() Cell[T] {
	return Cell[T]{&l.segment.cells[l.window.index()], l.segment, l.window, l.window.life()}
}

// Put writes *v and publishes it. If it returns false, the call must go to [Queue.FinishEnqueue].
func (c Cell[T]) Put(v *T) bool {
	c.cell.value[0] = *v
	return c.cell.stamp.CompareAndSwap(uint64(c.life.usedUp()), uint64(c.life.stamp(filled)))
}

// Fetch asks for a later cache line, once in each line.
func (c Cell[T]) Fetch() {
	if seam.Exploring {
		c.segment.noteEnqueue(c.ticket)
	} else if c.ticket%window(lineSize/unsafe.Sizeof(*c.cell)) == 0 && fetches {
		fetchAhead(word.Raw(&c.cell.stamp))
	}
}

// FinishEnqueue adds *v for a call that drew t, and could not Put it. It returns false if the queue is full.
func (q *Queue[T]) FinishEnqueue(v *T, l Look[T], t Drawn) bool {
	if !l.Is(t) {
		return q.enqueueRaced(v, l.segment, window(t))
	}
	return q.enqueue(v, l.segment, l.window)
}

// Filled reports whether the cell holds an item, other than a member of a run.
func (c Cell[T]) Filled() bool { return stamp(c.cell.stamp.Load()) == c.life.stamp(filled) }

// DequeueUnfilled is the rest of a dequeue whose cell was not Filled. It has drawn nothing.
func (q *Queue[T]) DequeueUnfilled(v *T, l Look[T]) bool {
	return !l.segment.drained(l.window) && q.dequeueLate(v, l.segment, l.window)
}

// Large and Followed are for an unbounded queue. If the cell is Large and not Followed, its item may be
// the last, and the call must go to [Queue.FinishDequeue].
func (c Cell[T]) Large() bool { return c.segment.large }

// Followed reports whether the next cell is Filled.
func (c Cell[T]) Followed() bool {
	cells, i := c.segment.cells, c.ticket.index()+1
	return i < len(cells) && stamp(cells[i].stamp.Load()) == c.life.stamp(filled)
}

// FinishDequeue moves an item to v for a call that drew t, and may not Take it. It returns false if the queue is empty.
func (q *Queue[T]) FinishDequeue(v *T, l Look[T], t Drawn) bool {
	if !l.Is(t) {
		return q.dequeueRaced(v, l.segment, window(t))
	}
	q.take(v, l.segment, l.window)
	return true
}

// Emptied is a cell whose item has been taken.
type Emptied struct {
	stamp *seam.Uint64
	final uint64
	call  bool // see callsInLine
}

// Take moves the item to v. The caller must Release the result.
func (c Cell[T]) Take(v *T) Emptied {
	if seam.Exploring {
		c.segment.noteFetch(c.ticket, dequeueAhead)
	}
	*v = c.cell.value[0]
	c.cell.value = [1]T{}
	return Emptied{&c.cell.stamp, uint64(c.life.stamp(taken)), c.ticket%window(max(lineSize/unsafe.Sizeof(*c.cell), 1)) < callsInLine}
}

// Release gives the cell up.
func (e Emptied) Release() {
	if seam.Exploring {
		word.StoreRelease(e.stamp, e.final)
	} else if e.call {
		storeAndFetch(word.Raw(e.stamp), e.final)
	} else {
		e.stamp.Store(e.final)
	}
}
