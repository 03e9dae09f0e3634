//go:build hotq_explore

package channel

import (
	"slices"
	"testing"

	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/lab/explore"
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
