package engine

import (
	"github.com/hotq/hotq/internal/cyclic"
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// This file is an enqueue in steps, for a Chan. Between the draw and the publication it must
// look whether it has closed or a receiver has parked, and may have to give the ticket back.

// Gate is asked after a draw whether the enqueue may go on.
type Gate interface{ Admits() bool }

// passes asks gate, if there is one, about the run of n tickets from t, and gives them
// back if it refuses.
func (q *Queue[T]) passes(gate Gate, s *segment[T], t window, n int) bool {
	if gate == nil || gate.Admits() {
		return true
	}
	q.giveBack(s, t, n)
	return false
}

// Ticket is a place in the queue. Its holder must fill it with Put or give it back with Return.
type Ticket[T any] struct {
	segment *segment[T]
	window  window
	raced   bool // its draw was overtaken
}

// EnqueueUnless is the common case of Enqueue: nobody else is in the way, and after the draw
// guard has none of the barred bits. Otherwise it returns false, and what it has drawn, for Draw.
func (q *Queue[T]) EnqueueUnless(v *T, guard *seam.Uint64, barred uint64) (Ticket[T], bool) {
	s := q.tail.Load()
	if s == nil {
		return Ticket[T]{}, false
	}
	var t window
	if tail := s.tail; q.pace.is(blind) {
		t = tail.draw(1)
	} else if t = tail.load(); !t.open() {
		return Ticket[T]{}, false
	} else if drawn := tail.draw(1); drawn != t {
		return Ticket[T]{s, drawn, true}, false
	}
	if !t.open() || guard.Load()&barred != 0 {
		return Ticket[T]{s, t, false}, false
	}
	c, old, next := &s.cells[t.index()], uint64(t.life().usedUp()), uint64(t.life().stamp(filled))
	if cellSize[T]() > lineSize {
		s.fetchCell(t.index() + cellsAhead)
	}
	c.value[0] = *v
	if fetchDue[T](t) {
		if fused() {
			return Ticket[T]{s, t, false}, swapAndFetch(word.Raw(&c.stamp), old, next)
		}
		s.noteFetch(t, enqueueAhead)
	}
	return Ticket[T]{s, t, false}, c.stamp.CompareAndSwap(old, next)
}

// Draw returns a ticket, or false if the queue is full. t is zero, or what EnqueueUnless or DrawLast returned.
func (q *Queue[T]) Draw(t Ticket[T]) (_ Ticket[T], ok bool) {
	if !t.window.open() {
		t.segment, t.window, _ = q.admit(t.segment, t.window, 1, true)
	}
	return t, t.segment != nil
}

// DrawLast draws a ticket if a bounded queue has room for exactly one, as a full queue does after a dequeue. That takes
// one swap, and shows that the ticket has filled the queue, as of a read of the head. Otherwise it returns the zero
// ticket, which says nothing about the room, and Draw must follow.
func (q *Queue[T]) DrawLast() (_ Ticket[T], ok bool) {
	tail := q.tailView()
	if tail.window.open() || tail.spent() {
		return Ticket[T]{}, false
	}
	if _, held := q.held(tail); held != int64(q.bound.capacity)-1 {
		return Ticket[T]{}, false
	}
	if t, won := tail.overdraw(); won {
		return Ticket[T]{segment: tail.segment, window: t}, true
	}
	return Ticket[T]{}, false
}

// Put publishes *v. It returns false if the ticket has been voided.
func (t Ticket[T]) Put(v *T) bool {
	c := Look[T]{segment: t.segment, window: t.window}.Cell()
	return c.Put(v) || c.cell.decide(t.window.life(), filled)
}

// Raced reports whether the ticket's draw was overtaken. If so, its holder should call
// [Queue.Raced] once it keeps nobody waiting.
func (t Ticket[T]) Raced() bool { return t.raced }

// Return gives back a ticket that was not published.
func (q *Queue[T]) Return(t Ticket[T]) { q.giveBack(t.segment, t.window, 1) }

func (q *Queue[T]) giveBack(s *segment[T], t window, n int) {
	// The cells keep the segment in its life until they are stamped.
	q.disown(s, t, n)
	abandon(s.cells[t.index():][:n], t.life())
	s.skipVoids()
}

// disown keeps n tickets from t, which will never be published, from taking up room. It moves
// the head past them if they are at the front, and otherwise records them as holes.
func (q *Queue[T]) disown(s *segment[T], t window, n int) {
	run := view[T]{s, s.base(t.life()), t}
	if !run.alive() {
		return
	}
	head := q.front()
	switch {
	case head.segment == s && run.minus(head) <= 0:
		s.head.skipTo(t.life(), t.index()+n)
	case !cyclic.Before(run.position(), head.base):
		q.holes.add(hole{run.position(), int64(n)})
	}
}

// Revoke voids a ticket that a stalled call holds, unless that has published, which it reports.
// The answer is good as long as the holder has not called Return.
func (q *Queue[T]) Revoke(t Ticket[T]) (published bool) {
	c, l := &t.segment.cells[t.window.index()], t.window.life()
	if c.decide(l, void); c.load().in(l) != void {
		return true
	}
	q.disown(t.segment, t.window, 1)
	return false
}
