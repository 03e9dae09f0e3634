package engine

// This file is the short way on from a shut tail, when the head is in the same segment. The two
// counters then tell all there is to know. A queue that stays short needs no other way.

// reopen draws a ticket at the tail of s, which read as the shut window tail. It returns a shut
// window if the caller must take the long way.
func (q *Queue[T]) reopen(s *segment[T], tail window) window {
	// The head is found here after the window was read, so that life of s has been in the queue.
	// A large segment is left to afterLast, and a crowd would only fail the swaps.
	if q.head.Load() != s || s.large || q.pace.is(crowded) {
		return 0
	}
	head, l, n := s.head.load(), tail.life(), len(s.cells)
	if head.life() != l {
		return 0
	}
	from, held := tail.drawn(), tail.drawn()-head.drawn()
	if from == n {
		if held > 0 {
			return 0
		}
		return q.lap(s, tail, head)
	}
	room := n
	if q.bound != nil {
		// Little room is left to extend, which knows when to wait for more.
		if room = min(q.bound.capacity-max(held, 0), n); room <= 0 || room < held/4 {
			return 0
		}
	}
	t := l.window(from, min(from+room, n))
	if !s.tail.swap(tail, t.plus(1)) {
		return 0
	}
	return t
}

// lap starts the next life of s where it stands, given that both its counters are spent, and draws the
// first ticket. It returns a shut window if it may not, as when some call is still using a cell or has begun
// to move the tail on. It also does if another call has touched the tail; the life has then begun.
func (q *Queue[T]) lap(s *segment[T], tail, head window) window {
	l, n := head.life(), len(s.cells)
	// Positions would jump if the life wrapped in place, and holes are forgotten only in a move.
	if l == lifeMask || q.holes.Load() != nil {
		return 0
	}
	if mark(s.swept.Load()) != l.mark(n) && !s.finished(l) || !s.swap(l.unpinned(), (l+1).unpinned()) {
		return 0
	}
	t := (l + 1).window(0, n)
	s.head.swap(head, t)
	if q.bound != nil && q.bound.capacity < n {
		t = (l + 1).window(0, q.bound.capacity)
	}
	alone := !q.pace.is(hasty | contended)
	if !alone || !s.alone() {
		s.assign(alone)
	}
	if !s.tail.swap(tail, t.plus(1)) {
		return 0
	}
	if !alone {
		q.tick(s)
	}
	return t
}

// finishLap shuts each counter that is still in the life before the segment's, at the start of the
// present one. Any call may do so, so nobody depends on the call that began a lap. During a renewal
// it only anticipates [segment.reset].
func (s *segment[T]) finishLap() {
	l := s.status().life()
	for _, c := range [...]*counter{s.head, s.tail} {
		// Giving up would let two calls fail each other's swaps for ever, by their draws.
		for w := c.load(); w.life() == l.previous(); w = c.load() {
			c.swap(w, l.window(0, 0))
		}
	}
}
