package channel

import (
	"time"

	"github.com/hotq/hotq/internal/seam"
)

// This file is how a call waits. It does not wake up to try again: whoever brings an item or
// makes room completes the call for it, and wakes it with the result.

// Side is the senders or the receivers.
type Side = state

// The sides.
const Senders, Receivers Side = senders, receivers

// Wait is the rest of a send or a receive that has been refused. It returns Done, Closed, or
// Ended if done is closed or due delivers. Either may be nil. It also reports whether that
// happened, as it may while the call is being served.
//
// After a goroutine switch, the processor mispredicts the return from each function that was
// open. So a caller in a hurry spells this loop out, and sleeps in its own frame.
func (c *Chan[T]) Wait(side Side, v *T, done <-chan struct{}, due <-chan time.Time) (_ Result, late bool) {
	for {
		w, r := c.Join(side, v, done, due != nil)
		if w != nil {
			switch {
			case !w.cancellable:
				w.Sleep()
			case due == nil && !seam.Exploring:
				w.Unlock()
				select {
				case <-w.bell.rung:
				case <-done:
					late = w.giveUp()
				}
			default:
				late = w.sleepUntil(done, due)
			}
			r = c.Leave(w, v)
		}
		if r != Refused {
			return r, late
		}
	}
}

// Join takes the hold, and seats a refused call at the back of the line. The caller must then
// end the hold by Sleep or Unlock, wait, and Leave. If there is no reason to wait after all, Join
// makes the call again and returns its result.
func (c *Chan[T]) Join(side Side, v *T, done <-chan struct{}, timed bool) (*Waiter[T], Result) {
	if b, s := c.look(); !timed && !s.is(held|frozen) && (b.queue == nil || s.is(idle|senders)) && b.mustWait(side, s) {
		return c.sit(b, s, side, v, done)
	}
	return c.hesitate(side, v, done, timed)
}

// sit is Join for a call that is not timed, and that the state s of b alone shows must wait.
// Nobody holds b in that state.
func (c *Chan[T]) sit(b *board[T], s state, side Side, v *T, done <-chan struct{}) (*Waiter[T], Result) {
	at := s.front()
	if s&waiting != 0 {
		if at += s.count(); c.volunteers(at) {
			return c.hesitate(side, v, done, false)
		}
	}
	hold := s | held | joining
	if c.probes(at) || !b.swap(s, hold) {
		return c.hesitate(side, v, done, false)
	}
	if b.paged() { // this is hasSeat, without the call
		b.provide(at)
	}
	st := b.seat(at)
	if !b.free(st, at) {
		c.outgrow(b)
		return c.hesitate(side, v, done, false)
	}
	w := b.regular
	if done == nil && w != nil && w.vacant() {
		w.revisit()
		b.regular = w.after
	} else if w = c.hire(done, false); done == nil {
		b.adopt(w, at)
	}
	w.assign(side, v)
	st.waiter, w.joins, w.note = w, &b.status, uint64(hold)
	if c.Courts() {
		w.announce(c.watchers.Load())
	}
	return w, Refused
}

// hesitate is the rest of Join. It may spin before it joins.
func (c *Chan[T]) hesitate(side Side, v *T, done <-chan struct{}, timed bool) (*Waiter[T], Result) {
	if b, s := c.look(); s.is(side) && !timed && b.queue == nil && c.volunteers(s.back()) && c.keepWatch() || c.probes(s.back()) && c.spin(side, s) {
		if r := c.retry(side, v); r != Refused {
			return nil, r
		}
	}
	w := c.hire(done, timed)
	w.assign(side, v)
	if c.join(w) {
		return w, Refused
	}
	c.recycle(w)
	return nil, c.retry(side, v)
}

// join is the general case of sit. It returns false if the call need not wait.
func (c *Chan[T]) join(w *Waiter[T]) bool {
	side := Side(w.side)
	for k := (contender{}); ; {
		b, s := c.look()
		hold := s | held | joining
		switch {
		case !s.is(held|frozen) && !b.mustWait(side, s):
			return false
		case s.is(held|frozen) || !b.swap(s, hold):
			c.contend(&k, b, s)
		case b.queue != nil && !s.is(waiting|idle) && !b.stuck(side):
			b.swap(hold, s)
			return false
		case !b.hasSeat(s.back()):
			c.outgrow(b)
		default:
			b.seat(s.back()).waiter, w.joins, w.note = w, &b.status, uint64(hold)
			if c.Courts() {
				w.announce(c.watchers.Load())
			} else if b.queue != nil && side == receivers {
				w.side |= uint8(idle)
			}
			return true
		}
	}
}

// outgrow is for a holder that finds no seat: the line is too long, or a stalled call has yet
// to leave one.
func (c *Chan[T]) outgrow(b *board[T]) {
	b.regular = nil // see Chan.clearOut
	for s := b.load(); !s.is(frozen); s = b.load() {
		if b.swap(s, s.final()) {
			c.replace(b, s.final()|cramped)
		}
	}
	if c.current().inLine() >= mostSeats {
		panic("hotq: more than 4 million calls are waiting on one Chan")
	}
}

// mustWait reports whether a call on the given side would be refused in state s, as far as s shows.
func (b *board[T]) mustWait(side Side, s state) bool {
	switch {
	case s&(waiting|closed) != 0:
		return s&(waiting|closed) == side
	case side == receivers:
		return s.count() == 0
	default:
		return s&idle == 0 && s.count() == b.room()
	}
}

// retry is Offer or Poll, for a call that found no reason to wait after all.
func (c *Chan[T]) retry(side Side, v *T) Result {
	if side == senders {
		return c.Offer(v)
	}
	r := c.Poll(v)
	if q := c.queue(); r == Refused && q != nil {
		// A ticket in flight keeps receivers from waiting, so wait for that ticket.
		if q.DequeueFinal(v) {
			r = Done
		}
		c.tend()
	}
	return r
}
