package channel

import (
	"time"

	"github.com/hotq/hotq/internal/seam"
)

// This file lets a select meet a try-call, or another select, on a rendezvous.
//
// Neither stands in line, and a watcher may have picked another case long ago. But a send on its
// signal that does not wait, a nudge, succeeds only if a goroutine is blocked there now. That
// goroutine is then about to make its try-call, so the nudger may wait for it in line.

const (
	// linger is how long a try-call waits for a watcher that it has nudged.
	linger = time.Millisecond
	// A watcher that has yet to block is nudged again after a delay that doubles between these.
	soonest, latest = 50 * time.Microsecond, time.Second
)

// nudge wakes one goroutine that is blocked on s, and reports whether there was one.
func (s *signal) nudge() bool {
	for n := s.holders.Load(); ; n = s.holders.Load() {
		if n < 0 {
			return false
		}
		if s.holders.CompareAndSwap(n, n+1) {
			break
		}
	}
	defer s.release()
	select {
	case s.fired <- struct{}{}:
		return true
	default:
		return false
	}
}

// facing returns the watch of the selects that wait for a call on the given side.
func (ws *watchers) facing(side Side) *watch {
	if side == senders {
		return &ws.sender
	}
	return &ws.receiver
}

// Courts reports whether a refused try-call must go on to Court.
func (c *shared) Courts() bool { return c.watchers.Load() != nil && c.capacity == 0 }

// Court is the rest of a refused try-call on a rendezvous.
func (c *Chan[T]) Court(side Side, v *T) Result {
	if s := c.watchers.Load().facing(side).Load(); s == nil || !s.nudge() {
		return Refused
	}
	timer := time.NewTimer(linger)
	defer timer.Stop()
	if r, _ := c.Wait(side, v, nil, timer.C); r != Ended {
		return r
	}
	return Refused
}

// introduce follows the setting of a signal by a select on the given side. If a select watches
// the other side too, one of them must be woken to make the first move.
func (ws *watchers) introduce(side Side) {
	w := ws.facing(side)
	// The explorer has no clock, and its goroutines never block on a real channel.
	if s := w.Load(); s != nil && !seam.Exploring && !s.nudge() && !s.pursued.Swap(true) {
		w.pursue(s)
	}
}

// pursue nudges s later. In the end it fires s, so that a watcher who is still there comes back,
// and one who has gone is forgotten.
func (w *watch) pursue(s *signal) {
	delay := min(max(2*time.Duration(s.delay.Load()), soonest), latest)
	s.delay.Store(int64(delay))
	time.AfterFunc(delay, func() {
		switch s.pursued.Store(false); {
		case w.Load() != s || s.nudge():
		case delay == latest:
			w.fire(s)
		case !s.pursued.Swap(true):
			w.pursue(s)
		}
	})
}
