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
//	enqueue: Calm, Tail, Load, Back, Open, Cell, Draw, Is, Put, Fetches, Fetch
//	dequeue: Calm, Head, Load, Front, Open, Cell, Filled, Draw, Is, Large, Last, Followed, Sweeps, Take, Release
//
// The time of an uncontended call follows its number of instructions. So no step has two exits, or
// calls a helper that it can do without. Calling a generic one would cost two for its dictionary.

// Calm reports whether a call may take the steps. The queue has then started, its calls look before
// they draw, and a cell fits in a cache line.
func (q *Queue[T]) Calm() bool {
	return unsafe.Sizeof(*(*cell[T])(nil)) <= lineSize && int32(q.pace.flags.Load()) >= begun
}

// Tail and Head return the link to the segment at each end.
func (q *Queue[T]) Tail() *link[T] { return &q.tail }
func (q *Queue[T]) Head() *link[T] { return &q.head }

// Look is what a call saw at one end of the queue, before it drew.
type Look[T any] struct {
	segment *segment[T]
	counter *counter
	window  window
}

// Back looks at the tail of s.
func (s *segment[T]) Back() Look[T] { c := s.tail; return Look[T]{s, c, window(c.word.Load())} }

// Front looks at the head of s.
func (s *segment[T]) Front() Look[T] { c := s.head; return Look[T]{s, c, window(c.word.Load())} }

// Open reports whether a ticket was on offer. The later steps need that.
func (l Look[T]) Open() bool { return l.window&indexMask < l.window>>indexBits&mostCells }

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
}

// The stamp of a taken cell is its life. filledStep is what that of a filled one adds.
const filledStep = uint64(filled) << lifeBits

// Cell returns the cell of the ticket that was on offer.
func (l Look[T]) Cell() Cell[T] {
	i, cells := uintptr(l.window&indexMask), l.segment.cells
	if seam.Exploring {
		_ = &cells[i] // no limit is beyond the segment's end, so other builds leave this check out
	}
	c := unsafe.Add(unsafe.Pointer(unsafe.SliceData(cells)), i*unsafe.Sizeof(cells[0]))
	return Cell[T]{(*cell[T])(c), l.segment, l.window}
}

// Put writes *v and publishes it. If it returns false, the call must go to [Queue.FinishEnqueue].
func (c Cell[T]) Put(v *T) bool {
	c.cell.value[0] = *v
	// In life 0 this expects a stamp that no cell has, which only sends the call the long way.
	return c.cell.stamp.CompareAndSwap(uint64(c.ticket>>lifeShift)-1, uint64(c.ticket>>lifeShift)+filledStep)
}

// Fetches reports whether the call should Fetch.
func (c Cell[T]) Fetches() bool { return seam.Exploring || c.segment.fetchers.has(c.ticket) }

// Fetch asks for a later cache line.
func (c Cell[T]) Fetch() {
	if seam.Exploring {
		c.segment.noteEnqueue(c.ticket)
	} else {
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

// EnqueueShut is the rest of an enqueue whose tail was not Open. It returns false if the queue is full.
func (q *Queue[T]) EnqueueShut(v *T, l Look[T]) bool {
	shut := l.window
	if l.window = q.reopen(l.segment, shut); !l.Open() {
		// A move is the usual reason. Making it here spares admit a round.
		if tail, ok := l.segment.view(&q.tail, shut); ok && tail.spent() {
			q.extend(tail)
			return q.Enqueue(v)
		}
		return q.enqueue(v, nil, 0)
	}
	return l.Cell().Put(v) || q.enqueue(v, l.segment, l.window)
}

// Filled reports whether the cell holds an item, other than a member of a run.
func (c Cell[T]) Filled() bool { return c.cell.stamp.Load() == uint64(c.ticket>>lifeShift)+filledStep }

// DequeueUnfilled is the rest of a dequeue whose cell was not Filled. It has drawn nothing.
func (q *Queue[T]) DequeueUnfilled(v *T, l Look[T]) bool {
	return !l.segment.drained(l.window) && q.dequeueLate(v, l.segment, l.window)
}

// Large, Last and Followed are for an unbounded queue. If the cell is Large, and Last or not Followed,
// its item may be the last, and the call must go to [Queue.FinishDequeue].
func (c Cell[T]) Large() bool { return c.segment.large }

// Last reports whether the cell ends its segment.
func (c Cell[T]) Last() bool { return int(c.ticket&indexMask)+1 == len(c.segment.cells) }

// Followed reports whether the next cell is Filled. The cell must not be Last.
func (c Cell[T]) Followed() bool {
	return (*cell[T])(unsafe.Add(unsafe.Pointer(c.cell), unsafe.Sizeof(*c.cell))).stamp.Load() == uint64(c.ticket>>lifeShift)+filledStep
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
	call  bool // see duties.callers
}

// Take moves the item to v. The caller must Release the result.
func (c Cell[T]) Take(v *T) Emptied {
	if seam.Exploring {
		c.segment.noteFetch(c.ticket, dequeueAhead)
	}
	*v = c.cell.value[0]
	c.cell.value = [1]T{}
	return Emptied{&c.cell.stamp, uint64(c.ticket >> lifeShift), c.segment.callers.has(c.ticket)}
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
