package fillin

import (
	"math/bits"
	"runtime"
	"testing"

	"pgregory.net/rapid"

	"github.com/hotq/hotq/internal/lab/backport"
)

// Any hint that was ever right may come back at any time.
func TestStaleHintsAgainstModel(t *testing.T) {
	each(t, func(t *testing.T, build maker) {
		rapid.Check(t, func(t *rapid.T) {
			capacity := rapid.IntRange(1, 24).Draw(t, "capacity")
			q := build(capacity)
			stores := []func(){q.saveTail(), q.saveHead()}
			var in, out uint64 // the model holds the numbers from out up to in
			calls := rapid.IntRange(1, 12)
			t.Repeat(map[string]func(*rapid.T){
				"enqueue": func(t *rapid.T) {
					for range calls.Draw(t, "calls") {
						want := !q.bounded || int(in-out) < capacity
						if q.TryEnqueue(in) != want {
							t.Fatalf("TryEnqueue = %t at length %d", !want, in-out)
						} else if want {
							in++
						}
						stores = append(stores, q.saveTail())
					}
				},
				"dequeue": func(t *rapid.T) {
					for range calls.Draw(t, "calls") {
						if v, ok := q.TryDequeue(); ok != (out < in) || ok && v != out {
							t.Fatalf("TryDequeue = %d, %t; the queue holds [%d, %d)", v, ok, out, in)
						} else if ok {
							out++
						}
						stores = append(stores, q.saveHead())
					}
				},
				"late store": func(t *rapid.T) { stores[rapid.IntRange(0, len(stores)-1).Draw(t, "which")]() },
				"": func(t *rapid.T) {
					if got := q.Len(); got != int(in-out) {
						t.Fatalf("Len = %d, want %d", got, in-out)
					}
				},
			})
		})
	})
}

// Each goroutine has an item in the queue when it dequeues, and room when it
// enqueues, so no call may be refused, however often the hints jump back.
func TestStaleHintsUnderContention(t *testing.T) {
	const goroutines, burst = 4, 5
	rounds := 6000
	if testing.Short() {
		rounds /= 20
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(goroutines))
	each(t, func(t *testing.T, build maker) {
		q := build(goroutines * burst)
		var wg backport.WaitGroup
		var taken [goroutines][]uint64
		for id := range goroutines {
			wg.Go(func() {
				for round := range rounds {
					lateTail, lateHead := q.saveTail(), q.saveHead()
					for i := range burst {
						if !q.TryEnqueue(uint64((round*burst+i)*goroutines + id)) {
							t.Error("full with room to spare")
							return
						}
					}
					lateTail()
					for range burst {
						v, ok := q.TryDequeue()
						if !ok {
							t.Error("empty with an item inside")
							return
						}
						taken[id] = append(taken[id], v)
					}
					lateHead()
				}
			})
		}
		wg.Wait()
		seen := make([]bool, goroutines*rounds*burst)
		for _, values := range taken {
			var next [goroutines]uint64
			for _, v := range values {
				if seen[v] || v < next[v%goroutines] {
					t.Fatalf("item %d is repeated or out of order", v)
				}
				seen[v], next[v%goroutines] = true, v+1
			}
		}
		mustHold(t, q)
	})
}

func TestCatchUpIsLogarithmic(t *testing.T) {
	const capacity = 1000
	q := NewUint64(capacity)
	r := &q.ring
	start, limit := r.tail.load(), nearby+1+bits.Len(capacity-1)
	for v := range uint64(3 * capacity) {
		mustEnqueue(t, q, v)
		if v >= capacity/3 {
			mustDequeue(t, q, v-capacity/3)
		}
		for ph, want := range map[phase]position{filling: r.tail.load(), draining: r.head.load()} {
			reads := 0
			got := r.search(start, ph, func(i int) stamp { reads++; return q.stampAt(i) })
			if got != want || reads > limit {
				t.Fatalf("after %d items: found %#x in %d reads, want %#x in at most %d", v+1, got, reads, want, limit)
			}
		}
	}
}

// Otherwise every poll of an idle queue would repeat the search.
func TestRefusedCallRepairsTheHint(t *testing.T) {
	each(t, func(t *testing.T, build maker) {
		q := build(8)
		late := q.saveHead()
		mustEnqueue(t, q, 1, 2, 3)
		mustDequeue(t, q, 1, 2, 3)
		late()
		mustHold(t, q)
		switch q := q.queue.(type) {
		case *Array[uint64]:
			mustMeet(t, q.ring.head.load(), q.ring.tail.load())
		case *Uint64:
			mustMeet(t, q.ring.head.load(), q.ring.tail.load())
		case *List[uint64]:
			mustMeet(t, q.head.Load(), q.tail.Load())
		case *Unbounded[uint64]:
			mustMeet(t, q.head.Load(), q.tail.Load())
		}
	})
}

func mustMeet[H comparable](t *testing.T, head, tail H) {
	t.Helper()
	if head != tail {
		t.Fatalf("the queue is empty, but the head hint is %v and the tail hint %v", head, tail)
	}
}
