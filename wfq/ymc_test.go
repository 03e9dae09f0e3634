package wfq

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/hotq/hotq/internal/cyclic"
	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/tune"
)

// These tests stall a call by running its steps one at a time on the test's own
// goroutine, with other calls in between, so each has exactly one schedule.

// ymcTiny returns a queue of two-cell segments whose indices are about to wrap.
func ymcTiny[T any]() *Queue[T] {
	return tune.Build(tune.Options{Tiny: true, Origin: math.MaxUint64 - 2}, New[T])
}

func ymcImpatient() *Queue[int] {
	return tune.Build(tune.Options{Tiny: true, Impatient: true}, New[int])
}

// ymcRing returns the records of n goroutines that keep them for good.
func ymcRing[T any](q *Queue[T], n int) []*ymcRecord[T] {
	ring := make([]*ymcRecord[T], n)
	for i := range ring {
		ring[i] = q.records.Borrow()
	}
	return ring
}

func ymcWantCounts[T any](t *testing.T, q *Queue[T], want pathCounts) {
	t.Helper()
	if got := ymcTotals(q); got != want {
		t.Fatalf("counts = %+v, want %+v", got, want)
	}
}

func ymcTotals[T any](q *Queue[T]) (sum pathCounts) {
	for i := range q.records.Len() {
		sum.add(q.records.At(i).Data.counts)
	}
	return sum
}

// ymcWantItems drains q.
func ymcWantItems(t *testing.T, q *Queue[int], want ...int) {
	t.Helper()
	n := q.Len()
	var got []int
	for v, ok := q.TryDequeue(); ok; v, ok = q.TryDequeue() {
		got = append(got, v)
	}
	if n != len(want) || !slices.Equal(got, want) {
		t.Fatalf("Len = %d and the items are %v; want %v", n, got, want)
	}
}

// ymcOvershoot acts as n dequeuers that all saw an item before another took it.
// Each finds the queue empty, and leaves the head one further beyond the tail.
func ymcOvershoot[T any](t *testing.T, q *Queue[T], n int) {
	t.Helper()
	for range n {
		seg, i := q.head.ticket()
		q.head.wasted.Add(1)
		if q.visit(nil, q.followHead(seg, i), i) {
			t.Fatalf("cell %d of an empty queue has an item", i)
		}
	}
}

// In the authors' code, reclamation moved an idle enqueuer's segment up to the
// dequeuers', which may be beyond the tail; its next item went to the wrong cell
// (chaoran/fast-wait-free-queue#11 and #13).
func TestQueueIdleEnqueuerFindsItsCell(t *testing.T) {
	q := ymcTiny[int]()
	idle := q.Handle()
	defer idle.Release()
	idle.Enqueue(0)
	ymcWantItems(t, q, 0)

	ymcOvershoot(t, q, 4*ymcTinyCells)
	runtime.GC()
	if start, tail := q.tail.segment.Load().start, q.tail.index.Load(); cyclic.Before(tail, start) {
		t.Fatalf("the tail is %d, but its segment starts at %d", tail, start)
	}
	idle.Enqueue(1)
	q.Enqueue(2)
	idle.Enqueue(3)
	ymcWantItems(t, q, 1, 2, 3)
}

// The same, for an enqueuer that stalls with its index drawn.
func TestQueueStalledEnqueuerFindsItsCell(t *testing.T) {
	q := ymcTiny[int]()
	old := q.tail.segment.Load()
	for v := range 3 {
		q.Enqueue(v)
	}
	i := q.tail.index.Add(1) - 1
	for v := 3; v < 8; v++ {
		q.Enqueue(v)
	}
	latest := q.tail.segment.Load()
	if seg := q.tail.follow(old, i); !seg.has(i) || q.tail.segment.Load() != latest {
		t.Fatalf("cell %d was sought in the segment from %d, or the tail's segment fell back", i, seg.start)
	}
	for want := range 8 {
		if v, ok := q.TryDequeue(); v != want || !ok {
			t.Fatalf("dequeue = %d, %t; want %d", v, ok, want)
		}
	}
}

