//go:build !hotq_explore

package channel

import (
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/lab/backport/synctest"
)

// lineUp parks receivers on c, and serves them. Before that, some quitters park behind them and give up.
func lineUp(t *testing.T, c *Chan[int], quitters int) {
	const served = 2 * fewSeats
	synctest.Test(t, func(t *testing.T) {
		done := make(chan struct{})
		for range served {
			go c.Wait(Receivers, new(int), nil, nil)
			synctest.Wait()
		}
		for range quitters {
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
			t.Errorf("%d seats are left", c.installed().seatCount())
			return
		}
		cleaned := make(chan struct{})
		runtime.AddCleanup(new(*byte), func(c chan struct{}) { close(c) }, cleaned)
		runtime.GC()
		<-cleaned
	}
}

// collectOutside returns a collect that a bubble may call once.
func collectOutside(t *testing.T, c *Chan[int]) func() {
	asked, freed := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(freed)
		<-asked
		collect(t, c)
	}()
	return func() {
		close(asked)
		<-freed
	}
}

func TestOnlyTheFirstLongLineIsFreedAtOnce(t *testing.T) {
	c := newChan(0)
	if lineUp(t, c, 0); c.installed().seatCount() > fewSeats || c.trimming.Load() != wasLong {
		t.Fatalf("after the first: %d seats, and trimming is %d", c.installed().seatCount(), c.trimming.Load())
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	for range 2 {
		if lineUp(t, c, 0); c.installed().seatCount() <= fewSeats {
			t.Fatal("a later one was freed at once")
		}
		collect(t, c)
	}
}

// Nothing comes to take these calls out of line.
func TestLineThatEndsInCancelledCallsIsFreed(t *testing.T) {
	c := newChan(0)
	lineUp(t, c, 5*fewSeats) // too many for the line to look sparse
	if collect(t, c); c.current().is(waiting) {
		t.Error("a cancelled call is still in line")
	}
}

// The first receiver stays parked, so the others never reach the front.
func TestCancelledCallsBehindAParkedOneAreFreed(t *testing.T) {
	c, first := newChan(0), 0
	collect := collectOutside(t, c)
	synctest.Test(t, func(*testing.T) {
		go c.Wait(Receivers, &first, nil, nil)
		synctest.Wait()
		done := make(chan struct{})
		for range 100 {
			go c.Wait(Receivers, new(int), done, nil)
		}
		synctest.Wait()
		// Leave the line to a collection, and have none until every call has cancelled.
		defer debug.SetGCPercent(debug.SetGCPercent(-1))
		c.leftFirstLong(true)
		close(done)
		synctest.Wait()
		collect()
		c.OfferBatch([]int{7})
	})
	if first != 7 {
		t.Errorf("the first receiver got %d", first)
	}
}

// A pool of idle workers is not copied at each collection, whatever was cancelled before.
func TestLineOfLiveCallsIsCopiedOnce(t *testing.T) {
	const line = 4 * fewSeats
	c := newChan(0)
	for range line {
		w, _ := c.Join(Receivers, new(int), nil, false)
		w.Unlock()
	}
	c.stranded.Store(line)
	for _, want := range []bool{true, false} {
		b := c.installed()
		if c.trim(); (c.installed() != b) != want || c.current().inLine() != line {
			t.Errorf("copied: %t, want %t; %d calls are in line", c.installed() != b, want, c.current().inLine())
		}
	}
}

func TestSparseLineIsShortened(t *testing.T) {
	for _, line := range []int{flatSeats / 2, 2 * flatSeats} {
		c := newChan(0)
		for range line {
			seatCall(c, Receivers, 0, nil)
		}
		c.OfferBatch(make([]int, line-1))
		if c.trim(); c.installed().seatCount() > fewSeats || c.current().inLine() != 1 {
			t.Errorf("after a line of %d: %d seats for %d calls", line, c.installed().seatCount(), c.current().inLine())
		}
	}
}

// The last receiver stays parked. It is in a bubble, where a clean-up must not wake it.
func TestLineThatNeverEmptiesIsFreed(t *testing.T) {
	const line = manySeats + 1
	c, last := newChan(1), 0
	collect := collectOutside(t, c)
	synctest.Test(t, func(*testing.T) {
		for i := range line {
			v := new(int)
			if i == line-1 {
				v = &last
			}
			go c.Wait(Receivers, v, nil, nil)
			synctest.Wait()
		}
		c.OfferBatch(make([]int, line-1))
		synctest.Wait()
		collect()
		c.OfferBatch([]int{7})
	})
	if last != 7 {
		t.Errorf("the last receiver got %d", last)
	}
}

// Collections free and shorten the line while calls join it, are served and give up.
func TestTrimmingBesideCalls(t *testing.T) {
	const senders, each = 12, 300
	for _, capacity := range []int{0, 1, 5} {
		c, gone := newChan(capacity), make(chan struct{})
		close(gone)
		var wg backport.WaitGroup
		var over atomic.Bool
		wg.Go(func() {
			for ; !over.Load(); runtime.Gosched() {
				afterCollection(weak.Make(c))
			}
		})
		for id := range senders {
			wg.Go(func() {
				for i := range each * (id + 1) / senders { // so the line dwindles
					v := i*senders + id
					if r, _ := c.Wait(Senders, &v, gone, nil); r != Done {
						c.Wait(Senders, &v, nil, nil)
					}
				}
			})
		}
		var next [senders]int
		for range each * (senders + 1) / 2 {
			var v int
			if c.Wait(Receivers, &v, nil, nil); v/senders != next[v%senders] {
				t.Fatalf("capacity %d: sender %d's item %d came in place of %d", capacity, v%senders, v/senders, next[v%senders])
			}
			next[v%senders]++
		}
		over.Store(true)
		wg.Wait()
		collect(t, c)
	}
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

// Growing wakes the bench, which a clean-up must not do.
func TestTrimKeepsTheRing(t *testing.T) {
	for _, capacity := range []int{5, large} {
		c := newChan(capacity)
		ring := c.first.cells()
		c.first.addSeats(2 * fewSeats)
		c.trim()
		if b := c.installed(); b.seatCount() > fewSeats || b.queue != nil || b.cells() != ring {
			t.Errorf("capacity %d: %d seats are left; grew: %t; same ring: %t", capacity, b.seatCount(), b.queue != nil, b.cells() == ring)
		}
	}
}
