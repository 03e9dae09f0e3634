package engine

import "github.com/hotq/hotq/internal/backoff"

// An unbounded queue uses large segments while it has a backlog or several cores use
// it, since a move between segments costs as much as several calls. An empty queue
// must be small, so the dequeuer that takes the last item swaps a large segment for
// a small one.

// wantsLarge reports whether the segment after a backlog of held items should be large.
func (q *Queue[T]) wantsLarge(held int64) bool {
	small := int64(q.segmentCells(false))
	return held >= 4*small || q.pace.is(crowded) || q.pace.is(contended) && 4*held >= small
}

// followed reports whether the cell after ticket t's has had an item, or is about to,
// so that t's was not the last.
func (s *segment[T]) followed(t window) bool {
	i := t.index() + 1
	// The last cell is followed by none.
	return i < len(s.cells) && s.cells[i].load().published(t.life())
}

// linger waits a moment for an item to follow ticket t of s, and reports whether one did.
// An enqueuer in a later segment counts as one.
func (q *Queue[T]) linger(s *segment[T], t window) bool {
	for p := q.patience(); (p.Waited() < backoff.Turn || s.status().pinned()) && p.Wait(); {
		if q.tail.Load() != s {
			return true
		}
		if next := t.plus(1); next.open() {
			if now := s.state(t.life(), next.index()); now == filled || now == taken {
				return true
			}
		}
	}
	return false
}

// afterLast follows a dequeue at ticket t of a large segment that may have emptied
// the queue.
func (q *Queue[T]) afterLast(s *segment[T], t window) {
	if q.pace.is(contended | crowded) {
		if q.tail.Load() != s {
			return // it has only come to the segment's end, and may be far behind the enqueuers
		}
		if q.linger(s, t) {
			q.trail()
			return
		}
	}
	tail := q.tailView()
	head := q.front()
	s, w := tail.segment, tail.window
	if !s.large || head.segment != s || head.window.life() != w.life() || head.window.drawn() < w.drawn() {
		q.pace.set(contended)
		return
	}
	if !tail.spent() {
		if !s.tail.swap(w, w.seal()) {
			return // an enqueuer has come, and its item's dequeuer will look again
		}
		stampAll(s.cells[w.drawn():], w.life().stamp(abandoned))
	}
	q.pace.unset(contended | crowded | jostled)
	if tail.pin(&q.tail) {
		q.advanceTail(tail, mostCells, false)
	}
	// Every cell that is left is behind the seal.
	s.head.skipTo(w.life(), len(s.cells))
	q.front()
}
