package channel

import (
	"time"

	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/seam"
)

// This file is a Chan whose buffer is an engine.Queue. Its calls only read the board, until
// one of them must wait.
//
// Each side writes and then reads. A call that is about to wait takes the hold, and then looks at
// the queue. Any other draws its ticket, and then looks at the board. One of them sees the other.

// enqueue is the rest of an Offer for which EnqueueUnless returned t and false.
func (c *Chan[T]) enqueue(q *engine.Queue[T], v *T, t engine.Ticket[T]) Result {
	var began time.Duration
	if t.Raced() {
		began = seam.Now()
	}
	t, ok := q.Draw(t)
	r := Refused
	if ok {
		if r = Done; !(*gate[T])(c).Admits() || !t.Put(v) {
			q.Return(t)
			r = again
		}
	}
	if c.tend(); t.Raced() {
		q.Raced(began)
	}
	return r
}

// enqueueBatch is a step of OfferBatch, where the state s of b has no receiver in line. It returns
// Refused if it stopped for lack of room.
func (c *Chan[T]) enqueueBatch(vs []T, b *board[T], s state) (n int, r Result) {
	if r = c.prepare(b, s); r != Done {
		return 0, r
	}
	n, full := b.queue.EnqueueBatchIf(vs, (*gate[T])(c))
	if c.tend(); full {
		return n, Refused
	}
	return n, again
}

// prepare returns Done if an enqueue may draw its ticket.
func (c *Chan[T]) prepare(b *board[T], s state) Result {
	switch {
	case s.is(senders):
		if _, s = c.serve(); s.is(senders) && !s.is(closed) {
			return Refused
		}
		return again
	case s.is(idle) && (s.is(held) || !b.swap(s, s&^idle)):
		c.settled()
		return again
	default:
		return Done
	}
}

const (
	// barred is the states in which an enqueue that has drawn its ticket must ask the gate.
	barred = held | frozen | closed | idle | owed
	// unsettled is those in which a call that has made room may have a sender to serve.
	unsettled = held | frozen | senders
)

// gate is a Chan, as the judge of an enqueue that has drawn its ticket.
type gate[T any] Chan[T]

// Admits is part of engine.Gate.
func (g *gate[T]) Admits() bool { return (*Chan[T])(g).admits(closed | receivers | owed) }

// forceGate is gate for a call that will make its own room.
type forceGate[T any] Chan[T]

// Admits is part of engine.Gate.
func (g *forceGate[T]) Admits() bool { return (*Chan[T])(g).admits(closed | receivers) }

func (c *Chan[T]) admits(unless state) bool {
	for {
		switch b, s := c.settled(); {
		case s.is(unless):
			return false
		case !s.is(idle) || b.swap(s, s&^idle):
			return true
		}
	}
}

// overfill is Force on a queue that was full. It returns Done or again.
func (c *Chan[T]) overfill(q *engine.Queue[T], v, evicted *T) (dropped bool, _ Result) {
	defer c.tend()
	if !q.Overfill(v, (*forceGate[T])(c)) {
		return false, again
	}
	most := c.capacity
	if c.current().is(owed) {
		most-- // the front sender's item counts already
	}
	return q.Shed(evicted, most), Done
}

// settled returns the board at a moment when nobody held it.
func (c *Chan[T]) settled() (*board[T], state) {
	for k := (contender{}); ; {
		b, s := c.look()
		if !s.is(held | frozen) {
			return b, s
		}
		c.contend(&k, b, s)
	}
}

// dequeue is the rest of a Poll that began in the state s, and has found the queue empty.
func (c *Chan[T]) dequeue(q *engine.Queue[T], v *T, s state) Result {
	for {
		// After a close, an enqueue that is in flight cannot be left to take effect later.
		ok := s.is(closed) && q.DequeueFinal(v)
		served := c.tend()
		now := c.current()
		switch {
		case ok:
			return Done
		case s.is(closed):
			return Closed
		case !served && !s.is(senders) && !now.is(closed):
			return Refused
		}
		if s = now; q.Dequeue(v) {
			c.tend()
			return Done
		}
	}
}

// stuck reports whether the queue is full, or empty with nothing on the way. A call that would be the
// first in line must ask while it holds the board.
func (b *board[T]) stuck(side Side) bool {
	if side == senders {
		return b.queue.Len() >= b.queue.Cap()
	}
	return b.queue.Drained()
}

// tend follows any use of the queue, which may have made room. It reports whether a sender
// was waiting.
func (c *Chan[T]) tend() (waited bool) {
	if b, s := c.look(); s.is(unsettled) && b.queue.Bounded() {
		waited, _ = c.serve()
	}
	c.notify()
	return waited
}

// serve moves waiting senders' items to the queue while it has room. It reports whether it found a
// sender, and returns the state in which it left the board.
func (c *Chan[T]) serve() (waited bool, _ state) {
	for k := (contender{}); ; {
		b, s := c.look()
		switch {
		case s.is(held | frozen):
		case !s.is(senders) || s.is(closed):
			return waited, s
		case b.swap(s, s|held):
			if left, full := c.serveFront(b, s); full {
				return true, left
			}
			waited = true
			continue
		}
		c.contend(&k, b, s)
	}
}

// serveFront is for the holder of b, which was in state s. It ends the hold, and reports whether the queue was full
// during it. A call that has made room since will see the hold or the line, and serve that itself. If the queue was
// full, serveFront also returns the state in which it left the board.
func (c *Chan[T]) serveFront(b *board[T], s state) (_ state, full bool) {
	w := b.seat(s.front()).waiter
	if w.cancelled() {
		b.drop(s)
		return s, false
	}
	t, last := b.queue.DrawLast()
	if !last {
		var ok bool
		if t, ok = b.queue.Draw(t); !ok {
			return s, b.swap(s|held, s)
		}
	}
	// Once this is on the board, a call that tires of waiting for this one can void the ticket.
	*b.ticket = t
	hold := s | held | placed
	if !b.swap(s|held, hold) {
		b.queue.Return(t)
		return s, false
	}
	claimed := w.claim()
	if claimed && t.Put(&w.value[0]) {
		next := s.popped(0) &^ owed
		popped := b.swap(hold, next)
		if popped {
			if b.vacate(s.front()); s.count() > deep {
				b.scout(s, &w.sleeper)
			}
			w.wake(Done)
		}
		c.notify()
		return next, popped && last
	}
	if claimed {
		s |= owed
	}
	if !b.swap(hold, s) {
		// The ticket must stay as it is until the next board is in place.
		c.replace(b, hold.final())
	}
	b.queue.Return(t)
	return s, false
}
