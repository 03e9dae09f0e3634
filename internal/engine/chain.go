package engine

import (
	"time"

	"github.com/hotq/hotq/internal/backoff"
)

// This file moves the tail and the head from one segment to the next. Any call can
// finish any step, so nobody depends on the call that began the move.

// overshot follows a draw from the counter c of s, at the end e, that returned the shut
// window w. In a crowd, the first few such calls move the end, and the rest keep off the
// cache lines that those need.
func (q *Queue[T]) overshot(e *link[T], s *segment[T], c *counter, w window) {
	if w.index()-w.limit() < crowd {
		return
	}
	c.rewind(w)
	q.pace.set(crowded | jostled)
	// The head cannot move before the tail has.
	if w.limit() == len(s.cells) && (e == &q.tail || q.tail.Load() != s) {
		for p := backoff.Patience(0); e.Load() == s && p.Waited() < grace && p.Wait(); {
		}
	}
}

// grace is how long a crowd leaves a move to others. It covers one on 64 distant cores.
const grace = 16 * time.Microsecond

// pin keeps v's segment from being renewed, and returns true, if it is still at the
// end e. While another call has pinned it, pin gives that one time to do the work.
func (v view[T]) pin(e *link[T]) bool {
	s := v.segment
	for p := backoff.Patience(0); e.Load() == s; {
		old := s.status()
		if old.life() != v.window.life() {
			break
		}
		if (!old.pinned() || !p.Wait()) && s.swap(old, old.pin()) {
			return true
		}
	}
	return false
}

func (v view[T]) unpin() { v.segment.standing.Add(^uint64(0)) }

// advanceTail moves the tail off a segment that is spent and pinned, and unpins it. It
// offers up to room tickets in the next segment, which is large or small as asked unless
// it is linked already.
func (q *Queue[T]) advanceTail(from view[T], room int64, large bool) {
	s := from.segment
	next := s.next.Load()
	if next == nil {
		if fresh := q.obtain(large, &s.next); fresh != nil {
			fresh.place(from.position())
			if !s.next.CompareAndSwap(nil, fresh) {
				q.recycle(fresh)
			}
		}
		next = s.next.Load()
	}
	// The window is read before the move, after which next may itself be left.
	shut := next.tail.load()
	moved := q.tail.CompareAndSwap(s, next)
	if moved {
		next.offer(shut, room)
	}
	if from.unpin(); moved {
		q.tick(next)
	}
}

// advanceHead moves the head off a segment that is spent, and that the tail has left.
func (q *Queue[T]) advanceHead(from view[T]) {
	if !from.pin(&q.head) {
		return
	}
	s, next := from.segment, from.segment.next.Load()
	shut := next.head.load()
	if !q.head.CompareAndSwap(s, next) {
		from.unpin()
		return
	}
	next.head.raise(shut, len(next.cells))
	if old := q.holes.Load(); old != nil {
		q.holes.forget(old, from.base+uint64(s.tail.load().drawn()))
	}
	from.unpin()
	// Renewing it now finds its cells in this core's cache, and keeps nobody waiting.
	if s.used = true; !s.renew() {
		s.next.Store(s)
	}
	q.recycle(s)
	q.tick(next)
}

// tick tells the pacer that an end has entered s. A queue that one core uses reads no clock.
func (q *Queue[T]) tick(s *segment[T]) {
	if q.pace.is(hasty | contended | crowded) {
		tail, head := q.tail.Load(), q.head.Load()
		q.pace.tick(tail.base(tail.status().life())+head.base(head.status().life()), len(s.cells))
	}
}

// front returns a view of the head. It is open, unless the tail's own segment has no
// head tickets left.
func (q *Queue[T]) front() view[T] {
	for {
		switch head := q.headView(); {
		case head.window.open():
			return head
		case !head.spent():
			head.segment.head.raise(head.window, len(head.segment.cells))
		case q.tail.Load() != head.segment:
			q.advanceHead(head)
		case head.alive():
			return head
		}
	}
}
