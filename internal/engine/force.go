package engine

import (
	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/seam"
)

// forcing is the state of the calls that evict. They take turns; no other call ever
// waits for them.
type forcing[T any] struct {
	mu seam.Mutex
	// settled is a ticket before which every enqueue is known to be decided.
	settled view[T]
}

// Force adds *v at the back of a bounded queue that has no holes. If the queue is
// full, it moves the oldest item to evicted in the same step, and returns true.
//
// It publishes v one ticket beyond the capacity, and then tries to draw the oldest
// item's ticket. The call takes effect when that ticket is drawn: as an eviction if
// it drew it, and as a plain enqueue if a dequeuer did. Nobody can reach v before
// then, so a Force that stalls holds up no dequeuer.
func (q *Queue[T]) Force(v, evicted *T) bool {
	if q.Enqueue(v) {
		return false
	}
	q.bound.forcing.mu.Lock()
	s, t := q.force(v)
	q.bound.forcing.mu.Unlock()
	if s != nil {
		s.take(t, evicted)
	}
	return s != nil
}

// force adds v, and returns the head ticket of the item to evict, or nil.
func (q *Queue[T]) force(v *T) (*segment[T], window) {
	for w, cleared := (backoff.Waiter{}), false; ; {
		tail := q.tailView()
		head := q.headView()
		switch {
		case tail.minus(head) < int64(q.bound.capacity):
			if s, t, _ := q.admit(nil, 0, 1, false); s != nil && s.put(t, v) {
				return nil, 0
			}
		case !q.settle(head, tail):
			// An item may be dropped only for items, not for tickets in flight.
			// Voiding one enqueuer's tickets again and again would keep it from finishing.
			if !cleared && q.clearStalled(tail) {
				cleared = true
			} else {
				w.Wait()
			}
		case tail.spent():
			q.advanceFull(tail)
		default:
			if t, ok := tail.overdraw(); ok && tail.segment.put(t, v) {
				return q.evict(head.position())
			}
		}
	}
}

// advanceFull moves a full queue's tail off a spent segment, unless another call has. It offers no tickets in the next.
func (q *Queue[T]) advanceFull(tail view[T]) {
	if tail.pin(&q.tail) {
		q.advanceTail(tail, 0, false)
	}
}

// overdraw draws the first ticket beyond the limit, unless the tail has changed.
func (tail view[T]) overdraw() (t window, ok bool) {
	i := tail.window.drawn()
	t = tail.window.life().window(i, i+1)
	return t, tail.segment.tail.swap(tail.window, t.plus(1))
}

// evict draws the head ticket at position oldest, unless a dequeuer has.
func (q *Queue[T]) evict(oldest uint64) (*segment[T], window) {
	for head := q.front(); head.position() == oldest; head = q.front() {
		if head.segment.head.swap(head.window, head.window.plus(1)) {
			return head.segment, head.window
		}
	}
	return nil, 0
}

// settle reports whether every ticket from head up to tail has had an item published.
// It goes on from where the last call stopped, so each cell is looked at once.
func (q *Queue[T]) settle(head, tail view[T]) bool {
	at := &q.bound.forcing.settled
	if at.segment == nil || at.minus(head) <= 0 {
		*at = head
	}
	for tail.minus(*at) > 0 {
		s, l, i := at.segment, at.window.life(), at.window.drawn()
		if i < len(s.cells) {
			if now := s.state(l, i); now != filled && now != taken {
				return false
			}
			at.window = l.window(i+1, i+1)
			continue
		}
		// If either segment has begun another life, the head has passed what is
		// misread here, and the next call starts from the head.
		next := s.next.Load()
		if next == nil || next == s {
			return false
		}
		if l = next.status().life(); next.base(l) != at.position() {
			return false
		}
		*at = view[T]{next, at.position(), l.window(0, 0)}
	}
	return true
}