// In the authors' code a cell points at its enqueuer's one request, so a late
// visitor may read the next request there, and revive a cell that others have
// passed over (chaoran/fast-wait-free-queue#14).
func TestQueueLateHelperCannotSeeANewerRequest(t *testing.T) {
	q := ymcTiny[int]()
	ring := ymcRing(q, 2)
	enqueuer, helper := ring[0], ring[1]

	first := q.publishEnqueue(enqueuer, 1)
	seg, i := q.head.draw()
	seg.cell(i).move(ymcVacant, ymcReferred)
	q.offerToPeer(helper, seg.offer(i), i)
	if seg.offer(i).Load() != first {
		t.Fatal("the helper did not offer its cell to the request")
	}
	// The helper stalls, and the request is placed in the next cell instead.
	q.finishEnqueue(enqueuer, first)
	if q.visit(nil, seg, i) {
		t.Fatal("the request was placed in two cells")
	}

	second := q.publishEnqueue(enqueuer, 2)
	if q.visit(helper, seg, i) || !second.pending() {
		t.Fatal("the late helper put a newer request in a cell that had been passed over")
	}
	q.finishEnqueue(enqueuer, second)
	ymcWantItems(t, q, 1, 2)
}

// The same, for a dequeue request.
func TestQueueLateHelperCannotClaimForANewerRequest(t *testing.T) {
	q := ymcTiny[int]()
	ring := ymcRing(q, 2)
	dequeuer, helper := ring[0], ring[1]
	for v := range 3 {
		q.Enqueue(v)
	}
	first := q.publishDequeue(dequeuer)
	stale := first.candidate.Load()
	q.finishDequeue(dequeuer, first)

	second := q.publishDequeue(dequeuer)
	q.announce(helper, first, stale)
	if q.serve(helper, first) || second.candidate.Load() != stale {
		t.Fatal("a helper of the first request worked on the second")
	}
	if v, _ := q.finishDequeue(dequeuer, second); v != 1 {
		t.Fatalf("the second request got %d, want 1", v)
	}
	ymcWantItems(t, q, 2)
}

func TestQueueEnqueueRunsOutOfPatience(t *testing.T) {
	for spoiled, slow := range map[int]uint64{ymcPatience - 1: 0, ymcPatience: 1, 3 * ymcPatience: 1} {
		q := ymcTiny[int]()
		ymcOvershoot(t, q, spoiled)
		q.Enqueue(1)
		q.Enqueue(2)
		ymcWantItems(t, q, 1, 2)
		ymcWantCounts(t, q, pathCounts{slowEnqueues: slow})
	}
}

func TestQueueDequeueRunsOutOfPatience(t *testing.T) {
	for stalled, slow := range map[int]uint64{ymcPatience - 1: 0, ymcPatience: 1, 3 * ymcPatience: 1} {
		q := ymcTiny[int]()
		for range stalled {
			q.tail.draw()
		}
		q.Enqueue(1)
		if v, ok := q.TryDequeue(); v != 1 || !ok {
			t.Fatalf("dequeue = %d, %t behind %d stalled enqueuers", v, ok, stalled)
		}
		ymcWantItems(t, q)
		ymcWantCounts(t, q, pathCounts{slowDequeues: slow})
	}
}

// ymcEachPlace runs test for a victim at each place in a ring. Its rival calls
// through a handle, and then on the queue itself.
func ymcEachPlace(test func(q *Queue[int], victim *ymcRecord[int], rival *Handle[int])) {
	const others = 5
	for place := range others {
		for _, borrows := range []bool{false, true} {
			q := ymcTiny[int]()
			ring, rival := ymcRing(q, others), q.Handle()
			if borrows {
				rival.Release()
				rival = nil
			}
			test(q, ring[place], rival)
		}
	}
}

