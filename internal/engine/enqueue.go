package engine

import (
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// Enqueue adds *v at the back. It returns false if the queue is full.
//
// Its body is the case in which nobody else is in the way, and has no loop.
func (q *Queue[T]) Enqueue(v *T) bool {
	s := q.tail.Load()
	if s == nil {
		return q.enqueue(v, nil, 0)
	}
	var t window
	if tail := s.tail; q.pace.is(blind) {
		if t = tail.draw(1); !t.open() {
			return q.enqueue(v, s, t)
		}
	} else if t = tail.load(); !t.open() {
		if t = q.reopen(s, t); !t.open() {
			return q.enqueue(v, nil, 0)
		}
	} else if drawn := tail.draw(1); drawn != t {
		return q.enqueueRaced(v, s, drawn)
	}
	c, old, next := &s.cells[t.index()], uint64(t.life().usedUp()), uint64(t.life().stamp(filled))
	if cellSize[T]() > lineSize {
		s.fetchCell(t.index() + cellsAhead)
	}
	c.value[0] = *v
	if fetchDue[T](t) {
		if fused() {
			return swapAndFetch(word.Raw(&c.stamp), old, next) || q.enqueue(v, s, t)
		}
		s.noteFetch(t, enqueueAhead)
	}
	return c.stamp.CompareAndSwap(old, next) || q.enqueue(v, s, t)
}

// enqueueRaced is for a call that another enqueuer has overtaken, and that has drawn t.
func (q *Queue[T]) enqueueRaced(v *T, s *segment[T], t window) bool {
	began := seam.Now()
	ok := q.enqueue(v, s, t)
	q.Raced(began)
	return ok
}

// enqueue is the general case of Enqueue. Unless s is nil, t has been drawn from it.
func (q *Queue[T]) enqueue(v *T, s *segment[T], t window) bool {
	for first := true; ; first, s, t = false, nil, 0 {
		if !t.open() {
			if s, t, _ = q.admit(s, t, 1, first); s == nil {
				return false
			}
		}
		if s.put(t, v) {
			return true
		}
	}
}

// put is fill for one item.
func (s *segment[T]) put(t window, v *T) bool {
	return Look[T]{segment: s, window: t}.Cell().Put(v) || s.publish(t, 1)
}

// EnqueueBatch adds a prefix of vs, in order, and returns its length.
func (q *Queue[T]) EnqueueBatch(vs []T) int {
	n, _ := q.EnqueueBatchIf(vs, nil)
	return n
}

// EnqueueBatchIf is EnqueueBatch that also stops if gate refuses a run. It reports whether it
// stopped because the queue was full.
func (q *Queue[T]) EnqueueBatchIf(vs []T, gate Gate) (n int, full bool) {
	longest := max(1, runBytes/cellSize[T]())
	for most, first := longest, true; n < len(vs); {
		s, t, drawn := q.admit(nil, 0, min(len(vs)-n, most), first)
		if s == nil || !q.passes(gate, s, t, drawn) {
			return n, s == nil
		}
		if first = s.fill(t, vs[n:][:drawn]); first {
			n, most = n+drawn, longest
		} else {
			most = max(1, drawn/2) // a shorter run is less likely to be overtaken
		}
	}
	return n, false
}
