//go:build hotq_explore

package channel

import (
	"slices"
	"testing"

	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/lab/explore"
	"github.com/hotq/hotq/internal/tune"
)

// These tests stall one call at each of its steps, and look at the board. What they check takes too many
// preemptions for the shared explorer, or does not show in the results of calls.

// The items of a full buffer, of a parked sender, and of a later one.
const buffered, parked, later = 1, 2, 3

// blocked fills c, and parks a sender that could be cancelled.
func blocked(c *Chan[int]) (*Chan[int], *Waiter[int]) {
	c.OfferBatch(slices.Repeat([]int{buffered}, c.capacity))
	return c, seatCall(c, Senders, parked, make(chan struct{}))
}

func drain(c *Chan[int]) []int {
	items := make([]int, c.capacity+later)
	n, _ := c.PollBatch(items)
	return items[:n]
}

// A sender that has been claimed ignores its context. So it must get the room, though the ticket that was
// drawn for it is voided by a call that began before it parked.
func TestClaimedSenderLosesItsTicketButNotItsRoom(t *testing.T) {
	v := later
	for name, begin := range map[string]func(*Chan[int]) (rest func()){
		"send": func(c *Chan[int]) func() {
			ticket, _ := c.queue().Draw(engine.Ticket[int]{})
			return func() { c.enqueue(c.queue(), &v, ticket) }
		},
		"force": func(c *Chan[int]) func() {
			return func() { c.overfill(c.queue(), &v, new(int)) }
		},
	} {
		// The receiver stalls a second time, between the two parts of the other call.
		for steps, ended := 0, false; !ended; steps++ {
			ended = true
			explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
				c, w := blocked(newQueued(1))
				receiver := stall(func() { c.Poll(new(int)) })
				rest := begin(c)
				ended = receiver.Step(steps) && ended
				if rest(); w.fate.Load() == claimed && c.current().is(senders) {
					t.Errorf("%s, %d steps later: a claimed sender is left in line", name, steps)
				}
			})
		}
	}
}

// A receiver voids the ticket that was drawn for a parked sender, and the call that is serving it stalls. The room is
// then that sender's, even against a call that began before it parked.
func TestOwedRoomIsNotTaken(t *testing.T) {
	explore.EachStall(t, func(s *explore.Script, stall explore.StallFunc) {
		c, v := newQueued(3), later // the room is then all in one segment
		send := stall(func() { c.Offer(&v) })
		if c.Len() > 0 {
			return // it has its ticket
		}
		blocked(c)
		c.queue().DequeueBatch(make([]int, c.capacity))
		server := s.Start(func() { c.tend() })
		serveUntil := func(flag state) {
			for !c.current().is(flag) {
				if server.Step(1) {
					t.Fatalf("the state never had %b", flag)
				}
			}
		}
		serveUntil(placed)
		c.queue().DequeueFinal(new(int))
		serveUntil(owed)
		send.Finish()
		if got := drain(c); !slices.Equal(got, []int{parked, later}) {
			t.Errorf("received %v", got)
		}
	})
}

// The receiver that makes the room stalls before it serves the line.
func TestBatchLeavesNewRoomToAParkedSender(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		c, _ := blocked(newQueued(1))
		batch := stall(func() { c.OfferBatch([]int{later}) })
		c.queue().Dequeue(new(int))
		batch.Finish()
		if got := drain(c); !slices.Equal(got, []int{parked}) {
			t.Errorf("received %v", got)
		}
	})
}

// The queue is empty, since the receiver that emptied it has stalled. That one may go on to serve the line.
func TestPollFindsAParkedSenderBehindAnEmptyQueue(t *testing.T) {
	for _, goesOn := range []bool{false, true} {
		explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
			c, _ := blocked(newQueued(1))
			c.queue().Dequeue(new(int))
			got := 0
			poll := stall(func() { c.Poll(&got) })
			if goesOn {
				c.tend()
			}
			if poll.Finish(); got != parked {
				t.Errorf("received %d; the other receiver went on: %t", got, goesOn)
			}
		})
	}
}

// Two stalled sends fill the queue. A batch voids both of their tickets, and needs only one.
func TestBatchGivesSpareRoomToAParkedSender(t *testing.T) {
	waited := false
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		c, v := newQueued(2), parked
		for range c.capacity {
			c.queue().Draw(engine.Ticket[int]{})
		}
		batch := stall(func() { c.OfferBatch([]int{later}) })
		if w, _ := c.Join(Senders, &v, make(chan struct{}), false); w != nil {
			w.Unlock()
			waited = true
		}
		if batch.Finish(); c.current().is(senders) && c.Len() < c.capacity {
			t.Error("a sender is in line beside free room")
		}
	})
	if !waited {
		t.Error("no sender parked")
	}
}

// A stalled send fills the queue. A poll that draws without looking voids its ticket, and so makes room.
func TestPollThatVoidsATicketTellsAWatcher(t *testing.T) {
	explore.Play(func(*explore.Script) {
		c := tune.Build(tune.Options{Tiny: true, Impatient: true}, func() *Chan[int] { return newChan(1) })
		c.queue().Draw(engine.Ticket[int]{})
		room := c.SendReady()
		before := fired(room)
		if r := c.Poll(new(int)); r != Refused || c.Len() != 0 || before || !fired(room) {
			t.Errorf("result %d and Len %d; ready before: %t, and after: %t", r, c.Len(), before, fired(room))
		}
	})
}

func fired(ready <-chan struct{}) bool {
	select {
	case <-ready:
		return true
	default:
		return false
	}
}

