//go:build hotq_explore

package engine

import (
	"testing"

	"github.com/hotq/hotq/internal/lab/explore"
)

// These tests stall one call at each of its steps. They set up by hand what the explorer would spend its preemptions on.

// The item that a search is making for is taken, once another has been added beyond the tail that it read.
func TestTakenCellIsNoSignOfEmpty(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q, found := new(Queue[int]), false
		q.admit(nil, 0, 1, true) // by an enqueuer that stalls
		q.Enqueue(new(int))
		poll := stall(func() { found = q.Dequeue(new(int)) })
		q.Enqueue(new(int))
		q.Dequeue(new(int))
		if poll.Finish(); !found {
			t.Error("empty, with an item inside")
		}
	})
}

// An enqueuer voids a stalled call's ticket, and a third call draws the room that this makes.
func TestEnqueuerVoidsTicketsOnce(t *testing.T) {
	overtaken := false
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q := tiny(1, true)
		q.admit(nil, 0, 1, true)
		enqueuer := stall(func() { q.Enqueue(new(int)) })
		// Once the enqueuer has offered the room, its round of voiding is over.
		if s := q.tail.Load(); s.tail.load().open() {
			third := s.tail.draw(1)
			overtaken = true
			if enqueuer.Finish(); !s.put(third, new(int)) {
				t.Error("it voided a second ticket")
			}
		}
	})
	if !overtaken {
		t.Error("the third call never drew")
	}
}

// Each ticket that a Force frees is drawn by an enqueuer that stalls. Voiding them all would keep those from finishing.
func TestForceVoidsTicketsTwice(t *testing.T) {
	explore.Play(func(script *explore.Script) {
		q, evicted := tiny(1, true), 0
		s, first, _ := q.admit(nil, 0, 1, true)
		tickets := []window{first}
		force := script.Start(func() { q.Force(new(int), &evicted) })
		for range 1000 {
			if force.Step(1); s.tail.load().open() {
				tickets = append(tickets, s.tail.draw(1))
			}
		}
		kept := 7
		if valid := s.put(tickets[len(tickets)-1], &kept); !valid || len(tickets) != 3 {
			t.Errorf("%d tickets were drawn, want 3; the last is valid: %t", len(tickets), valid)
		}
		if force.Finish(); evicted != kept || q.Len() != 1 {
			t.Errorf("item %d was evicted, and %d are left", evicted, q.Len())
		}
	})
}

// Shed finds the head at the end of its segment, and then the tail in the next.
func TestShedDrawsNoTicketAtAShutHead(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q, items, evicted := tiny(tinyCells, true), make([]int, tinyCells), 0
		q.DequeueBatch(items[:q.EnqueueBatch(items)])
		tail, shed := q.tailView(), false
		call := stall(func() { shed = q.Shed(&evicted, 1) })
		tail.pin(&q.tail)
		q.advanceTail(tail, tinyCells, false)
		q.EnqueueBatch([]int{1, 2})
		if call.Finish(); shed != (evicted == 1) || q.Len() != 2-evicted {
			t.Errorf("Shed = %t, with item %d, and left %d", shed, evicted, q.Len())
		}
	})
}

// The last item's dequeuer stalls as it seals a large segment, whose head then passes cells that have no position.
// A Chan that believed Drained would park a receiver beside an item.
func TestSealHidesNoItem(t *testing.T) {
	sealed := false
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q, items := new(Queue[int]), make([]int, 10*smallCells)
		q.DequeueBatch(items[:q.EnqueueBatch(items)-1])
		s := q.tail.Load()
		l := s.status().life()
		last := stall(func() { q.Dequeue(new(int)) })
		left := s.tail.load().sealed()
		if q.Enqueue(new(int)); q.Drained() || q.Len() == 0 {
			t.Errorf("with an item inside, Drained = %t and Len = %d", q.Drained(), q.Len())
		}
		last.Finish()
		if sealed = sealed || left; left && s.status().life() == l && (!s.finished(l) || s.status().pinned()) {
			t.Error("the sealed segment can never be used again")
		}
	})
	if !sealed {
		t.Error("the segment was never sealed")
	}
}

