package wfq

import (
	"runtime"
	"testing"

	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/tune"
)

// These tests stall a call by running its steps by hand and stopping part way,
// so what they count does not depend on the scheduler.

func wcqImpatient(n int) *Bounded[int] {
	return tune.Build(tune.Options{Impatient: true}, func() *Bounded[int] { return NewBounded[int](n) })
}

// wcqTotals adds up the counters of a queue at rest.
func wcqTotals(q *Bounded[int]) (sum pathCounts) {
	for i := range q.peers.Len() {
		sum.add(q.peers.At(i).Data.stats)
	}
	return sum
}

func wcqPut(t *testing.T, q *Bounded[int], vs ...int) {
	t.Helper()
	for _, v := range vs {
		if !q.TryEnqueue(v) {
			t.Fatalf("enqueue of %d refused", v)
		}
	}
}

// wcqDrain checks that q holds want, and nothing else.
func wcqDrain(t *testing.T, q *Bounded[int], want ...int) {
	t.Helper()
	for _, w := range want {
		if v, ok := q.TryDequeue(); !ok || v != w {
			t.Fatalf("dequeue = %d, %t; want %d", v, ok, w)
		}
	}
	if v, ok := q.TryDequeue(); ok {
		t.Fatalf("dequeued %d from what should be an empty queue", v)
	}
}

// wcqStallEnqueue runs an enqueue of v until it has opened its request on the
// used ring.
func wcqStallEnqueue(q *Bounded[int], v int) (me *wcqRecord, index uint64) {
	me = q.peers.Borrow()
	index, _ = q.free.dequeue(me)
	q.items[index] = v
	q.used.tail.ask(me, index)
	return me, index
}

// wcqHold draws a ticket for an open request.
func wcqHold(c *wcqCounter, rec *wcqRecord) wcqTicket {
	c.drawFor(rec, c.request(rec).load())
	return c.request(rec).load().ticket()
}

// wcqSpoil is a dequeuer that finds nothing, and has yet to move the tail.
func wcqSpoil(r *wcqRing) {
	ticket := wcqDraw(r.head.cell)
	c := r.cell(ticket)
	c.CompareAndSwapLo(c.Lo(), uint64(r.lap.spoiled(wcqEntry(c.Lo()), ticket)))
}

// wcqUnhelpful keeps the next plain calls on q from looking at their peers.
func wcqUnhelpful(q *Bounded[int]) {
	me := q.peers.Borrow()
	me.Data.untilHelp = 1 << 30
	me.Return()
}

func TestWCQImpatientCallsTakeBothPaths(t *testing.T) {
	const goroutines, pairs = 6, 2000
	q := wcqImpatient(goroutines)
	var wg backport.WaitGroup
	for range goroutines {
		wg.Go(func() {
			h := q.Handle()
			defer h.Release()
			for range pairs {
				put := h.TryEnqueue(1)
				if _, got := h.TryDequeue(); !put || !got {
					t.Errorf("enqueued = %t, dequeued = %t", put, got)
					return
				}
			}
		})
	}
	wg.Wait()
	// Each call dequeues from one ring and enqueues on the other.
	const each = 2 * goroutines * pairs
	if s := wcqTotals(q); s.slowEnqueues+s.slowDequeues < 2*each*3/5 || min(s.slowEnqueues, s.slowDequeues) == 0 || max(s.slowEnqueues, s.slowDequeues) >= each {
		t.Fatalf("%+v of %d of each kind; want three in five to be slow, and not all", s, each)
	}
}

// A plain call returns the record that it borrows, and a handle borrows none, since that is not wait-free.
func TestWCQSlowCallsLeaveNothingBehind(t *testing.T) {
	q := wcqImpatient(2)
	for i := range 10 {
		wcqPut(t, q, i)
		wcqDrain(t, q, i)
	}
	h := q.Handle()
	defer h.Release()
	for i := range 10 {
		h.TryEnqueue(i)
		h.TryDequeue()
	}
	if records, asking := q.peers.Len(), q.peers.asking.Load(); records != 1 || asking != 0 {
		t.Fatalf("one goroutine used %d records, and %d calls still ask for help", records, asking)
	}
}

