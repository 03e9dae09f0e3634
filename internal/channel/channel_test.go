//go:build !hotq_explore

package channel

import (
	"runtime"
	"slices"
	"testing"

	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/lab/backport/synctest"
)

// The line's positions wrap after 8 million parks, which is a few seconds' work.
func TestLineWraps(t *testing.T) {
	for _, seats := range []int{1, fewSeats} {
		synctest.Test(t, func(t *testing.T) {
			c := newChan(0)
			b, start := c.installed(), positionMask-2*fewSeats
			b.word.Store(uint64(start) << frontShift)
			if seats > 1 {
				b.addSeats(seats)
			}
			for at := start; at < start+seats; at++ {
				b.seat(at).next.Store(b.lapAfter(at - seats))
			}
			got := make([]int, 6*fewSeats)
			for first := 0; first < len(got); first += seats {
				for i := range seats {
					go c.Wait(Receivers, &got[first+i], nil, nil)
					synctest.Wait()
				}
				for i := range seats {
					if v := first + i + 1; c.Offer(&v) != Done {
						t.Fatalf("item %d found no receiver", v)
					}
				}
			}
			if synctest.Wait(); !slices.IsSorted(got) || got[0] != 1 || c.installed() != b {
				t.Errorf("received %v; board kept: %t", got, c.installed() == b)
			}
		})
	}
}

// This takes the hold as a sender does, stalls, and writes its cell long after.
func TestStalledHolderLosesItsBoard(t *testing.T) {
	for _, capacity := range []int{1, 5} {
		c := newChan(capacity)
		b, s := c.look()
		ring := b.cells()
		b.swap(s, s|held)
		items := []int{1, 2, 3, 4, 5}[:capacity]
		if n, _ := c.OfferBatch(items); n != capacity {
			t.Fatalf("capacity %d: sent %d", capacity, n)
		}
		if ring.at(0)[0] = -1; b.swap(s|held, s.plus(1)) {
			t.Error("the stalled call committed")
		}
		got := make([]int, capacity+1)
		if n, _ := c.PollBatch(got); !slices.Equal(got[:n], items) {
			t.Errorf("capacity %d: received %v", capacity, got[:n])
		}
	}
}

// This takes an item as a receiver does, stalls, and reads its cell long after.
func TestStalledReaderKeepsItsItemAndChangesNothing(t *testing.T) {
	for _, capacity := range []int{1, 5, large} {
		c, items := newChan(capacity), upTo(2*capacity+1)
		c.OfferBatch(items[:capacity])
		b, s := c.look()
		ring, next := b.cells(), s.plus(-1).withFirst(1)
		b.swap(s, next|held)
		got := make([]int, len(items))
		n, _ := c.PollBatch(got[1:capacity])
		c.OfferBatch(items[capacity:])
		last := b.load()
		if b.read(ring, s, next, &got[0]); b.load() != last || !last.is(frozen) {
			t.Errorf("capacity %d: the old board went from %b to %b", capacity, last, b.load())
		}
		more, _ := c.PollBatch(got[1+n:])
		if got = got[:1+n+more]; !slices.Equal(got, items[:2*capacity]) {
			t.Errorf("capacity %d: received %v", capacity, got)
		}
	}
}

// The calls that replace a board each decide from its state whether to copy the cells, and must agree.
func TestFrozenStateIsFinal(t *testing.T) {
	for name, meddle := range map[string]func(*Chan[int]){
		"trim": (*Chan[int]).trim,
		"grow": func(c *Chan[int]) { c.grow(&c.first) },
	} {
		c := newChan(middling)
		b, s := c.look()
		b.addSeats(2 * fewSeats)
		b.swap(s, s.final())
		if meddle(c); b.load() != s.final() {
			t.Errorf("%s changed %b to %b", name, s.final(), b.load())
		}
	}
}

func TestFieldsOfTheStateFillItsWord(t *testing.T) {
	var seen state
	for i, field := range []state{1<<flagBits - 1, countMask, held, firstMask, frontMask} {
		if seen&field != 0 {
			t.Errorf("field %d overlaps another", i)
		}
		seen |= field
	}
	if heldByte := state(0xff) << (heldShift &^ 7); ^seen != 0 || heldByte.is(frozen|outgrown) {
		t.Errorf("the fields cover %b, and the byte of the hold is %b", seen, heldByte)
	}
}

