package engine

// This file is Force for a caller that must wait for nobody. It takes two steps where Force takes
// one: Overfill, and then Shed. So two calls may each evict the other's share, and tickets in flight
// count as items.

// Overfill adds *v beyond the capacity. It returns false if the queue has room, or gate refuses.
func (q *Queue[T]) Overfill(v *T, gate Gate) bool {
	for {
		tail := q.tailView()
		if _, held := q.held(tail); held < int64(q.bound.capacity) {
			return false
		}
		if tail.spent() {
			q.advanceFull(tail)
			continue
		}
		switch t, ok := tail.overdraw(); {
		case !ok:
			q.bound.overfilling.Wait()
		case !q.passes(gate, tail.segment, t, 1):
			return false
		case tail.segment.put(t, v):
			return true
		}
	}
}

// Shed moves the oldest item to v, if the queue holds more than most.
func (q *Queue[T]) Shed(v *T, most int) bool {
	for {
		// Reading the head first can only overstate the length, and the swap shows that it has not.
		head := q.front()
		tail := q.tailView()
		if tail.minus(head)-q.holes.Load().between(head.position(), tail.position()) <= int64(most) {
			return false
		}
		s, t, p := head.segment, head.window, q.patience()
		if t.open() && s.head.swap(t, t.plus(1)) && s.await(t, &p) {
			s.take(t, v)
			return true
		}
	}
}