func TestWCQLoneCallerStaysOnTheFastPath(t *testing.T) {
	q := NewBounded[int](2)
	for i := range 3 * wcqSlack / wcqStep { // enough to move the horizon several times
		wcqPut(t, q, i, -i)
		wcqDrain(t, q, i, -i)
	}
	if s := wcqTotals(q); s != (pathCounts{}) {
		t.Fatalf("%+v, want all zero", s)
	}
}

func TestWCQPatienceRunsOut(t *testing.T) {
	t.Run("enqueue", func(t *testing.T) {
		q := NewBounded[int](4)
		for range wcqPatience {
			wcqSpoil(&q.used)
		}
		wcqPut(t, q, 7)
		wcqDrain(t, q, 7)
		if s := wcqTotals(q); s != (pathCounts{slowEnqueues: 1}) {
			t.Fatalf("%+v, want one slow enqueue", s)
		}
	})
	t.Run("dequeue", func(t *testing.T) {
		q := NewBounded[int](4)
		for range wcqPatience + 3 { // enqueuers that stall with a ticket
			wcqDraw(q.used.tail.cell)
		}
		wcqPut(t, q, 7)
		wcqDrain(t, q, 7)
		if s := wcqTotals(q); s != (pathCounts{slowDequeues: 1}) {
			t.Fatalf("%+v, want one slow dequeue", s)
		}
	})
}

// wcqStalls are the points at which the owner of an open request may stop.
var wcqStalls = map[string]func(c *wcqCounter, rec *wcqRecord){
	"opened":  func(*wcqCounter, *wcqRecord) {},
	"bidding": wcqBid,
	"won":     wcqWin,
	"holding": func(c *wcqCounter, rec *wcqRecord) { wcqHold(c, rec) },
}

func wcqBid(c *wcqCounter, rec *wcqRecord) {
	c.request(rec).move(c.request(rec).load(), c.next().in(wcqBidding))
}

func wcqWin(c *wcqCounter, rec *wcqRecord) {
	wcqBid(c, rec)
	next := uint64(c.next())
	c.cell.CompareAndSwap(next, wcqNobody, next+wcqStep, uint64(rec.Index())+1)
}

// wcqBystand makes as many calls as it takes to look at every record, each on a
// new handle. They are refused, so they change nothing but by helping.
func wcqBystand(t *testing.T, q *Bounded[int], call func(*BoundedHandle[int]) bool) {
	t.Helper()
	for range wcqHelpEvery * (q.peers.Len() + 1) { // the handle may add a record
		h := q.Handle()
		if call(h) {
			t.Fatal("a call that should have been refused succeeded")
		}
		h.Release()
	}
}

func wcqOffer(h *BoundedHandle[int]) bool { return h.TryEnqueue(-1) }

func TestWCQPeersCarryOutAStalledEnqueue(t *testing.T) {
	for name, stall := range wcqStalls {
		t.Run(name, func(t *testing.T) {
			q := NewBounded[int](1)
			owner, _ := wcqStallEnqueue(q, 7)
			stall(&q.used.tail, owner)
			for range 3 {
				q.peers.Borrow() // idle peers, for the helper to get past
			}
			wcqBystand(t, q, wcqOffer)
			if s := wcqTotals(q); s != (pathCounts{helpedEnqueues: 1}) {
				t.Fatalf("%+v, want one helped enqueue", s)
			}
			wcqDrain(t, q, 7) // with the owner still stalled
			q.used.concludeEnqueue(owner)
			wcqDrain(t, q)
		})
	}
}

