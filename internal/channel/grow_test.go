//go:build !hotq_explore

package channel

import (
	"runtime"
	"slices"
	"testing"

	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/lab/backport/synctest"
)

func upTo(n int) []int {
	items := make([]int, n)
	for i := range items {
		items[i] = i + 1
	}
	return items
}

func TestGrowingKeepsItemsAndCapacity(t *testing.T) {
	for _, capacity := range []int{middling, large, mostCells - 1} {
		for _, passed := range []int{0, 1, capacity - 1, capacity} {
			for _, held := range []int{0, 1, 2, capacity} {
				c, items := newChan(capacity), upTo(capacity+1)
				c.OfferBatch(items[:passed])
				c.PollBatch(make([]int, passed))
				c.OfferBatch(items[:held])
				ring := c.queue() == nil
				c.grow(c.installed())
				length := c.Len()
				c.OfferBatch(items[held:])
				got := make([]int, len(items))
				n, _ := c.PollBatch(got)
				if !ring || c.queue() == nil || length != held || !slices.Equal(got[:n], items[:capacity]) {
					t.Errorf("capacity %d, %d passed, %d held: began with a ring %t, grew %t, Len %d, received %d, from %v",
						capacity, passed, held, ring, c.queue() != nil, length, n, got[:3])
				}
			}
		}
	}
}

// The state of a ring means something else to a queue, so a Chan with a line, or a closed one, stays as it is.
func TestGrowingForgetsNoCallAndNoClose(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, got := newChan(large), 0
		go c.Wait(Receivers, &got, nil, nil)
		synctest.Wait()
		c.grow(c.installed())
		c.OfferBatch([]int{7})
		c.Close(new(error))
		c.grow(c.installed())
		if synctest.Wait(); got != 7 || c.Offer(new(int)) != Closed {
			t.Errorf("the parked call got %d, and the Chan is in state %b", got, c.current())
		}
	})
}

func TestGrowingWakesTheBench(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, _, returned := crowded(middling, Senders, 2)
		serve(c, Senders, 2)
		before := returned.Load()
		c.grow(c.installed())
		if synctest.Wait(); before != 1 || returned.Load() != 2 {
			t.Errorf("%d calls returned during the shift, and %d once the Chan had grown", before, returned.Load())
		}
		c.Close(new(error))
	})
}

// A holder can be descheduled on any machine, and is no sign of a crowd.
func TestLostHoldGrowsOnlyALargeChan(t *testing.T) {
	for _, capacity := range []int{middling, large - 1, large} {
		c := newChan(capacity)
		b, s := c.look()
		b.swap(s, s|held)
		if r := c.Offer(new(int)); r != Done || (c.queue() != nil) != (capacity == large) {
			t.Errorf("capacity %d: Offer = %d, and grew = %t", capacity, r, c.queue() != nil)
		}
	}
}

// The bubble's clock stands still, so each loss comes straight after the last.
func TestLostRacesGrowALargeChan(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newChan(large)
		c.Offer(new(int)) // a pause beside an empty ring counts as wasted
		b, s := c.look()
		c.contend(new(contender), b, s)
		once := c.queue() != nil
		for range 10 {
			c.contend(new(contender), b, s)
		}
		if once || c.queue() == nil {
			t.Errorf("it grew after one loss: %t; after many: %t", once, c.queue() != nil)
		}
	})
}

func TestOnlyAMiddlingRingOfFewBytesMayGrow(t *testing.T) {
	const size = growableBytes / middling
	fits, heavy := new(Chan[[size]byte]), new(Chan[[size + 1]byte])
	fits.Init(middling)
	heavy.Init(middling)
	if small := newChan(middling - 1); !fits.first.growable() || heavy.first.growable() || small.first.growable() {
		t.Errorf("at both limits: %t; with larger items: %t; with fewer: %t", fits.first.growable(), heavy.first.growable(), small.first.growable())
	}
}

// Lost races show that another core is at work. A lost hold shows only that a call was descheduled.
func TestOnlyGrowingInRacesStartsTheSpinning(t *testing.T) {
	raced, stalled := newChan(large), newChan(large)
	raced.grow(raced.installed())
	b, s := stalled.look()
	b.swap(s, s|held)
	if stalled.Offer(new(int)); !raced.probes(0) || stalled.probes(0) {
		t.Errorf("the first call to park would spin: after races %t, after a lost hold %t", raced.probes(0), stalled.probes(0))
	}
}

func TestGrowingUnderTraffic(t *testing.T) {
	const senders, each = 3, 700
	for round := range 100 {
		c := newChan([]int{middling, large}[round%2])
		var wg backport.WaitGroup
		for id := range senders {
			wg.Go(func() {
				for i := range each {
					if v := id*each + i; c.Offer(&v) != Done {
						c.Wait(Senders, &v, nil, nil)
					}
					if i%64 == 0 {
						runtime.Gosched()
					}
				}
			})
		}
		var next [senders]int
		for i := range senders * each {
			if i >= round*10 {
				c.grow(c.installed())
			}
			var v int
			if c.Poll(&v) != Done {
				c.Wait(Receivers, &v, nil, nil)
			}
			if v%each != next[v/each] {
				t.Fatalf("round %d: got item %d of sender %d, want %d", round, v%each, v/each, next[v/each])
			}
			next[v/each]++
		}
		wg.Wait()
		if c.grow(c.installed()); c.queue() == nil || c.Len() != 0 {
			t.Fatalf("round %d: grew %t, with %d items left", round, c.queue() != nil, c.Len())
		}
	}
}
