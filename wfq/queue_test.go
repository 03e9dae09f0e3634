package wfq

import (
	"runtime"
	"runtime/metrics"
	"slices"
	"testing"
	"weak"

	"github.com/hotq/hotq/internal/lab/backport"
)

func TestQueuePollUsesNothing(t *testing.T) {
	q := New[int]()
	h := q.Handle()
	defer h.Release()
	q.Enqueue(1)
	q.TryDequeue()
	head := q.head.index.Load()
	allocs := testing.AllocsPerRun(4, func() {
		for range 2 * ymcSegmentCells {
			q.TryDequeue()
			h.TryDequeue()
		}
	})
	if used := q.head.index.Load() - head; allocs != 0 || used != 0 {
		t.Fatalf("polling made %v allocations a run and used %d cells", allocs, used)
	}
}

// An item that was written to spoiled cells, and then went through a request,
// must be left in none of them.
func TestQueueKeepsNoCopyOfAnItem(t *testing.T) {
	q := New[*[64]byte]()
	ymcOvershoot(t, q, ymcPatience)
	item := new([64]byte)
	w := weak.Make(item)
	q.Enqueue(item)
	if v, _ := q.TryDequeue(); v != item {
		t.Fatal("the item did not come out")
	}
	runtime.GC()
	if w.Value() != nil {
		t.Fatal("the dequeued item is still alive")
	}
	ymcWantCounts(t, q, pathCounts{slowEnqueues: 1})
}

// BenchmarkQueueHeap makes 100 million calls an iteration, on two goroutines and
// beside an idle handle. It reports the most that the live heap had grown at any
// of 20 checkpoints.
func BenchmarkQueueHeap(b *testing.B) {
	const calls, checkpoints, goroutines = 100_000_000, 20, 2
	measure := func() (m runtime.MemStats) {
		runtime.GC()
		runtime.ReadMemStats(&m)
		return m
	}
	for _, load := range []struct {
		name     string
		twoCalls func(q *Queue[uint64])
	}{
		{"pairs", func(q *Queue[uint64]) { q.Enqueue(1); q.TryDequeue() }},
		{"polls", func(q *Queue[uint64]) { q.TryDequeue(); q.TryDequeue() }},
	} {
		b.Run(load.name, func(b *testing.B) {
			q := New[uint64]()
			idle := q.Handle()
			defer idle.Release()
			idle.Enqueue(1)
			idle.TryDequeue()
			before, grown := measure(), int64(0)
			for b.Loop() {
				for range checkpoints {
					var wg backport.WaitGroup
					for range goroutines {
						wg.Go(func() {
							for range calls / checkpoints / goroutines / 2 {
								load.twoCalls(q)
							}
						})
					}
					wg.Wait()
					grown = max(grown, int64(measure().HeapAlloc-before.HeapAlloc))
				}
			}
			b.ReportMetric(float64(grown), "B-grown")
			b.ReportMetric(float64(measure().Mallocs-before.Mallocs)/float64(b.N)/calls, "allocs/call")
		})
	}
}

// BenchmarkQueueHeapCrowded has far more goroutines than processors, so that most
// of them are always preempted, nearly all inside a call. It reports the most
// that the live heap had grown at the end of any collection.
func BenchmarkQueueHeapCrowded(b *testing.B) {
	const calls, goroutines, pairsPerSample = 100_000_000, 140, 1 << 14
	live := func() int64 {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		return int64(sample[0].Value.Uint64())
	}
	q := New[uint64]()
	runtime.GC()
	before, grown := live(), make([]int64, goroutines)
	for b.Loop() {
		var wg backport.WaitGroup
		for id := range goroutines {
			wg.Go(func() {
				for n := range calls / goroutines / 2 {
					q.Enqueue(1)
					q.TryDequeue()
					if id%10 == 0 && n%pairsPerSample == 0 {
						grown[id] = max(grown[id], live()-before)
					}
				}
			})
		}
		wg.Wait()
	}
	b.ReportMetric(float64(slices.Max(grown)), "B-grown")
}