func TestWCQPeersCarryOutAStalledDequeue(t *testing.T) {
	for name, stall := range wcqStalls {
		t.Run(name, func(t *testing.T) {
			q := NewBounded[int](2)
			wcqPut(t, q, 7, 8)
			owner := q.peers.Borrow()
			q.used.head.ask(owner, 0)
			stall(&q.used.head, owner)
			wcqBystand(t, q, wcqOffer)
			if s := wcqTotals(q); s != (pathCounts{helpedDequeues: 1}) {
				t.Fatalf("%+v, want one helped dequeue", s)
			}
			wcqDrain(t, q, 8)
			for i := range 20 { // laps pass the entry that waits for the owner
				wcqPut(t, q, i)
				wcqDrain(t, q, i)
			}
			if i, ok := q.used.concludeDequeue(owner); !ok || q.items[i] != 7 {
				t.Fatalf("the owner got %d, %t; want 7", q.items[i], ok)
			}
		})
	}
}

func TestWCQPeersHelpOnTheFreeRingToo(t *testing.T) {
	q := NewBounded[int](1)
	owner := q.peers.Borrow()
	poll := func(h *BoundedHandle[int]) bool { _, ok := h.TryDequeue(); return ok }

	q.free.head.ask(owner, 0)
	wcqBystand(t, q, poll)
	index, _ := q.free.concludeDequeue(owner)
	q.free.tail.ask(owner, index)
	wcqBystand(t, q, poll)
	if s := wcqTotals(q); s != (pathCounts{helpedEnqueues: 1, helpedDequeues: 1}) {
		t.Fatalf("%+v, want one helped operation of each kind", s)
	}
	wcqPut(t, q, 7)
}

func TestWCQLosingBidderAwardsTheWinnerFirst(t *testing.T) {
	q := NewBounded[int](2)
	loser, _ := wcqStallEnqueue(q, 8)
	winner, _ := wcqStallEnqueue(q, 7)
	wcqBid(&q.used.tail, loser)
	wcqWin(&q.used.tail, winner) // the same ticket
	q.used.concludeEnqueue(loser)
	q.used.concludeEnqueue(winner)
	wcqDrain(t, q, 7, 8)
}

func TestWCQLateAwardDoesNotGrantALaterBid(t *testing.T) {
	q := NewBounded[int](2)
	c := &q.used.tail
	owner, _ := wcqStallEnqueue(q, 7)
	wcqWin(c, owner)
	next, winner := c.next(), c.cell.Hi() // a peer stalls, having read these
	c.award(winner, next)
	wcqBid(c, owner)
	c.award(winner, next)
	if s := c.request(owner).load(); s.phase() != wcqBidding {
		t.Fatalf("the request holds ticket %d, which the counter has not given out", s.ticket())
	}
}

func TestWCQIndexIsNotAddedAgainOnceConsumed(t *testing.T) {
	q := NewBounded[int](2)
	r := &q.used
	rival, _ := wcqStallEnqueue(q, 8)
	owner, index := wcqStallEnqueue(q, 7)
	wcqBid(&r.tail, rival) // an earlier record that merely bid for the same ticket
	ticket := wcqHold(&r.tail, owner)
	c := r.cell(ticket) // a helper fills the entry, and stalls before finishing the request
	c.CompareAndSwapLo(c.Lo(), uint64(r.lap.filled(ticket, index)|wcqProvisional))

	wcqUnhelpful(q)
	wcqDrain(t, q, 7)
	r.concludeEnqueue(owner)
	r.concludeEnqueue(rival)
	wcqDrain(t, q, 8)
}

// wcqBlockNextEntry stalls a dequeuer of an empty queue's first item, and goes
// round the ring until that item's entry is the next to be filled.
func wcqBlockNextEntry(t *testing.T, q *Bounded[int]) (resume func()) {
	t.Helper()
	r := &q.used
	wcqPut(t, q, 6)
	ticket := wcqDraw(r.head.cell)
	for range len(r.cells) - 1 {
		wcqPut(t, q, 0)
		wcqDrain(t, q, 0)
	}
	return func() { r.consume(r.cell(ticket), wcqEntry(r.cell(ticket).Lo()), ticket) }
}

func TestWCQNoteStopsALateHelper(t *testing.T) {
	q := NewBounded[int](2)
	r := &q.used
	resume := wcqBlockNextEntry(t, q)
	owner, index := wcqStallEnqueue(q, 7)
	late := wcqHold(&r.tail, owner) // a helper stalls here
	r.concludeEnqueue(owner)
	resume()
	if r.tryEnqueueSlow(r.tail.request(owner), late, index) {
		t.Fatal("the helper used a ticket that the request had given up")
	}
	wcqDrain(t, q, 7)
}

