package engine

import (
	"time"

	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/seam"
)

// Dequeue moves the item at the front to v. It returns false if the queue is empty.
//
// Its body is the cases in which nobody else is in the way, and has no loop.
func (q *Queue[T]) Dequeue(v *T) bool {
	s := q.head.Load()
	if s == nil {
		return false
	}
	var (
		t window
		c *cell[T]
	)
	if head := s.head; q.pace.is(blind) {
		if t = head.draw(1); !t.open() {
			return q.dequeue(v, s, t)
		}
		if c = &s.cells[t.index()]; c.load() != t.life().stamp(filled) {
			return q.dequeue(v, s, t)
		}
	} else {
		if t = head.load(); !t.open() {
			return q.dequeueShut(v, s, t)
		}
		if c = &s.cells[t.index()]; c.load() != t.life().stamp(filled) {
			return !s.drained(t) && q.dequeueLate(v, s, t)
		}
		if drawn := head.draw(1); drawn != t {
			return q.dequeueRaced(v, s, drawn)
		}
	}
	// Asking this first leaves nothing to keep across the call of assembly.
	if s.large && !s.followed(t) || q.sweepsInCrowd(s, t) {
		q.take(v, s, t)
		return true
	}
	if c := (Cell[T]{c, s, t}); c.Sweeps() {
		c.Sweep(v)
	} else {
		c.Take(v).Release()
	}
	return true
}

// drained reports whether the queue was empty when its head read as the given open window. It
// leaves the tail's line alone if the cell shows otherwise.
func (s *segment[T]) drained(head window) bool {
	return s.cells[head.index()].load() == head.life().usedUp() && s.tail.load().behind(head)
}

// dequeueShut is for a call that saw the head of s shut. A move is the usual reason, and making it here spares a search.
func (q *Queue[T]) dequeueShut(v *T, s *segment[T], shut window) bool {
	if q.leave(s, shut) {
		if front := q.head.Load().Front(); front.Open() && front.Cell().Filled() {
			return q.dequeue(v, front.segment, window(front.Draw()))
		}
	}
	return q.dequeue(v, nil, 0)
}

// dequeueLate is for a call that saw no item at an open head, and no sure sign of an empty queue.
func (q *Queue[T]) dequeueLate(v *T, s *segment[T], head window) bool {
	switch s.cells[head.index()].load().in(head.life()) {
	case taken:
		return q.dequeueRaced(v, s, s.head.draw(1))
	case blank, filled:
		if s.tail.load().drawn() > head.index() {
			q.trail() // an enqueuer was at work on that very cell
		}
	}
	return q.dequeue(v, nil, 0)
}

// dequeueRaced is for a call that another dequeuer has overtaken, and that has drawn t.
func (q *Queue[T]) dequeueRaced(v *T, s *segment[T], t window) bool {
	began := seam.Now()
	ok := q.dequeue(v, s, t)
	q.Raced(began)
	return ok
}

// dequeue is the general case of Dequeue. Unless s is nil, t has been drawn from it.
func (q *Queue[T]) dequeue(v *T, s *segment[T], t window) bool {
	for p := q.patience(); !t.open() || !s.await(t, &p); t = s.head.draw(1) {
		if s != nil && !t.open() && q.crossed(s, t) {
			s = q.head.Load()
			continue
		}
		head, found := q.search()
		if !found {
			q.pace.refused()
			return false
		}
		s, p = head.segment, q.patience()
	}
	q.take(v, s, t)
	return true
}

// take moves the item of head ticket t to v, sweeps if that is due, and looks whether the item was the last.
func (q *Queue[T]) take(v *T, s *segment[T], t window) {
	if s.take(t, v); q.sweepsInCrowd(s, t) {
		s.sweep(t.life(), t.index()+1, 2*crowdStretch)
	}
	if s.large && !s.followed(t) {
		q.afterLast(s, t)
	}
}

