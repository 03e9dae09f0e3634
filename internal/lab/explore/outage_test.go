//go:build hotq_explore

package explore_test

import (
	"runtime"
	"testing"

	"github.com/hotq/hotq/internal/lab/catalog"
	"github.com/hotq/hotq/internal/lab/explore"
)

// These tests stall one call at each of its steps in turn, for far longer than a search could.

// backlogged returns two ways into a queue that holds some items.
func backlogged(e entry, items int) (victim, other queue) {
	q := e.New(64)
	victim, _ = e.Attach(q)
	other, _ = e.Attach(q)
	for range items {
		other.TryEnqueue(1)
	}
	return victim, other
}

func pair(t *testing.T, q queue) {
	accepted := q.TryEnqueue(1)
	if _, ok := q.TryDequeue(); !accepted || !ok {
		t.Fatalf("enqueued = %t, dequeued = %t", accepted, ok)
	}
}

// eachCall runs test for an enqueue and a dequeue.
func eachCall(t *testing.T, test func(t *testing.T, call func(queue))) {
	t.Run("enqueue", func(t *testing.T) { test(t, func(q queue) { q.TryEnqueue(1) }) })
	t.Run("dequeue", func(t *testing.T) { test(t, func(q queue) { q.TryDequeue() }) })
}

func liveBytes() int {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int(m.HeapAlloc)
}

func TestOutagePinsLittle(t *testing.T) {
	// The smallest node is twice this much for each item.
	const pairs, most = 4000, 4000 * 12
	eachQueue(t, func(t *testing.T, e entry) {
		if e.Is(catalog.Bounded) {
			t.Skip("it has a capacity")
		}
		eachCall(t, func(t *testing.T, call func(queue)) {
			explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
				victim, other := backlogged(e, 9)
				stall(func() { call(victim) })
				before := liveBytes()
				for range pairs {
					pair(t, other)
				}
				if grown := liveBytes() - before; grown > most {
					t.Errorf("the heap grew by %d bytes", grown)
				}
				runtime.KeepAlive(other)
			})
		})
	})
}

// The victim sleeps through many items, takes some more steps, and stalls again. What it
// publishes in between is long out of date, and whoever helps it must not have to catch up.
func TestOutageCostsHelpersLittle(t *testing.T) {
	const pairs, laterSteps, rounds = waitFreeSteps / 2, 8, 4
	eachQueue(t, func(t *testing.T, e entry) {
		if e.Progress != catalog.WaitFree || e.Handle == nil {
			t.Skip("no call helps another")
		}
		eachCall(t, func(t *testing.T, call func(queue)) {
			for later := 1; later <= laterSteps; later++ {
				explore.EachStall(t, func(s *explore.Script, stall explore.StallFunc) {
					victim, other := backlogged(e, 3)
					c := stall(func() { call(victim) })
					for n := range pairs + rounds {
						if n == pairs {
							c.Step(later)
						}
						if steps := s.Count(func() { pair(t, other) }); steps > waitFreeSteps {
							t.Errorf("a pair took %d steps once the victim had taken %d more", steps, later)
						}
					}
				})
			}
		})
	})
}

// A Len that read the head first would count every item that passed meanwhile.
func TestOutageDoesNotInflateLen(t *testing.T) {
	const peak, pairs = 2, 20
	eachQueue(t, func(t *testing.T, e entry) {
		explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
			victim, other := backlogged(e, peak-1)
			stall(func() {
				// One that scans may count what it finds on each side of the stall.
				if n := victim.Len(); n > 2*peak {
					t.Errorf("Len = %d, and the queue never held more than %d", n, peak)
				}
			})
			for range pairs {
				pair(t, other)
			}
		})
	})
}

// Three enqueues get equally far towards the last slot. Then the first finishes, the second
// takes some more steps, and the third is refused: that must not look like room to the second.
func TestOutageAtTheLastSlot(t *testing.T) {
	const laterSteps = 8
	eachQueue(t, func(t *testing.T, e entry) {
		if !e.Is(catalog.Bounded) || e.Is(catalog.OneProducer) || e.Progress < catalog.LockFree {
			t.Skip("not a lock-free ring for many producers")
		}
		for abreast, ended := 0, false; !ended; abreast++ {
			for later := range laterSteps {
				accepted := 0
				explore.Play(func(s *explore.Script) {
					q := e.New(1)
					var calls [3]*explore.Stalled
					for i := range calls {
						h, _ := e.Attach(q)
						calls[i] = s.Start(func() {
							if h.TryEnqueue(1) {
								accepted++
							}
						})
						ended = calls[i].Step(abreast) && (i == 0 || ended)
					}
					calls[0].Finish()
					calls[1].Step(later)
					calls[2].Finish()
				})
				if accepted > 1 {
					t.Fatalf("one slot took %d items, after %d steps each and %d more", accepted, abreast, later)
				}
			}
		}
	})
}

// An enqueue that set a fresh tail against a stale head would count the items that have passed.
func TestOutageDoesNotInventFull(t *testing.T) {
	const capacity, backlog, passing = 8, 6, 3
	eachQueue(t, func(t *testing.T, e entry) {
		if !e.Is(catalog.Bounded) || e.Is(catalog.OneProducer) || e.Progress == catalog.Blocking {
			t.Skip("not a ring that other producers can use meanwhile")
		}
		// The earlier items vary where in its ring or its segment the call falls.
		for earlier := range 2 * capacity {
			explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
				q := e.New(capacity)
				victim, _ := e.Attach(q)
				other, _ := e.Attach(q)
				pass := func(n int) {
					for range n {
						other.TryDequeue()
						other.TryEnqueue(1)
					}
				}
				for range backlog {
					other.TryEnqueue(1)
				}
				pass(earlier)
				var accepted bool
				call := stall(func() { accepted = victim.TryEnqueue(1) })
				pass(passing)
				if call.Finish(); !accepted {
					t.Fatalf("after %d earlier items, an enqueue was refused beside %d of %d", earlier, backlog, capacity)
				}
			})
		}
	})
}
