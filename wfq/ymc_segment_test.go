package wfq

import (
	"runtime"
	"testing"
	"weak"

	"github.com/hotq/hotq/internal/tune"
)

// ymcChurn passes the given number of segments' worth of items through a tiny
// queue that is empty.
func ymcChurn(t *testing.T, q *Queue[int], segments int) {
	t.Helper()
	for v := range segments * ymcTinyCells {
		q.Enqueue(v)
		if got, ok := q.TryDequeue(); got != v || !ok {
			t.Fatalf("dequeue = %d, %t; want %d", got, ok, v)
		}
	}
}

// A stalled call must keep the segment of its cell, and not those that others use.
func TestQueueStalledCallPinsFewSegments(t *testing.T) {
	for _, impatient := range []bool{false, true} {
		q := tune.Build(tune.Options{Tiny: true, Impatient: impatient}, New[int])
		stale := q.head.segment.Load()
		ymcChurn(t, q, 3)
		q.Enqueue(7)
		i := q.head.index.Add(1) - 1
		ymcChurn(t, q, 3)

		var used []weak.Pointer[ymcSegment[int]]
		for n := range 20 {
			ymcOvershoot(t, q, n%2) // so that some cells are barren
			ymcChurn(t, q, 1)
			used = append(used, weak.Make(q.head.segment.Load()))
		}
		ymcChurn(t, q, 2)
		runtime.GC()
		for n, seg := range used {
			if seg.Value() != nil {
				t.Errorf("impatient = %t: segment %d is still alive", impatient, n)
			}
		}

		if v, ok := q.dequeueFast(nil, stale, i, false); v != 7 || !ok {
			t.Fatalf("the stalled dequeuer got %d, %t; want 7", v, ok)
		}
		if at := stale.find(i); at.link.segment.Load() != nil {
			t.Error("the last dequeuer to leave a segment did not retire it")
		}
	}
}

func TestQueueEnqueuerComesToARetiredSegment(t *testing.T) {
	q := ymcTiny[int]()
	stale := q.tail.segment.Load()
	ymcChurn(t, q, 2)
	fast := q.tail.index.Add(1) - 1
	_, slow := q.tail.draw()
	me := q.records.Borrow()
	ymcChurn(t, q, 3)
	if stale.find(slow).link.segment.Load() != nil {
		t.Fatal("the segment was not retired")
	}

	q.enqueueFast(nil, 1, stale, fast, false)
	r := q.publishEnqueue(me, 2)
	if q.offerOwn(r, stale.find(slow), slow); !r.pending() {
		t.Fatal("a request was placed in a retired segment")
	}
	q.finishEnqueue(me, r)
	ymcWantItems(t, q, 1, 2)
}

// A request is settled on an empty cell, whose segment is retired before the
// request's owner looks at it.
func TestQueueEmptyRequestComesToARetiredSegment(t *testing.T) {
	q := ymcTiny[int]()
	me := q.records.Borrow()
	ymcChurn(t, q, 2)
	r := q.publishDequeue(me)
	q.serve(me, r)
	ymcChurn(t, q, 3)
	q.Enqueue(1)
	if v, ok := q.finishDequeue(me, r); ok {
		t.Fatalf("%d came out of a retired segment", v)
	}
	ymcWantItems(t, q, 1)
}

// A request's candidate is taken by another, and its segment retired, before the
// request is served. That must not pass for an empty queue.
func TestQueueLostCandidateInARetiredSegment(t *testing.T) {
	q := ymcTiny[int]()
	stale, me := q.head.segment.Load(), ymcRing(q, 8)[7] // too far round the ring to be helped
	ymcChurn(t, q, 2)
	for v := range 4 {
		q.Enqueue(v)
	}
	r := q.publishDequeue(me)
	q.announce(me, r, nil)
	for range 3 {
		q.TryDequeue()
	}
	if c := r.candidate.Load(); c.done() || stale.find(c.index).link.segment.Load() != nil {
		t.Fatal("the request was helped, or the segment was not retired")
	}
	if v, ok := q.finishDequeue(me, r); v != 3 || !ok {
		t.Fatalf("the request got %d, %t; want 3", v, ok)
	}
	ymcWantItems(t, q)
}