// The rival gets to every cell first, and so must complete the enqueue itself.
func TestQueueStarvedEnqueueIsHelped(t *testing.T) {
	ymcEachPlace(func(q *Queue[int], victim *ymcRecord[int], rival *Handle[int]) {
		r := q.publishEnqueue(victim, 7)
		for lost := 0; r.pending(); lost++ {
			if lost == q.records.Len() {
				t.Fatalf("record %d got no help in a turn of the ring", victim.Index())
			}
			seg, i := q.tail.draw()
			if v, ok := q.dequeue(rival); ok == r.pending() || ok && v != 7 {
				t.Fatalf("dequeue = %d, %t with the request pending = %t", v, ok, r.pending())
			}
			q.offerOwn(r, seg, i)
		}
		q.finishEnqueue(victim, r)
		ymcWantItems(t, q)
		if rival != nil {
			ymcWantCounts(t, q, pathCounts{slowEnqueues: 1, helpedEnqueues: 1})
		}
	})
}

// The rival takes every candidate, and so must complete the dequeue itself.
func TestQueueStarvedDequeueIsHelped(t *testing.T) {
	ymcEachPlace(func(q *Queue[int], victim *ymcRecord[int], rival *Handle[int]) {
		for v := range 8 {
			q.Enqueue(v)
		}
		r := q.publishDequeue(victim)
		lost := 0
		for ; !r.candidate.Load().done(); lost++ {
			if lost == q.records.Len() {
				t.Fatalf("record %d got no help in a turn of the ring", victim.Index())
			}
			q.announce(victim, r, r.candidate.Load())
			if v, ok := q.dequeue(rival); v != lost || !ok {
				t.Fatalf("the rival got %d, %t; want %d", v, ok, lost)
			}
		}
		// The victim's item is still at the head, and is not for the taking.
		if v, _ := q.dequeue(rival); v != lost+1 {
			t.Fatalf("the rival got %d, want %d", v, lost+1)
		}
		if v, ok := q.finishDequeue(victim, r); v != lost || !ok {
			t.Fatalf("the victim got %d, %t; want %d", v, ok, lost)
		}
		ymcWantItems(t, q, []int{0, 1, 2, 3, 4, 5, 6, 7}[lost+2:]...)
		ymcWantCounts(t, q, pathCounts{slowDequeues: 1, helpedDequeues: 1})
	})
}

// A new record starts its own turn of the ring, so it may put help off. Once no
// more are added help must come, however often they change owners.
func TestQueueHelpOutlastsNewRecords(t *testing.T) {
	const added, items = 6, 200
	q := ymcTiny[int]()
	victim := ymcRing(q, 3)[2]
	for v := range items {
		q.Enqueue(v)
	}
	r := q.publishDequeue(victim)
	lost := 0
	for ; !r.candidate.Load().done(); lost++ {
		if n := q.records.Len(); lost == n*n {
			t.Fatalf("no help after %d lost candidates", lost)
		}
		q.announce(victim, r, r.candidate.Load())
		if lost >= added && lost%2 == 0 {
			q.TryDequeue()
			continue
		}
		h := q.Handle()
		if h.TryDequeue(); lost < added {
			defer h.Release()
		} else {
			h.Release()
		}
	}
	if v, ok := q.finishDequeue(victim, r); v != lost || !ok {
		t.Fatalf("the victim got %d, %t; want %d", v, ok, lost)
	}
}

func TestQueueHelperStaysForOneRequest(t *testing.T) {
	q := ymcTiny[int]()
	ring := ymcRing(q, 3)
	helper := ring[2]
	// offer has the helper offer a new cell, which another may have closed first.
	offer := func(closed bool) *ymcEnqueue[int] {
		seg, i := q.tail.draw()
		if closed {
			seg.offer(i).Store(q.nobody)
		}
		q.offerToPeer(helper, seg.offer(i), i)
		return seg.offer(i).Load()
	}
	first, second := q.publishEnqueue(ring[0], 1), q.publishEnqueue(ring[1], 2)
	if offer(true); offer(false) != first {
		t.Fatal("the helper left a request that had got no cell from it")
	}
	offer(true)
	q.finishEnqueue(ring[1], second)
	if third := q.publishEnqueue(ring[1], 3); offer(false) == third {
		t.Fatal("the helper stayed for its peer's next request")
	}
}

