package engine

// This file hands out tail tickets when the usual draw finds none. It is where the
// capacity is kept.

// admit draws from one to want tail tickets, and returns the first and their number. It
// returns nil if the queue is full. Unless s is nil, a draw of one ticket from
// it has returned the shut window w. first is false if the caller's last ticket was voided.
//
// With many cores at work, each access to a counter waits behind all of them. So admit
// acts on the window that it has, and does not read a new segment's before it draws.
func (q *Queue[T]) admit(s *segment[T], w window, want int, first bool) (*segment[T], window, int) {
	if !q.started() {
		q.start()
	}
	// n is the size of the draw that returned w, or 0 if w was only read.
	for n := 1; ; {
		if s != nil {
			if n > 0 {
				q.overshot(&q.tail, s, s.tail, w)
			}
			// Batches come here often and seldom find the queue empty, so the attempt would only slow them.
			if want == 1 {
				if t := q.reopen(s, w.plus(n)); t.open() {
					return s, t, 1
				}
			}
			if tail, ok := s.view(&q.tail, w.plus(n)); ok && !q.extend(tail) {
				if !first || !q.clearStalled(tail) {
					q.pace.refused()
					return nil, 0, 0
				}
				first = false
			}
		}
		// In the same segment, a draw without a look could fail another call's raise,
		// and two calls could do that to each other for ever.
		was := s
		if s, n = q.tail.Load(), 1; was == nil || was == s || want > 1 {
			w = s.tail.load()
			if n = w.granted(want); n == 0 {
				continue
			}
		}
		if w = s.tail.draw(n); w.open() {
			return s, w, w.granted(n)
		}
	}
}

// extend tries to put more tickets on offer at a tail that is shut. It returns false if
// the queue is full.
func (q *Queue[T]) extend(tail view[T]) bool {
	spent := tail.spent()
	if spent && !tail.pin(&q.tail) {
		return true
	}
	// The head is read after the tail, so a queue without room is full as of this read.
	head, held := q.held(tail)
	room := int64(mostCells)
	if q.bound != nil {
		room = int64(q.bound.capacity) - held
	}
	switch {
	case room <= 0 && spent:
		tail.unpin()
	case spent:
		if q.advanceTail(tail, room, q.wantsLarge(held)); head.spent() {
			q.front() // so that one call bears the cost of both moves
		}
	case room > 0:
		tail.segment.offer(tail.window, room)
		// A caller that frees the room itself gains nothing by waiting for more.
		if room < min(held/4, fewTickets) && (room >= flowing && q.pace.is(contended) || head.busy()) {
			q.trail()
		}
	}
	return room > 0
}

const (
	// fewTickets is too little room to pay for reading the head.
	fewTickets = 256
	// flowing is enough room to suggest that other cores are dequeuing.
	flowing = 32
)

// busy reports whether a dequeuer is at work at the head just now.
func (head view[T]) busy() bool {
	s, w := head.segment, head.window
	return s.head.load() != w || w.drawn() > 0 && s.cells[w.drawn()-1].load().published(w.life())
}

// offer adds up to room tickets to the tail segment, if its tail still reads shut.
func (s *segment[T]) offer(shut window, room int64) {
	s.tail.raise(shut, int(min(int64(shut.drawn())+room, int64(len(s.cells)))))
}

// clearStalled is for a queue that is full as of tail. If the tickets at its front
// belong to stalled enqueuers, it voids them and moves the head on. Otherwise a stall
// could leave a small queue both full and empty. It reports whether the head moved.
func (q *Queue[T]) clearStalled(tail view[T]) (moved bool) {
	// With an item at the back, dequeuers will clear whatever is before it.
	if last := tail.window.drawn() - 1; last >= 0 && tail.segment.state(tail.window.life(), last) == filled {
		return false
	}
	for p := q.patience(); ; {
		head := q.front()
		if !head.window.open() || tail.minus(head) <= 0 {
			return true
		}
		s, l, i := head.segment, head.window.life(), head.window.index()
		if s.state(l, i) == blank {
			if p.Wait() {
				continue
			}
			s.cancel(l, i)
		}
		switch s.state(l, i) {
		case filled:
			return moved
		case void, abandoned:
			s.head.skipTo(l, i+1)
		}
		moved = true
	}
}
