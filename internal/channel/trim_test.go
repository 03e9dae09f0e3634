//go:build go1.25 && !hotq_explore

package channel

import (
	"runtime"
	"runtime/debug"
	"testing"
	"testing/synctest"
)

// lineUp parks receivers on c. The last gives up, if quits says so. The rest are then served.
func lineUp(t *testing.T, c *Chan[int], quits bool) {
	const served = 2 * fewSeats
	synctest.Test(t, func(t *testing.T) {
		done := make(chan struct{})
		for range served {
			go c.Wait(Receivers, new(int), nil, nil)
			synctest.Wait()
		}
		if quits {
			go c.Wait(Receivers, new(int), done, nil)
		}
		synctest.Wait()
		close(done)
		for i := range served {
			if synctest.Wait(); c.installed().seatCount() <= fewSeats || c.Offer(&i) != Done {
				t.Fatalf("item %d found %d seats, or no receiver", i, c.installed().seatCount())
			}
		}
	})
}

// collect runs collections until c has few seats. Clean-ups run in no fixed order, so it may take more than one.
func collect(t *testing.T, c *Chan[int]) {
	for i := 0; c.installed().seatCount() > fewSeats; i++ {
		if i == 10 {
			t.Fatalf("%d seats are left", c.installed().seatCount())
		}
		cleaned := make(chan struct{})
		runtime.AddCleanup(new(*byte), func(c chan struct{}) { close(c) }, cleaned)
		runtime.GC()
		<-cleaned
	}
}

func TestOnlyTheFirstLongLineIsFreedAtOnce(t *testing.T) {
	c := newChan(0)
	if lineUp(t, c, false); c.installed().seatCount() > fewSeats || c.trimming.Load() != wasLong {
		t.Fatalf("after the first: %d seats, and trimming is %d", c.installed().seatCount(), c.trimming.Load())
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	for range 2 {
		if lineUp(t, c, false); c.installed().seatCount() <= fewSeats {
			t.Fatal("a later one was freed at once")
		}
		collect(t, c)
	}
}

// No call leaves the line after this one is taken out of it.
func TestLineThatEndsInACancelledCallIsFreed(t *testing.T) {
	c := newChan(0)
	lineUp(t, c, true)
	if c.Offer(new(int)) != Refused || c.current().is(waiting) {
		t.Fatal("the cancelled call was served, or is still in line")
	}
	collect(t, c)
}

// The board that trim installs shares the ring, in which a holder may yet write.
func TestTrimLeavesAHeldBoard(t *testing.T) {
	c := newChan(5)
	b, s := c.look()
	b.addSeats(2 * fewSeats)
	ring := b.cells()
	b.swap(s, s|held)
	c.trim()
	v := 1
	c.Offer(&v)
	if ring.at(0)[0] = -1; c.Poll(&v) != Done || v != 1 {
		t.Errorf("received %d", v)
	}
}