// A helper that is slow to reach a cell must not put a later enqueue there.
func TestQueueHelpKeepsOrder(t *testing.T) {
	q := ymcTiny[int]()
	ring := ymcRing(q, 2)
	q.tail.draw()
	seg, i := q.head.draw()
	q.tail.draw()
	q.Enqueue(1)
	r := q.publishEnqueue(ring[0], 2)
	if q.visit(ring[1], seg, i) {
		t.Fatal("item 2 was placed ahead of item 1")
	}
	q.finishEnqueue(ring[0], r)
	if v, _ := q.TryDequeue(); v != 1 {
		t.Fatalf("dequeue = %d, want 1", v)
	}
	ymcWantItems(t, q, 2)
}

// A helper may place a request beyond the tail, and stall before it moves the tail.
func TestQueueEnqueueEndsBelowTheTail(t *testing.T) {
	q := ymcTiny[int]()
	ring := ymcRing(q, 2)
	r := q.publishEnqueue(ring[0], 1)
	waiting := q.publishDequeue(ring[1])
	seg := q.head.segment.Load()
	seg.cell(r.from).move(ymcVacant, ymcReferred)
	q.offerToPeer(ring[1], seg.offer(r.from), r.from)
	r.tryPlace(r.from)
	q.finishEnqueue(ring[0], r)
	if v, ok := q.TryDequeue(); v != 1 || !ok {
		t.Fatalf("dequeue = %d, %t after the enqueue returned", v, ok)
	}
	if v, ok := q.finishDequeue(ring[1], waiting); ok {
		t.Fatalf("%d came out of an empty queue", v)
	}
	q.Enqueue(2)
	ymcWantItems(t, q, 2)
}

func TestQueueLenSkipsSpoiledCells(t *testing.T) {
	q := ymcTiny[int]()
	me := q.records.Borrow()
	q.Enqueue(1)
	r := q.publishEnqueue(me, 2)
	for range 4 { // the first places r, and the rest are left with no item
		seg, i := q.tail.draw()
		q.offerOwn(r, seg, i)
	}
	q.finishEnqueue(me, r)
	q.Enqueue(3)
	ymcWantItems(t, q, 1, 2, 3)
}

// A plain call returns the record that it borrows, and a handle borrows none, since that is not wait-free.
func TestQueueSlowCallsLeaveNothingBehind(t *testing.T) {
	q := ymcImpatient()
	for i := range 10 {
		q.Enqueue(i)
		ymcWantItems(t, q, i)
	}
	h := q.Handle()
	defer h.Release()
	for i := range 10 {
		h.Enqueue(i)
		h.TryDequeue()
	}
	if records, asking := q.records.Len(), q.tail.requests.Load()+q.head.requests.Load(); records != 1 || asking != 0 {
		t.Errorf("one goroutine used %d records, and %d calls still ask for help", records, asking)
	}
	if me := &q.records.At(0).Data; me.enqueue.Load() != nil || me.dequeue.Load() != nil {
		t.Error("the record keeps a request")
	}
}

// However the calls interleave, two in three go straight to the slow path.
func TestQueueImpatientCallsAreSlow(t *testing.T) {
	const goroutines, pairs = 6, 1000
	q := ymcImpatient()
	got := make([][]int, goroutines)
	var wg backport.WaitGroup
	for id := range goroutines {
		wg.Go(func() {
			enqueue, dequeue := q.Enqueue, q.TryDequeue
			if id%2 == 0 {
				h := q.Handle()
				defer h.Release()
				enqueue, dequeue = h.Enqueue, h.TryDequeue
			}
			for n := range pairs {
				enqueue(id*pairs + n)
				if v, ok := dequeue(); ok {
					got[id] = append(got[id], v)
				}
			}
		})
	}
	wg.Wait()
	all := slices.Concat(got...)
	slices.Sort(all)
	if n := len(all); n != goroutines*pairs || len(slices.Compact(all)) != n {
		t.Fatalf("%d of %d items came out, or some came twice", n, goroutines*pairs)
	}
	if c, least := ymcTotals(q), uint64(goroutines*pairs*2/3); c.slowEnqueues < least || c.slowDequeues < least {
		t.Fatalf("counts = %+v, want at least %d slow calls of each kind", c, least)
	}
}