// A receiver parks and cancels, which leaves the board idle. The call that is replacing it has read that state.
func TestSendLeavesAFrozenBoardAlone(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		c, v, got := newQueued(engine.NoLimit), later, 0
		send := stall(func() { c.Offer(&v) })
		if c.Len() > 0 {
			return // it has its ticket, so no receiver would park
		}
		w := seatCall(c, Receivers, 0, make(chan struct{}))
		w.giveUp()
		c.Leave(w, new(int))
		b, s := c.look()
		b.swap(s, s.final())
		send.Finish()
		c.replace(b, s.final())
		if c.Poll(&got); !s.is(idle) || got != later {
			t.Errorf("received %d; the board was idle: %t", got, s.is(idle))
		}
	})
}

// Either the receive comes first, and nothing is dropped, or the oldest item is dropped before the receive.
func TestForceDropsNothingAfterAReceiveMakesRoom(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		c, v, evicted, got := newQueued(2), 3, 0, 0
		c.OfferBatch([]int{1, 2})
		force := stall(func() { c.Force(&v, &evicted) })
		c.Poll(&got)
		force.Finish()
		if all := slices.Concat([]int{evicted, got}, drain(c)); !slices.Equal(all, []int{0, 1, 2, 3}) && !slices.Equal(all, []int{1, 2, 3}) {
			t.Errorf("dropped %d, and received %v", evicted, all[1:])
		}
	})
}

func TestGrowthKeepsWhatMovesMeanwhile(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		c, got := newChan(middling), 0
		c.OfferBatch([]int{1, 2})
		grower := stall(func() { c.grow(&c.first) })
		c.Poll(&got)
		c.OfferBatch([]int{3})
		grower.Finish()
		if rest := drain(c); c.queue() == nil || got != 1 || !slices.Equal(rest, []int{2, 3}) {
			t.Errorf("received %d and %v; it has a queue: %t", got, rest, c.queue() != nil)
		}
	})
}

func TestNoSenderIsServedOnceAnotherIsTurnedAway(t *testing.T) {
	for _, build := range []func() *Chan[int]{
		func() *Chan[int] { return newChan(0) },
		func() *Chan[int] { return newChan(1) },
		func() *Chan[int] { return newQueued(1) },
	} {
		for name, receive := range map[string]func(*Chan[int]){
			"Poll":      func(c *Chan[int]) { c.Poll(new(int)) },
			"PollBatch": func(c *Chan[int]) { drain(c) },
		} {
			explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
				c, w := blocked(build())
				closer := stall(func() { c.Close(new(error)) })
				isClosed := c.current().is(closed) // any send would now be turned away
				receive(c)
				if closer.Finish(); isClosed && w.result != Closed {
					t.Errorf("capacity %d: after %s, the parked send ended with %d", c.capacity, name, w.result)
				}
			})
		}
	}
}

// A cancelled call takes the hold to leave the line. Another call must then take that away, and not pop under it.
func TestCancelledCallHasTheLineToItself(t *testing.T) {
	for _, side := range []Side{Senders, Receivers} {
		for name, other := range map[string]func(*Chan[int]){
			"nothing":    func(*Chan[int]) {},
			"a try-call": func(c *Chan[int]) { c.retry(waiting&^side, new(int)) },
			"a close":    func(c *Chan[int]) { c.Close(new(error)) },
		} {
			explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
				c, done := newChan(0), make(chan struct{})
				b := &c.first
				b.addSeats(fewSeats)
				w := seatCall(c, side, 0, done)
				seatCall(c, side, 0, done)
				if w.giveUp(); name == "a close" {
					b.swap(b.load(), b.load()|closed) // by an earlier one, which stalls
				}
				leaver := stall(func() { c.Leave(w, new(int)) })
				s := b.load()
				if other(c); s.is(held) && b.load().front() != s.front() {
					t.Errorf("side %d: %s changed the line under a hold", side, name)
				}
				if leaver.Finish(); c.installed().seat(0).waiter == w {
					t.Errorf("side %d, beside %s: the call is still in its seat", side, name)
				}
			})
		}
	}
}

// The lookout and the sender each stall at any step. A call that woke still linked to the bench would read
// another's waiter.
func TestShiftBenchesACallAndWakesItOnce(t *testing.T) {
	benched := false
	for steps, ended := 0, false; !ended; steps++ {
		explore.EachStall(t, func(s *explore.Script, stall explore.StallFunc) {
			c, done := newChan(0), make(chan struct{})
			w := seatCall(c, Receivers, 0, done)
			seatCall(c, Receivers, 0, done)
			lookout := s.Start(func() { c.keepWatch() })
			ended = lookout.Step(steps)
			sender := stall(func() { c.Offer(new(int)) })
			benched = benched || c.counted() != nil && c.counted().bench.Load() == &w.sleeper
			lookout.Finish()
			if sender.Finish(); len(w.bell.rung) != 1 || w.next != nil {
				t.Errorf("with the lookout at step %d, the call was woken %d times; still linked: %t", steps, len(w.bell.rung), w.next != nil)
			}
		})
	}
	if !benched {
		t.Error("no call was benched")
	}
}

// A call that stalls as it counts an item writes an old count back.
func TestCountThatFallsEndsAShift(t *testing.T) {
	explore.Play(func(s *explore.Script) {
		p, kept := new(post), shift
		p.bench.Store(nobody)
		p.moved.Store(200)
		lookout := s.Start(func() { _, kept = p.watch(sluggish, 0) })
		lookout.Step(1) // it has read the count
		p.moved.Store(30)
		if lookout.Finish(); kept != 0 {
			t.Errorf("the pace held for %v", kept)
		}
	})
}
