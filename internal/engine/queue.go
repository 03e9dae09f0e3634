package engine

import (
	"math"
	_ "sync/atomic" // without it, neither this package nor its importers can inline the accesses

	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/cyclic"
	"github.com/hotq/hotq/internal/tune"
)

// Queue is a concurrent FIFO. The zero value is empty and unbounded. Every call reads
// it, and it is written a few times for each segment.
type Queue[T any] struct {
	// Both are nil until the first enqueue on an unbounded queue.
	tail, head link[T]
	bound      *bound[T] // nil if there is no capacity
	spares     weakPools[T]
	tuning     *tune.Options // nil outside tests
	holes      holes
	lean       bool  // its small segments are shorter; see [Queue.Lean]
	pace       pacer // last, so that its trials are on the second cache line
}

// bound is what only a queue with a capacity needs.
type bound[T any] struct {
	capacity int
	reserve[T]
	forcing     forcing[T]
	overfilling backoff.Shared
}

// NoLimit is the capacity of an unbounded queue.
const NoLimit = math.MaxInt

// Init readies a new queue. The capacity is NoLimit, or has passed misuse.CheckCapacity.
func (q *Queue[T]) Init(capacity int) {
	if o := tune.Current(); o != (tune.Options{}) {
		q.tuning = new(tune.Options)
		if *q.tuning = o; o.Impatient {
			q.pace.set(hasty | blind | crowded)
		} else if o.Hasty {
			q.pace.set(hasty | blind)
		}
	}
	if capacity != NoLimit {
		q.bound = &bound[T]{capacity: capacity}
		q.bound.init(capacity, q.options().Tiny)
		q.start()
	}
}

// Lean makes a new, unbounded queue hold less when it is empty, so that it and its owner
// together stay under 1 KiB.
func (q *Queue[T]) Lean() { q.lean = true }

// Bounded reports whether the queue has a capacity.
func (q *Queue[T]) Bounded() bool { return q.bound != nil }

// patience returns how long to wait for an enqueuer that has drawn its ticket.
func (q *Queue[T]) patience() backoff.Limited {
	if q.options().Impatient {
		return backoff.Limited{}
	}
	return backoff.Patience(cellSize[T]())
}

func (q *Queue[T]) options() tune.Options {
	if q.tuning == nil {
		return tune.Options{}
	}
	return *q.tuning
}

// start gives the queue its first segment. Its tail stays shut until the head is set.
func (q *Queue[T]) start() {
	if q.tail.Load() == nil {
		s := q.obtain(false, &q.tail)
		s.place(q.options().Origin)
		// A late call may have been given a used segment, whose head must stay shut.
		if shut := s.head.load(); q.tail.CompareAndSwap(nil, s) {
			s.head.raise(shut, len(s.cells))
		}
	}
	q.head.CompareAndSwap(nil, q.tail.Load())
	q.pace.set(begun)
}

func (q *Queue[T]) started() bool { return q.head.Load() != nil }

// Cap returns the capacity, or 0 if there is none.
func (q *Queue[T]) Cap() int {
	if q.bound == nil {
		return 0
	}
	return q.bound.capacity
}

// Len returns the number of items, counting those in flight.
func (q *Queue[T]) Len() int {
	from, to, holes := q.span()
	n := max(int64(to-from)-holes.between(from, to), 0)
	if q.bound != nil {
		return int(min(n, int64(q.bound.capacity)))
	}
	return int(n)
}

// Drained reports whether every tail ticket that was drawn before the call has a dequeuer.
func (q *Queue[T]) Drained() bool {
	from, to, _ := q.span()
	return !cyclic.Before(from, to)
}

// span returns the positions of the head and the tail, and the holes. It reads the tail first,
// and so can only understate the distance.
func (q *Queue[T]) span() (from, to uint64, _ *holeList) {
	if !q.started() {
		return 0, 0, nil
	}
	tail := q.tailView()
	holes := q.holes.Load()
	head := q.headView()
	passed := head.window.drawn()
	if head.segment != tail.segment {
		// Positions stop at a seal, and the head's tickets do not.
		if end := head.segment.tail.load(); end.life() == head.window.life() {
			passed = min(passed, end.drawn())
		}
	}
	return head.base + uint64(passed), tail.position(), holes
}

// held reads the head, and returns it and how many items and tickets in flight lie before tail.
func (q *Queue[T]) held(tail view[T]) (head view[T], n int64) {
	holes := q.holes.Load()
	head = q.headView()
	return head, tail.minus(head) - holes.between(head.position(), tail.position())
}

// This instantiation lets importers inline the accesses; see the one in package hotq.
var _ = (*Queue[int]).Len
