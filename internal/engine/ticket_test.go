//go:build !hotq_explore

package engine

import "testing"

// withHole returns a full queue of the numbers from 0, with a ticket given back after the first few.
func withHole(t *testing.T, capacity, few int, lose func(*Queue[int], Ticket[int])) *Queue[int] {
	q := newQueue(capacity)
	for i := range few {
		mustEnqueue(t, q, i)
	}
	ticket, _ := q.Draw(Ticket[int]{})
	mustEnqueue(t, q, few)
	if lose(q, ticket); q.Len() != few+1 {
		t.Fatalf("Len = %d, want %d", q.Len(), few+1)
	}
	for i := few + 1; i < capacity; i++ {
		mustEnqueue(t, q, i)
	}
	if q.Enqueue(new(int)) {
		t.Fatal("the queue took more than its capacity")
	}
	return q
}

func TestHolesTakeNoRoom(t *testing.T) {
	const capacity = 40
	for _, lose := range []func(*Queue[int], Ticket[int]){
		(*Queue[int]).Return,
		func(q *Queue[int], ticket Ticket[int]) {
			first := q.Revoke(ticket)
			if first || q.Revoke(ticket) || ticket.Put(new(int)) {
				t.Error("a revoked ticket counts as published")
			}
			q.Return(ticket)
		},
		func(q *Queue[int], ticket Ticket[int]) { q.Revoke(ticket) }, // and its holder never comes back
	} {
		for few := range capacity - 1 {
			dequeued, forced := withHole(t, capacity, few, lose), withHole(t, capacity, few, lose)
			for i := range 3 * capacity {
				v, evicted := capacity+i, -1
				mustDequeue(t, dequeued, i)
				if mustEnqueue(t, dequeued, v); dequeued.Enqueue(&v) {
					t.Fatalf("hole after %d: item %d made room for two", few, i)
				}
				if !forced.Overfill(&v, nil) || !forced.Shed(&evicted, capacity) || evicted != i {
					t.Fatalf("hole after %d: evicted %d, want %d", few, evicted, i)
				}
			}
		}
	}
}

func TestHolesAreForgotten(t *testing.T) {
	q := newQueue(4)
	for i := range 1000 {
		mustEnqueue(t, q, i)
		ticket, _ := q.Draw(Ticket[int]{})
		q.Return(ticket)
		mustDequeue(t, q, i)
	}
	if pass(t, q, 2*q.bound.size, 1); q.holes.Load() != nil {
		t.Errorf("%d holes are on record", len(q.holes.Load().all))
	}
}

// Dequeuers have voided the ticket and the next two. A cell that kept its item would keep that alive, and one
// that was not final would keep its segment out of use.
func TestVoidedCellsAreLeftEmptyAndFinal(t *testing.T) {
	const voided = 3
	v := 7
	for name, finish := range map[string]func(*Queue[int], Ticket[int]){
		"an enqueue": func(_ *Queue[int], ticket Ticket[int]) { ticket.segment.put(ticket.window, &v) },
		"a Return":   func(q *Queue[int], ticket Ticket[int]) { ticket.Put(&v); q.Return(ticket) },
	} {
		q := newQueue(30)
		ticket, _ := q.Draw(Ticket[int]{})
		s, l := ticket.segment, ticket.window.life()
		s.head.draw(voided)
		s.cancel(l, voided-1)
		s.cancel(l, 0)
		if finish(q, ticket); s.cells[0].value[0] != 0 || countFinal(s.cells, l) != voided {
			t.Errorf("after %s, its cell holds %d, and %d cells are final", name, s.cells[0].value[0], countFinal(s.cells, l))
		}
		if drawn := s.tail.load().drawn(); drawn != voided {
			t.Errorf("after %s, %d tickets are drawn, so a final cell may yet be written", name, drawn)
		}
	}
}

// A Revoke stalls after it has voided its ticket, and goes on in a later life of the segment.
func TestLateRevokeMakesNoHole(t *testing.T) {
	const capacity = 40
	q := newQueue(capacity)
	pass(t, q, q.bound.size-1, 1)
	ticket, _ := q.Draw(Ticket[int]{})
	mustEnqueue(t, q, 0) // in the next segment, so that the ticket's takes no lap in place
	q.Return(ticket)
	for i := 1; i < capacity; i++ {
		mustEnqueue(t, q, i)
	}
	for i := range 6 * q.bound.size {
		if q.disown(ticket.segment, ticket.window, 1); q.Len() != capacity {
			t.Fatalf("after %d items, Len = %d", i, q.Len())
		}
		mustDequeue(t, q, i)
		mustEnqueue(t, q, capacity+i)
	}
}

func TestDrawLast(t *testing.T) {
	const capacity = 40
	q, next, drawn := newQueue(capacity), 0, 0
	refill := func(taken int) {
		for ; q.Len() < capacity; next++ {
			ticket, last := q.DrawLast()
			if !last {
				ticket, _ = q.Draw(ticket)
			} else if drawn++; q.Len() != capacity {
				t.Fatalf("after %d dequeues, the last ticket left room for %d", taken, capacity-q.Len())
			}
			if !ticket.Put(&next) {
				t.Fatal("the ticket was void")
			}
		}
		if _, ok := q.DrawLast(); ok {
			t.Fatal("a full queue gave a ticket")
		}
	}
	refill(0)
	// The rounds cross several segments' ends, where DrawLast must give way.
	rounds := 6 * q.bound.size
	for round := range rounds {
		taken := 1 + round%7/6
		for i := range taken {
			mustDequeue(t, q, next-capacity+i)
		}
		refill(taken)
	}
	if drawn < rounds/2 {
		t.Errorf("DrawLast served %d of %d rounds", drawn, rounds)
	}
}

// turnstile is a gate that admits so many runs.
type turnstile int

func (g *turnstile) Admits() bool {
	*g--
	return *g >= 0
}

// A Chan that took a refusal for a full queue would report it full, or park a sender beside free room.
func TestRefusedBatchIsNotFull(t *testing.T) {
	run := runBytes / cellSize[int]()
	capacity := 3 * run
	for runs := range 2 {
		q, gate := newQueue(capacity), turnstile(runs)
		n, full := q.EnqueueBatchIf(make([]int, capacity), &gate)
		if n != runs*run || full || q.Len() != n {
			t.Fatalf("after %d runs: added %d, full = %t, Len = %d", runs, n, full, q.Len())
		}
		gate = turnstile(capacity)
		if rest, full := q.EnqueueBatchIf(make([]int, capacity+1), &gate); n+rest != capacity || !full {
			t.Errorf("after %d runs: the queue took %d in all, and full = %t", runs, n+rest, full)
		}
	}
}

func TestShedSparesWhatFits(t *testing.T) {
	for _, capacity := range []int{1, 2, 40} {
		q, v, evicted := newQueue(capacity), capacity, -1
		for i := range capacity {
			if q.Overfill(&v, nil) {
				t.Fatalf("capacity %d: overfilled at length %d", capacity, i)
			}
			mustEnqueue(t, q, i)
		}
		if !q.Overfill(&v, nil) {
			t.Fatalf("capacity %d: a full queue was not overfilled", capacity)
		}
		if mustDequeue(t, q, 0); q.Shed(&evicted, capacity) {
			t.Fatalf("capacity %d: evicted %d after a dequeuer made room", capacity, evicted)
		}
		for i := range capacity {
			mustDequeue(t, q, i+1)
		}
	}
}