func TestMoverThatLosesLeavesNoPin(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q, items := tiny(tinyCells+1, true), make([]int, tinyCells+1)
		q.DequeueBatch(items[:q.EnqueueBatch(items)-1])
		head := q.headView()
		mover := stall(func() { q.advanceHead(head) })
		q.advanceHead(head)
		if mover.Finish(); head.segment.status().pinned() || q.head.Load() == head.segment {
			t.Errorf("pinned: %t; the head has moved: %t", head.segment.status().pinned(), q.head.Load() != head.segment)
		}
	})
}

// Each of two calls obtains a segment for the tail. A bounded queue that lost one would have to allocate.
func TestRacingCallsLoseNoSegment(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q := tiny(3*tinyCells, true)
		q.EnqueueBatch(make([]int, tinyCells))
		tail := q.tailView()
		move := func() { q.advanceFull(tail) }
		mover := stall(move)
		move()
		mover.Finish()
		if pooled := pooled(&q.bound.spares); len(pooled)+2 != int(q.bound.begun.Load()) {
			t.Errorf("of %d segments, 2 are in the queue and %d in the pool", q.bound.begun.Load(), len(pooled))
		}
	})
}

func pooled(p *pool[int]) (all []*segment[int]) {
	for i := range p.slots {
		if s := p.slots[i].Load(); s != nil {
			all = append(all, s)
		}
	}
	return all
}

// A call puts a segment in the pool, or puts back one that cannot be renewed yet. Another fills the slot first.
func TestPoolKeepsBothOfTwoSegments(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		p := &pool[int]{slots: make([]link[int], 2)}
		busy, other := newSegment[int](tinyCells, false, 1), newSegment[int](tinyCells, false, 1)
		busy.used, other.used = true, true
		call := stall(func() {
			p.put(busy)
			p.take(1)
		})
		p.put(other)
		if call.Finish(); len(pooled(p)) != 2 {
			t.Errorf("the pool holds %d of 2 segments", len(pooled(p)))
		}
	})
}

// Another enqueuer draws a voided ticket first. Were its cell made final, the segment could be reused as it writes there.
func TestSkipLeavesADrawnCellToItsEnqueuer(t *testing.T) {
	overtaken := false
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q := newQueue(30)
		s, first, _ := q.admit(nil, 0, 1, true)
		s.head.draw(2)
		s.cancel(first.life(), 1)
		skipper := stall(s.skipVoids)
		drawn := s.tail.draw(1)
		overtaken = overtaken || drawn.index() == 1
		if skipper.Finish(); s.cells[drawn.index()].load().final(drawn.life()) {
			t.Errorf("cell %d is final before its enqueuer has left it", drawn.index())
		}
	})
	if !overtaken {
		t.Error("the voided ticket was never drawn")
	}
}

// The enqueuers at both ends of a full queue have stalled. A Chan that was told it is full would leave a sender
// parked beside the room.
func TestRoomFromAVoidedTicketIsUsed(t *testing.T) {
	q := tiny(3, true)
	q.admit(nil, 0, 1, true)
	q.Enqueue(new(int))
	q.admit(nil, 0, 1, true)
	if ok := q.Enqueue(new(int)); !ok || q.Len() != 3 {
		t.Errorf("Enqueue = %t, and Len = %d", ok, q.Len())
	}
}

// Other batches empty the queue and draw far beyond the limit, after this one has looked.
func TestLateBatchRewindsTheHead(t *testing.T) {
	late := false
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q := tiny(tinyCells, true)
		q.EnqueueBatch(make([]int, tinyCells))
		s := q.head.Load()
		batch := stall(func() { q.DequeueBatch(make([]int, tinyCells)) })
		s.head.draw(runaway)
		before := s.head.load()
		if batch.Finish(); s.head.load().index() > before.index() {
			t.Errorf("the head has run on to %d", s.head.load().index())
		}
		late = late || s.head.load().index() < before.index()
	})
	if !late {
		t.Error("the batch never drew late")
	}
}