func TestSpinningIsLearnedAndUnlearned(t *testing.T) {
	c := newChan(100)
	spinners := func() (n int) {
		for at := range 4 * (rarest + 1) {
			if c.probes(at) {
				n++
			}
		}
		return n
	}
	if c.probes(0) || spinners() != 4 {
		t.Fatalf("a new Chan has %d spinners", spinners())
	}
	_, empty := c.look()
	c.OfferBatch(make([]int, 50))
	if !c.spin(receivers, empty) || spinners() != 4*(rarest+1) {
		t.Fatalf("after a spin that paid, %d calls spin", spinners())
	}
	// One item for each spin is a ping-pong, or a trickle.
	c.PollBatch(make([]int, 49))
	for range 5 {
		c.spin(receivers, empty)
	}
	if spinners() != 4 {
		t.Fatalf("after five spins that did not pay, %d calls spin", spinners())
	}
}

func TestSenderSpinsForRoom(t *testing.T) {
	c := newChan(100)
	c.OfferBatch(make([]int, 100))
	_, full := c.look()
	early := c.spin(senders, full)
	c.PollBatch(make([]int, 50))
	if ready := c.spin(senders, full); early || !ready {
		t.Errorf("ready while full: %t; with room: %t", early, ready)
	}
}

// This takes the hold as a receiver does to serve a parked sender, and claims that sender long after.
func TestLateClaimHitsNoOtherCall(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so that a pooled waiter is the next one used
	synctest.Test(t, func(t *testing.T) {
		c, done := newChan(1), make(chan struct{})
		c.Offer(new(int))
		go c.Wait(Senders, new(int), done, nil)
		synctest.Wait()
		b, s := c.look()
		b.swap(s, s|held)
		w := b.seat(s.front()).waiter
		c.Poll(new(int))
		synctest.Wait()
		w.claim()
		close(done)
		if r, _ := c.Wait(Senders, new(int), done, nil); r != Ended {
			t.Errorf("a cancelled send ended with %d", r)
		}
	})
}

// A receiver has stalled before it read the item of the board's regular, which another then serves.
func TestStalledCallMayStillReadARegular(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, item := newChan(1), 7
		b := c.installed()
		b.adopt(c.hire(nil, false), mostSeats)
		w := b.regular
		w.left.Store(uint64(w.visit))
		c.Offer(new(int))
		go c.Wait(Senders, &item, nil, nil)
		synctest.Wait()
		s := b.load()
		b.swap(s, s|held)
		c.Poll(new(int))
		if synctest.Wait(); w.value[0] != item {
			t.Errorf("the regular holds %d", w.value[0])
		}
	})
}

// Two sends have passed the gate when the Chan is closed, and stall.
func TestNoSendOutlivesClosed(t *testing.T) {
	c := newChan(mostCells)
	c.Offer(new(int))
	c.Poll(new(int))
	first, _ := c.queue().Draw(engine.Ticket[int]{})
	second, _ := c.queue().Draw(engine.Ticket[int]{})
	c.Close(new(error))
	if r := c.Poll(new(int)); r != Closed {
		t.Fatalf("a poll ended with %d", r)
	}
	if first.Put(new(int)) || second.Put(new(int)) {
		t.Error("an item was accepted after a receiver had been told that there were no more")
	}
}

// A receiver has claimed a parked sender, and had the ticket voided. A send that began
// before that sender parked must not take its room.
func TestClaimedSenderKeepsItsRoom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, parked, late, got := newQueued(1), 1, 2, 0
		c.Offer(new(int))
		go c.Wait(Senders, &parked, nil, nil)
		synctest.Wait()
		c.queue().Dequeue(&got)
		b, s := c.look()
		b.seat(s.front()).waiter.claim()
		b.swap(s, s|owed)
		r := c.enqueue(c.queue(), &late, engine.Ticket[int]{})
		if c.Poll(&got); r == Done || got != parked {
			t.Errorf("the late send ended with %d, and item %d came first", r, got)
		}
	})
}

func TestCallSpinsOnItsWayToTheLine(t *testing.T) {
	c := newChan(roomy)
	c.encourage()
	if seatCall(c, Receivers, 0, nil); c.probes(0) {
		t.Error("no spin has failed")
	}
}