// DequeueFinal is Dequeue for a caller that must know that nothing is on the way. It returns
// false only once the queue is [Queue.Drained], and voids the tickets of stalled enqueuers.
func (q *Queue[T]) DequeueFinal(v *T) bool {
	for !q.Drained() {
		if s := q.front().segment; q.dequeue(v, s, s.head.draw(1)) {
			return true
		}
	}
	return false
}

// take moves the item of head ticket t to v.
func (s *segment[T]) take(t window, v *T) {
	c := &s.cells[t.index()]
	*v = c.value[0]
	c.release(t.life().stamp(taken))
}

// crossed follows a draw that found the head of s shut. It reports whether the head is
// in another segment or life, having moved it if need be. That one has had an enqueuer, so
// it is worth a draw without a look.
func (q *Queue[T]) crossed(s *segment[T], shut window) bool {
	q.overshot(&q.head, s, s.head, shut)
	return q.leave(s, shut)
}

// leave is crossed for a call that may only have read the window.
func (q *Queue[T]) leave(s *segment[T], shut window) bool {
	head, ok := s.view(&q.head, shut)
	if ok && head.spent() && q.tail.Load() != s {
		q.advanceHead(head)
		return true
	}
	return !ok
}

// briefWait is how long a dequeuer watches its cell before it reads the tail, which is
// the enqueuers' busiest line.
const briefWait = 250 * time.Nanosecond

// await decides the cell of head ticket t, and reports whether it holds an item.
func (s *segment[T]) await(t window, p *backoff.Limited) bool {
	l, i := t.life(), t.index()
	for asked := false; ; {
		if now := s.state(l, i); now != blank {
			return now == filled
		}
		if !asked && p.Waited() >= briefWait {
			if asked = true; s.tail.load().drawn() <= i {
				p.Expire() // nobody is on the way
			}
		}
		if !p.Wait() {
			s.cancel(l, i)
		}
	}
}

// DequeueBatch fills a prefix of dst, in order, and returns its length.
func (q *Queue[T]) DequeueBatch(dst []T) (n int) {
	var (
		from *segment[T]
		last window // the last ticket of the last run that had an item
	)
	for n < len(dst) {
		s, seen, sure := q.nextRun(len(dst) - n)
		if s == nil {
			break
		}
		t, want := seen, max(sure, 1)
		if sure > 1 && t.plus(sure).open() && !s.followed(t.plus(sure-1)) {
			// These are the last items. If another call draws first, adding would void as
			// many cells ahead of the tail.
			if !s.head.swap(t, t.plus(sure)) {
				continue
			}
		} else if t = s.head.draw(want); t != seen {
			s.head.rewind(t)
			sure, want = 0, t.granted(want)
		}
		if got := s.collect(t, sure, dst[n:][:want], q.patience()); got > 0 {
			from, last = s, t.plus(want-1)
			n += got
		}
	}
	switch {
	case from == nil:
	case from.followed(last):
		rest := from.cells[last.index()+1:]
		fetchRun(rest[:min(n, len(rest)-1)+1]) // for the next call, which also looks one cell further
	case from.large:
		q.afterLast(from, last)
	}
	return n
}

// nextRun returns the head, and how many items in a row are ready there, up to most. That may be none, if
// they lie further on. It returns nil if the queue is empty.
func (q *Queue[T]) nextRun(most int) (*segment[T], window, int) {
	if s := q.head.Load(); s != nil {
		t := s.head.load()
		if sure := s.ready(t, most); sure > 0 {
			return s, t, sure
		}
	}
	head, found := q.search()
	if !found {
		return nil, 0, 0
	}
	return head.segment, head.window, head.segment.ready(head.window, most)
}

// collect moves into dst the items of len(dst) head tickets, of which t is the first,
// and returns how many there were. The first sure cells are known to hold one.
func (s *segment[T]) collect(t window, sure int, dst []T, p backoff.Limited) (n int) {
	for left := len(dst); left > 0; sure = 0 {
		if sure == 0 && s.await(t, &p) {
			sure = s.ready(t, left)
		}
		if sure > 0 {
			s.drain(t, dst[n:][:sure])
			n += sure
		}
		passed := max(sure, 1)
		t, left = t.plus(passed), left-passed
	}
	return n
}
