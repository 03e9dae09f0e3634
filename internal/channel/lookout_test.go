//go:build !hotq_explore

package channel

import (
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hotq/hotq/internal/lab/backport/synctest"
	"github.com/hotq/hotq/internal/seam"
)

// crowded returns a Chan with calls parked on one side, and a lookout that is on duty but never looks.
func crowded(capacity int, side Side, calls int) (_ *Chan[int], _ *post, returned *atomic.Int64) {
	c, p, returned := newChan(capacity), new(post), new(atomic.Int64)
	if side == Senders {
		c.OfferBatch(make([]int, capacity))
	}
	for range calls {
		go func() {
			c.Wait(side, new(int), nil, nil)
			returned.Add(1)
		}()
		synctest.Wait()
	}
	lookouts.Add(1)
	p.bench.Store(nobody)
	p.heard.Store(int64(seam.Now()))
	c.post.Store(p)
	return c, p, returned
}

func serve(c *Chan[int], side Side, calls int) {
	for range calls {
		c.retry(waiting&^side, new(int))
	}
	synctest.Wait()
}

func TestBenchHoldsAllButTheLastInLine(t *testing.T) {
	for _, side := range []Side{Senders, Receivers} {
		for capacity := range 2 {
			synctest.Test(t, func(t *testing.T) {
				c, p, returned := crowded(capacity, side, 4)
				if serve(c, side, 4); returned.Load() != 1 {
					t.Errorf("%d calls returned during the shift", returned.Load())
				}
				c.endWatch(p, paid)
				if synctest.Wait(); returned.Load() != 4 {
					t.Errorf("%d calls had returned after it", returned.Load())
				}
			})
		}
	}
}

func TestAbsentLookoutIsRelieved(t *testing.T) {
	for name, relieve := range map[string]func(*Chan[int]){
		"by a call that would bench": func(c *Chan[int]) {
			for range 2 {
				go c.Wait(Receivers, new(int), nil, nil)
			}
			synctest.Wait()
			serve(c, Receivers, 1)
		},
		"by traffic": func(c *Chan[int]) {
			for range rollCall + 2 {
				c.Offer(new(int))
				c.Poll(new(int))
			}
		},
		"by batches": func(c *Chan[int]) {
			for range rollCall + 2 {
				c.OfferBatch(make([]int, 2))
				c.PollBatch(make([]int, 2))
			}
		},
		"by Close": func(c *Chan[int]) { c.Close(new(error)) },
	} {
		synctest.Test(t, func(t *testing.T) {
			c, _, returned := crowded(1, Receivers, 3)
			defer c.Close(new(error))
			serve(c, Receivers, 3)
			time.Sleep(2 * absent)
			relieve(c)
			if synctest.Wait(); returned.Load() != 3 {
				t.Errorf("%s: %d of 3 calls that were served have returned", name, returned.Load())
			}
		})
	}
}

// A try-call that meets a select on a rendezvous waits with a timer.
func TestTimedCallKeepsOutOfShifts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, p, _ := crowded(0, Senders, 0)
		defer c.Close(new(error))
		c.endWatch(p, paid) // so that any call would volunteer
		var returned atomic.Int64
		for range 2 {
			go func() {
				c.Wait(Senders, new(int), nil, time.After(time.Hour))
				returned.Add(1)
			}()
			synctest.Wait()
		}
		volunteered := p.bench.Swap(nobody) != nil
		lookouts.Add(1)
		if serve(c, Senders, 1); volunteered || returned.Load() != 1 {
			t.Errorf("one volunteered: %t; %d returned", volunteered, returned.Load())
		}
	})
}

func TestRelievedShiftHasNoVerdict(t *testing.T) {
	if v, _ := new(post).watch(sluggish, 0); v != unknown {
		t.Errorf("its verdict is %d", v)
	}
}

func TestLookoutsLeaveCoresFree(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := affordable(1)
	runtime.GOMAXPROCS(2)
	if alone || affordable(2) || affordable(1) != (runtime.NumCPU() > 1) {
		t.Errorf("one on one processor: %t; one and two on two: %t, %t", alone, affordable(1), affordable(2))
	}
}

func TestShiftEndsWhenItemsStop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // whose clock stands still, so that the looks are counted
		c, p, _ := crowded(0, Receivers, 0)
		defer c.endWatch(p, unknown)
		if v, kept := p.watch(sluggish, 0); v != unpaid || kept > 0 {
			t.Errorf("its verdict is %d, after %v", v, kept)
		}
	})
}

func TestShiftsThatDoNotPayBecomeRare(t *testing.T) {
	c := newChan(0)
	volunteers := func() (n int) {
		for at := range 2 * (rarestPost + 1) {
			if c.volunteers(at) {
				n++
			}
		}
		return n
	}
	if c.keepWatch(); c.counted() == nil {
		t.Fatal("the first volunteer did not start a count")
	}
	for failures := 0; failures < 8; time.Sleep(timing) {
		if c.keepWatch() {
			failures++
		}
	}
	if volunteers() != 2 || c.counted() != nil {
		t.Fatalf("after shifts without items, %d calls volunteer; still counting: %t", volunteers(), c.counted() != nil)
	}
	if c.endWatch(c.post.Load(), paid); volunteers() != 2*(rarestPost+1) {
		t.Fatalf("after a shift that paid, %d calls volunteer", volunteers())
	}
}

func TestVolunteersFollowThePost(t *testing.T) {
	c := newChan(0)
	want := func(when string, early, due bool) {
		t.Helper()
		if c.volunteers(1) != early || c.volunteers(firstPost) != due {
			t.Errorf("%s: the second in line volunteers: %t; one whose turn it is: %t", when, c.volunteers(1), c.volunteers(firstPost))
		}
	}
	want("on a new Chan", false, true)
	p := new(post)
	c.post.Store(p)
	want("at an idle post", false, true)
	p.bench.Store(counting)
	want("during a count", true, true)
	p.bench.Store(nobody)
	want("during a shift", false, false)
}

func TestOnlyACallBehindAnotherStartsTheCount(t *testing.T) {
	c := newChan(0)
	c.first.addSeats(fewSeats)
	c.roster.set(0)
	seatCall(c, Receivers, 0, nil)
	first := c.counted() != nil
	if seatCall(c, Receivers, 0, nil); first || c.counted() == nil {
		t.Errorf("counting after one call: %t; after two: %t", first, c.counted() != nil)
	}
}

func TestCountThatNobodyReadsEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newChan(4)
		c.keepWatch()
		for range 2 * uncrowded {
			c.Offer(new(int))
			c.Poll(new(int))
		}
		if c.counted() != nil {
			t.Errorf("still counting, at %d", c.counted().moved.Load())
		}
	})
}

// A ring's items are counted a lap at a time, and those that go straight to a receiver one by one.
func TestServedCallsAreCounted(t *testing.T) {
	const capacity = 4
	for side, want := range map[Side]total{Senders: capacity + 1, Receivers: 1} {
		synctest.Test(t, func(t *testing.T) {
			c, p, _ := crowded(capacity, side, 1)
			defer c.Close(new(error))
			if serve(c, side, 1); p.moved.Load() != want {
				t.Errorf("side %d: counted %d, want %d", side, p.moved.Load(), want)
			}
		})
	}
}
