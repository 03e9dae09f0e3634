package msq

import (
	"slices"
	"testing"
)

// stall returns the record of a call that never ends.
func stall(q *Hazard[int]) *record[int] { return &q.nodes.borrow().Data }

func TestHazardHeadABA(t *testing.T) {
	q := eager(NewHazard[int])
	fill(q, 1)
	r := stall(q)
	head, first := q.front(r) // a dequeue stalls here
	mustYield(t, q, 1)
	churn(t, q, func() bool { return q.head.Load() == head })

	if q.claim(r, head, first) {
		t.Fatal("a stale dequeue took an item from an empty queue")
	}
	// Once the call looks elsewhere, the node must be reused.
	r.first.Store(nil)
	mustChurn(t, q, func() bool { return q.head.Load() == head })
}

func TestHazardLinkABA(t *testing.T) {
	q := eager(NewHazard[int])
	tail := q.back(stall(q)) // an enqueue stalls here
	churn(t, q, never)
	// More of them stall, holding every free node with its link nil again.
	for range rounds {
		q.nodes.obtain(stall(q))
	}

	if tail.link(&node[int]{value: 1}) {
		t.Fatal("a stale enqueue linked its item to a node outside the queue")
	}
}

func TestHazardFreeListABA(t *testing.T) {
	q := eager(NewHazard[int])
	churn(t, q, never)
	top := stall(q).protect(&q.nodes.free) // an enqueue stalls here
	if top == nil {
		t.Fatal("no node was freed")
	}
	if churn(t, q, func() bool { return q.nodes.free.Load() == top }) {
		t.Fatal("a protected node came back to the top, where a stale pop would succeed")
	}
}

func TestHazardNodeWaitsForItsReader(t *testing.T) {
	q := eager(NewHazard[int])
	fill(q, 1)
	r := stall(q)
	head, first := q.front(r)
	q.claim(r, head, first) // a dequeue stalls before it reads the item
	churn(t, q, never)

	if first.value != 1 {
		t.Fatalf("the stalled dequeue got %d, want 1", first.value)
	}
}

func TestHazardAnnouncedTooLate(t *testing.T) {
	q := eager(NewHazard[int])
	fill(q, 1)
	r, head := stall(q), q.head.Load() // a dequeue stalls here
	mustYield(t, q, 1)
	if r.announce(head, &q.head) {
		t.Fatal("a retired node was reported as protected")
	}
}

func TestHazardHelpsTail(t *testing.T) {
	q := eager(NewHazard[int])
	q.back(stall(q)).link(&node[int]{value: 1}) // an enqueue stalls before it moves tail
	mustYield(t, q, 1)
	if q.tail.Load() != q.head.Load() {
		t.Fatal("the dequeue left tail on a retired node")
	}
	q.back(stall(q)).link(&node[int]{value: 2})
	fill(q, 3)
	mustHold(t, q, 2, 3)
}

func TestHazardCallsReturnTheirRecord(t *testing.T) {
	q := NewHazard[int]()
	fill(q, 1, 2)
	if mustHold(t, q, 1, 2); q.nodes.records.Len() != 1 {
		t.Fatalf("one goroutine used %d records", q.nodes.records.Len())
	}
}

// Stalled calls, however many, neither block others nor stop nodes being reused.
func TestHazardManyStalledCalls(t *testing.T) {
	const stalled = 500
	q := NewHazard[int]()
	pass := func() {
		q.Enqueue(1)
		q.TryDequeue()
	}
	for range stalled {
		q.front(stall(q))
		pass()
	}
	allocs := testing.AllocsPerRun(3, func() {
		for range 20 * stalled {
			pass()
		}
	})
	if allocs != 0 {
		t.Errorf("%v allocations in steady state", allocs)
	}
	if n := q.nodes.records.Len(); n != stalled+1 {
		t.Errorf("%d records for %d calls at a time", n, stalled+1)
	}
	mustHold(t, q)
}

// Every record of a crowd may go on to retire nodes. If what each holds back grew
// with their number, the queue's memory would grow with its square.
func TestHazardRecordHoldsLittleInACrowd(t *testing.T) {
	const crowd, most = 2000, 1000
	q := NewHazard[int]()
	for range crowd {
		q.front(stall(q))
		fill(q, 1)
		mustYield(t, q, 1)
	}
	nodes := map[*node[int]]bool{}
	r := stall(q)
	for range 5 * crowd {
		fill(q, 1)
		head, first := q.front(r)
		q.claim(r, head, first)
		nodes[head] = true
	}
	if len(nodes) > 2*most || cap(r.retired) > most {
		t.Errorf("one item at a time went through %d nodes, and a record has room for %d", len(nodes), cap(r.retired))
	}
	if len(r.announced) > most {
		t.Errorf("a scan left %d hazard pointers in its record", len(r.announced))
	}
}

// Announced nodes can fill a whole batch. They must all be kept, whichever pass of
// a scan meets them, and must not cause a scan at every dequeue.
func TestHazardKeepsManyAnnouncedNodes(t *testing.T) {
	q := NewHazard[int]()
	r, others := stall(q), make([]*record[int], 2*largestBatch)
	for i := range others {
		others[i] = stall(q)
	}
	pass := func() (scanned bool) {
		fill(q, 1)
		before := len(r.retired)
		head, first := q.front(r)
		q.claim(r, head, first)
		return len(r.retired) <= before
	}
	for _, other := range others {
		q.front(other)
		pass()
	}
	scans := 0
	for range 4 * largestBatch {
		if pass() {
			scans++
		}
	}
	if scans == 0 || scans > 4 {
		t.Errorf("%d scans for four batches", scans)
	}
	for i, other := range others {
		if !slices.Contains(r.retired, other.first.Load()) {
			t.Fatalf("the node that call %d announces was freed", i)
		}
	}
}
