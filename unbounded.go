package hotq

import "github.com/hotq/hotq/internal/engine"

// Unbounded is the recommended queue without a capacity, for any number of
// producers and consumers. The zero value is an empty queue. It must not be copied.
//
// It works as [Bounded] does, and is lock-free apart from allocation.
//
// Memory: it grows in segments and reuses them, so a steady flow allocates nothing.
// The collector takes the spares. An empty queue of words holds under 1 KiB, whatever
// it held before.
type Unbounded[T any] struct{ queue engine.Queue[T] }

// NewUnbounded returns an empty queue.
func NewUnbounded[T any]() *Unbounded[T] {
	q := new(Unbounded[T])
	q.queue.Init(engine.NoLimit)
	return q
}

// Enqueue adds v at the back.
//
//go:noinline
func (q *Unbounded[T]) Enqueue(v T) {
	if q.queue.Calm() {
		back := q.queue.Tail().Load().Back()
		if !back.Open() {
			q.queue.EnqueueShut(&v, back)
			return
		}
		c, t := back.Cell(), back.Draw()
		if !back.Is(t) || !c.Put(&v) {
			q.queue.FinishEnqueue(&v, back, t)
			return
		}
		if c.Fetches() {
			c.Fetch()
		}
		return
	}
	q.queue.Enqueue(&v)
}

// TryEnqueue adds v at the back and returns true.
//
//go:noinline
func (q *Unbounded[T]) TryEnqueue(v T) bool {
	if q.queue.Calm() {
		back := q.queue.Tail().Load().Back()
		if !back.Open() {
			return q.queue.EnqueueShut(&v, back)
		}
		c, t := back.Cell(), back.Draw()
		if !back.Is(t) || !c.Put(&v) {
			return q.queue.FinishEnqueue(&v, back, t)
		}
		if c.Fetches() {
			c.Fetch()
		}
		return true
	}
	return q.queue.Enqueue(&v)
}

// TryDequeue removes the item at the front, or returns false if the queue is
// empty.
//
//go:noinline
func (q *Unbounded[T]) TryDequeue() (v T, ok bool) {
	if q.queue.Calm() {
		if front := q.queue.Head().Load().Front(); front.Open() {
			c := front.Cell()
			if !c.Filled() {
				ok = q.queue.DequeueUnfilled(&v, front)
				return
			}
			// Joining these cases would cost instructions.
			switch t := front.Draw(); {
			case !front.Is(t):
				ok = q.queue.FinishDequeue(&v, front, t)
				return
			case !c.Large():
			case c.Last(), !c.Followed():
				ok = q.queue.FinishDequeue(&v, front, t)
				return
			}
			if c.Sweeps() {
				c.Sweep(&v)
			} else {
				c.Take(&v).Release()
			}
			ok = true
			return
		}
	}
	ok = q.queue.Dequeue(&v)
	return
}

// TryEnqueueBatch adds all of vs, in order, and returns len(vs). One draw covers a
// whole run of items. Other producers' items may fall between two runs.
func (q *Unbounded[T]) TryEnqueueBatch(vs []T) int { return q.queue.EnqueueBatch(vs) }

// TryDequeueBatch fills a prefix of dst, in order, and returns its length, which
// is short only if the queue became empty. One draw covers a whole run of items.
// Other consumers may take items between two runs.
func (q *Unbounded[T]) TryDequeueBatch(dst []T) int { return q.queue.DequeueBatch(dst) }

// Len returns the number of items, in constant time. It is exact when no call is
// in flight, and never negative.
func (q *Unbounded[T]) Len() int { return q.queue.Len() }
