package hotq

import (
	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/misuse"
)

// Bounded is the recommended fixed-capacity queue, for any number of producers
// and consumers. It must not be copied, and its zero value panics.
//
// Each call draws a ticket by fetch-and-add, and the ticket names the cell that it
// fills or empties. Package internal/engine has the invariants, and the moment at
// which each call takes effect.
//
// Progress: lock-free. A goroutine that is descheduled in mid-call delays others by
// microseconds, not until it runs again. The exception is [Bounded.ForceEnqueue] on
// a full queue.
//
// Memory: [NewBounded] reserves it, and the queue touches it only as the backlog
// grows. It allocates later only to replace a segment that a stalled call still holds.
type Bounded[T any] struct{ queue engine.Queue[T] }

// NewBounded returns a queue that holds exactly n items. It panics if n is below
// 1 or above the maximum given in the package documentation.
func NewBounded[T any](n int) *Bounded[T] {
	misuse.CheckCapacity[T]("hotq", n)
	q := new(Bounded[T])
	q.queue.Init(n)
	return q
}

var zeroBounded = misuse.ZeroValue("hotq", "NewBounded")

// built returns the queue of a Bounded that has been constructed.
func (q *Bounded[T]) built() *engine.Queue[T] {
	if !q.queue.Bounded() {
		panic(zeroBounded)
	}
	return &q.queue
}

// The methods that pass an item by value are never inlined, and hand it on by pointer.
// Otherwise the compiler would copy one of over 128 KB to the heap. TryEnqueue and TryDequeue
// make the engine's usual steps themselves, to save a call; see its steps.go.

// TryEnqueue adds v at the back, or returns false if the queue is full. Enqueues that
// are still in flight count towards the capacity.
//
//go:noinline
func (q *Bounded[T]) TryEnqueue(v T) bool {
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
	return q.built().Enqueue(&v)
}

// TryDequeue removes the item at the front, or returns false if the queue is
// empty.
//
//go:noinline
func (q *Bounded[T]) TryDequeue() (v T, ok bool) {
	if q.queue.Calm() {
		if front := q.queue.Head().Load().Front(); front.Open() {
			c := front.Cell()
			if !c.Filled() {
				ok = q.queue.DequeueUnfilled(&v, front)
				return
			}
			if t := front.Draw(); !front.Is(t) {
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
	ok = q.built().Dequeue(&v)
	return
}

// ForceEnqueue adds v at the back. If the queue is full, it removes the oldest
// item in the same step, and returns that item and true.
//
// It drops an item only if the queue holds Cap items, so on a full queue it waits
// for enqueues in flight, and for other calls of ForceEnqueue. No other method ever
// waits for it.
//
//go:noinline
func (q *Bounded[T]) ForceEnqueue(v T) (evicted T, ok bool) {
	ok = q.built().Force(&v, &evicted)
	return
}

// TryEnqueueBatch adds a prefix of vs, in order, and returns its length, which
// is short only if the queue became full. One draw covers a whole run of items.
// Other producers' items may fall between two runs.
func (q *Bounded[T]) TryEnqueueBatch(vs []T) int { return q.built().EnqueueBatch(vs) }

// TryDequeueBatch fills a prefix of dst, in order, and returns its length, which
// is short only if the queue became empty. One draw covers a whole run of
// items. Other consumers may take items between two runs.
func (q *Bounded[T]) TryDequeueBatch(dst []T) int { return q.built().DequeueBatch(dst) }

// Len returns the number of items, in constant time. It is exact when no call is
// in flight, and always between 0 and Cap.
func (q *Bounded[T]) Len() int { return q.built().Len() }

// Cap returns the capacity.
func (q *Bounded[T]) Cap() int { return q.queue.Cap() }