func TestWCQHelperStopsAtTheNextRequest(t *testing.T) {
	q := NewBounded[int](1)
	c := &q.used.head
	owner := q.peers.Borrow()
	c.ask(owner, 0)
	tries := 0
	c.serve(owner, func(req *wcqRequest, ticket wcqTicket, _ uint64) bool {
		req.finish(ticket)
		if tries++; tries == 1 {
			req.open(0) // the owner is already on its next call
		}
		return true
	})
	if tries != 1 {
		t.Fatalf("the helper served %d requests in one visit", tries)
	}
}

// A countdown threshold fails this: the late dequeuers run it down after the
// enqueue has reset it.
func TestWCQLateDequeuersHideNoItem(t *testing.T) {
	for _, q := range []*Bounded[int]{NewBounded[int](1), wcqImpatient(1)} {
		var late []wcqTicket
		for range 2 * wcqSlack / wcqStep {
			late = append(late, wcqDraw(q.used.head.cell))
			wcqDraw(q.used.tail.cell)
		}
		wcqDraw(q.used.tail.cell) // so that the item is not at the head
		wcqPut(t, q, 7)
		for _, ticket := range late {
			if _, found := q.used.meet(q.used.cell(ticket), ticket); found {
				t.Fatal("a late dequeuer found an item")
			}
		}
		wcqDrain(t, q, 7)
	}
}

// Were the entry set back a lap, the next lap's enqueuer would fill it after its dequeuer had gone.
func TestWCQLateDequeuerLeavesALaterCycleAlone(t *testing.T) {
	r := &NewBounded[int](1).used
	first := r.head.next()
	second, c := first+wcqTicket(r.lap), r.cell(first)
	r.meet(c, second)
	if r.meet(c, first); r.lap.older(wcqEntry(c.Lo()), second) {
		t.Fatal("an index can be put where no dequeuer will look")
	}
}

func TestWCQDequeuersStopAtTheHorizon(t *testing.T) {
	q := NewBounded[int](1)
	wcqPut(t, q, 7)
	wcqDrain(t, q, 7)
	for range 2 * wcqSlack / wcqStep { // an enqueuer that is always just ahead
		wcqDraw(q.used.tail.cell)
		wcqDrain(t, q)
	}
	if head := q.used.head.next(); head != wcqSlack {
		t.Fatalf("polls took head to %d, want them to stop at %d", head, wcqSlack)
	}
}

func TestWCQUnsafeEntryIsNotFilledBehindHead(t *testing.T) {
	for _, q := range []*Bounded[int]{NewBounded[int](2), wcqImpatient(2)} {
		resume := wcqBlockNextEntry(t, q)
		wcqSpoil(&q.used) // the next ticket's dequeuer comes and goes
		resume()
		wcqPut(t, q, 7)
		wcqDrain(t, q, 7)
	}
}

// Helpers are stopped at arbitrary points here, by having far more threads than
// cores. The counts cannot be foretold; that every index survives can.
func TestWCQHelpingKeepsEveryIndex(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(16))
	calls := 20_000
	if testing.Short() {
		calls /= 10
	}
	for _, capacity := range []int{1, 2, 5} {
		q := wcqImpatient(capacity)
		var wg backport.WaitGroup
		balances := make([]int, 8)
		for id := range balances {
			wg.Go(func() {
				h := q.Handle()
				defer h.Release()
				for i := range calls {
					if v := id*calls + i + 1; h.TryEnqueue(v) {
						balances[id] += v
					}
					v, _ := h.TryDequeue()
					balances[id] -= v
				}
			})
		}
		wg.Wait()
		lost := 0
		for _, b := range balances {
			lost += b
		}
		if used, free := q.used.count(), q.free.count(); lost != 0 || used != 0 || free != capacity {
			t.Fatalf("capacity %d: the sums differ by %d, with %d indices used and %d free", capacity, lost, used, free)
		}
	}
}
