package channel

import (
	"github.com/hotq/hotq/internal/race"
	"github.com/hotq/hotq/internal/word"
)

// This file is what a call does once its wait is over.

// Leave follows a sleep, and returns the call's result. If that is Refused, the board was
// replaced as the call joined, and it must join again.
func (c *Chan[T]) Leave(w *Waiter[T], v *T) Result {
	if race.Enabled {
		w.fate.Load() // see wake
	}
	r := w.result
	if r == Refused || r == Ended || w.next != nil || w.moved.Load() || c.trimming.Load() == firstLong {
		return c.leaveRarely(w, v)
	}
	if w.deliver(v); c.pool.wipes() {
		w.value = [1]T{}
	}
	if w.visit == 0 {
		w.forgetFate() // this is the rest of recycle, without the call
		c.pool.Put(w)
		return r
	}
	word.Release(&w.left, uint64(w.visit))
	return r
}

// leaveRarely is the general case of Leave. The compiler would lay each of its steps across the usual path, which
// would have to jump over it.
func (c *Chan[T]) leaveRarely(w *Waiter[T], v *T) Result {
	if w.next != nil {
		w.relay()
	}
	r := w.result
	if r != Done {
		if c.clearAfter(w); r == Ended {
			c.withdraw(w)
			return r
		}
	}
	switch w.deliver(v); {
	case w.visit == 0:
		c.recycle(w)
	case !w.moved.Load():
		w.value = [1]T{}
		word.Release(&w.left, uint64(w.visit))
	}
	if c.trimming.Load() == firstLong {
		c.leftFirstLong(false)
	}
	return r
}

// withdraw is Leave for a call that has been cancelled.
func (c *Chan[T]) withdraw(w *Waiter[T]) {
	// Its seat may outlast it.
	if w.value = [1]T{}; c.purge(w) {
		c.recycle(w)
	} else {
		c.stranded.Add(1)
	}
	if c.trimming.Load() == firstLong {
		c.leftFirstLong(true)
	}
}

// purge takes the cancelled calls at the front out of line, and reports whether w was one. Those
// further back stay until another call finds them at the front, or the line is copied.
func (c *Chan[T]) purge(w *Waiter[T]) (found bool) {
	for k := (contender{}); ; {
		b, s := c.look()
		switch {
		case s.is(held | frozen):
		case !s.is(waiting):
			return found
		case b.swap(s, s|held):
			if front := b.seat(s.front()).late(); front != nil && front.cancelled() {
				found = b.drop(s) && front == w || found
			} else if b.swap(s|held, s) {
				return found
			}
			continue
		}
		c.contend(&k, b, s)
	}
}

// drop is for the holder of b, which was in state s. It takes the front call, which has been
// cancelled, out of line, and ends the hold. It returns false if the hold was lost first.
func (b *board[T]) drop(s state) bool {
	ok := b.swap(s|held, s.popped(b.room()))
	if ok {
		b.vacate(s.front())
	}
	return ok
}
