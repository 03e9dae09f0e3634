package scq

import (
	"testing"

	"github.com/hotq/hotq/internal/tune"
)

// These tests stall a call by drawing its ticket and playing its part later.

func newRing(n int) *ring {
	r := new(ring)
	r.init(n, 0, tune.Options{})
	return r
}

func (r *ring) drawHead() uint64 { return r.head.Add(step) - step }
func (r *ring) drawTail() uint64 { return r.tail.Add(step) - step }

func mustYield(t *testing.T, dequeue func() (int, bool), want int) {
	t.Helper()
	if got, ok := dequeue(); !ok || got != want {
		t.Fatalf("dequeue = %d, %t; want %d", got, ok, want)
	}
}

// The paper's countdown would reach zero here, after the enqueue had reset it.
func TestStaleDequeuersCannotHideAnItem(t *testing.T) {
	r := newRing(1)
	var stale []uint64
	for range 100 {
		stale = append(stale, r.drawHead())
		r.drawTail()
	}
	r.drawTail() // a stalled enqueuer, so that the item is not right at the head
	r.enqueue(0)
	for _, ticket := range stale {
		if _, ok := r.take(ticket); ok {
			t.Fatal("a void ticket yielded an index")
		}
	}
	mustYield(t, r.dequeue, 0)
}

func TestStalledEnqueuersCannotHideAnItem(t *testing.T) {
	r := newRing(1)
	for range 100 {
		r.drawTail()
	}
	r.enqueue(0)
	mustYield(t, r.dequeue, 0)
}

// Without the threshold, dequeuers could void every ticket an enqueuer draws.
func TestThresholdStopsDequeuers(t *testing.T) {
	r := newRing(2)
	r.enqueue(0)
	mustYield(t, r.dequeue, 0)
	for range 100 {
		ticket := r.drawTail()
		r.dequeue()
		if r.accepts(r.slots[r.place(ticket)].Load(), ticket) {
			return
		}
	}
	t.Fatal("the enqueuer never got ahead")
}

func TestUnsafeEntryRefusesALateEnqueuer(t *testing.T) {
	r := newRing(1)
	r.enqueue(0)
	slowReader := r.drawHead()
	r.drawTail()
	late := r.drawTail() // the same entry, a lap on
	r.take(r.drawHead())
	r.take(r.drawHead()) // the dequeuer of late passes the occupied entry
	mustYield(t, func() (int, bool) { return r.take(slowReader) }, 0)
	entry := r.slots[r.place(late)].Load()
	if r.accepts(entry, late) {
		t.Fatal("an index would be put where no dequeuer will look")
	}
	if !r.accepts(entry, late+r.lap()) {
		t.Fatal("the entry is lost for good")
	}
}

// The fused routines take whatever the caller saw at the head, and the explorer never runs them.
func TestStalledDequeuersItemIsNotTakenALapLater(t *testing.T) {
	r, q := newRing(2), NewUint64(2)
	r.enqueue(0)
	q.TryEnqueue(0)
	r.drawHead()
	q.head.Add(step)
	for range 2 * r.entries() {
		r.enqueue(1)
		q.TryEnqueue(1)
		mustYield(t, r.dequeue, 1)
		if v, ok := q.TryDequeue(); !ok || v != 1 {
			t.Fatalf("Uint64: dequeue = %d, %t; want 1", v, ok)
		}
	}
}

// Were the entry set back a lap, the next lap's enqueuer would fill it after its dequeuer had gone.
func TestLateDequeuerLeavesALaterCycleAlone(t *testing.T) {
	r, q := newRing(1), NewUint64(1)
	first := r.head.Load()
	second := first + r.lap()
	for _, ticket := range []uint64{second, first} {
		r.take(ticket)
		q.take(ticket)
	}
	if inRing, inCell := r.accepts(r.slots[r.place(second)].Load(), second), q.put(second, 1); inRing || inCell {
		t.Fatalf("an item can be put where no dequeuer will look: in a ring, %t; in a Uint64, %t", inRing, inCell)
	}
}

func TestSweepVoidsTicketsBeyondTheThreshold(t *testing.T) {
	r := newRing(1)
	late := r.drawTail()
	r.close()
	if _, ok := r.sweep(); ok || r.accepts(r.slots[r.place(late)].Load(), late) || r.enqueue(0) {
		t.Fatal("a swept ring can still take an index")
	}
}

func TestCatchUpKeepsCapacityExact(t *testing.T) {
	q := NewUint64(3)
	var last uint64
	for range 5 { // dequeuers that overtook the tail
		last = q.head.Add(step) - step
		q.take(last)
	}
	q.catchUp(last)
	if q.tail.Load() != q.head.Load() || q.Len() != 0 {
		t.Fatalf("tail %d, head %d, Len %d", q.tail.Load(), q.head.Load(), q.Len())
	}
	for i := range 4 {
		if got := q.TryEnqueue(1); got != (i < 3) {
			t.Fatalf("enqueue %d = %t", i, got)
		}
	}
}
