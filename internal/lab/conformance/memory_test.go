package conformance

import (
	"runtime"
	"runtime/debug"
	"testing"
	"weak"

	"github.com/hotq/hotq/internal/lab/catalog"
)

func memStats() (m runtime.MemStats) {
	runtime.ReadMemStats(&m)
	return m
}

// liveBytes collects twice, which also empties any sync.Pool.
func liveBytes() int {
	runtime.GC()
	runtime.GC()
	return int(memStats().HeapAlloc)
}

func TestDequeuedItemIsReleased(t *testing.T) {
	each(t, func(t *testing.T, e catalog.Entry[*big]) {
		q := open(t, e, 8)
		takers := []func(){func() { q.TryDequeue() }}
		if b, ok := q.(catalog.Batcher[*big]); ok {
			takers = append(takers, func() { b.TryDequeueBatch(make([]*big, 1)) })
		}
		for _, take := range takers {
			var items []weak.Pointer[big]
			for range 5 {
				p := new(big)
				items = append(items, weak.Make(p))
				mustEnqueue(t, q, p)
			}
			for gone := range items {
				take()
				if gone != 0 && gone != len(items)-1 {
					continue
				}
				runtime.GC()
				for i, w := range items {
					if alive := w.Value() != nil; alive != (i > gone) {
						t.Fatalf("after %d dequeues, item %d alive = %t", gone+1, i, alive)
					}
				}
			}
		}
		runtime.KeepAlive(q)
	})
}

// cycle passes bursts of items through q, with a poll of the empty queue after
// each, until it has passed n.
func cycle(q catalog.Queue[uint64], n, burst int) {
	for range n / burst {
		for range burst {
			q.TryEnqueue(1)
		}
		for range burst + 1 {
			q.TryDequeue()
		}
	}
}

func TestAllocations(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // Go 1.24's package unique allocates after each collection
	eachPlain(t, func(t *testing.T, e entry) {
		q, n := open(t, e, 64), scaled(80_000)
		// AllocsPerRun rounds down, which forgives the runtime a stray object.
		got := testing.AllocsPerRun(4, func() { cycle(q, n, 50) })
		limit := 0.01 * float64(2*n)
		switch {
		case e.Is(catalog.Bounded | catalog.KeepsPeak):
			limit = 0
		case e.Is(catalog.AllocatesNodes):
			limit = float64(n)
		}
		if got > limit {
			t.Fatalf("%v allocations for %d items, want at most %v", got, n, limit)
		}
	})
}

// slack is how far the live heap may drift: a few segments.
const slack = 256 << 10

func TestMemoryDoesNotFollowOperations(t *testing.T) {
	eachPlain(t, func(t *testing.T, e entry) {
		q := open(t, e, 64)
		cycle(q, 10_000, 50)
		before := liveBytes()
		cycle(q, scaled(400_000), 50)
		for range scaled(400_000) {
			q.TryDequeue()
		}
		if grown := liveBytes() - before; grown > slack {
			t.Fatalf("the heap grew by %d bytes", grown)
		}
		runtime.KeepAlive(q)
	})
}

func TestMemoryFollowsItems(t *testing.T) {
	eachPlain(t, func(t *testing.T, e entry) {
		if e.Is(catalog.Bounded) {
			return
		}
		q, n := open(t, e, 0), scaled(400_000)
		if e.Is(catalog.KeepsPeak) {
			cycle(q, n, n) // a second peak must reuse the memory of the first
		}
		before := liveBytes()
		cycle(q, n, n)
		if kept := liveBytes() - before; kept > slack {
			t.Fatalf("%d bytes kept after a backlog of %d was drained", kept, n)
		}
		runtime.KeepAlive(q)
	})
}

func TestStartsNoGoroutine(t *testing.T) {
	eachPlain(t, func(t *testing.T, e entry) {
		before := runtime.NumGoroutine()
		cycle(open(t, e, 64), 5000, 50)
		if after := runtime.NumGoroutine(); after > before {
			t.Fatalf("%d goroutines, up from %d", after, before)
		}
	})
}
