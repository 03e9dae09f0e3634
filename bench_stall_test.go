package hotq_test

import (
	"fmt"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/lab/catalog"
	"github.com/hotq/hotq/internal/lab/workload"
)

// BenchmarkPreempted shows whether a goroutine that is preempted in mid-call holds up
// others. Three goroutines loop on the queue and five only compute, while a ninth wakes
// every millisecond and times 50 pairs. An op is one such run; try -benchtime 100x.
func BenchmarkPreempted(b *testing.B) {
	for _, e := range append(catalog.All[uint64](), workload.Channel[uint64]()) {
		if !e.Is(catalog.OneProducer|catalog.OneConsumer) && e.Handle == nil {
			b.Run("queue="+e.Name, func(b *testing.B) { preempted(b, e.New(1024)) })
		}
	}
}

func preempted(b *testing.B, q catalog.Queue[uint64]) {
	var stop atomic.Bool
	pair := func() {
		for !q.TryEnqueue(1) && !stop.Load() {
		}
		for _, ok := q.TryDequeue(); !ok && !stop.Load(); _, ok = q.TryDequeue() {
		}
	}
	timeBeside(b, &stop, pair, func(int) { pair() }, func() {})
}

// BenchmarkPreemptedChan is BenchmarkPreempted for a Chan on which the three make calls that
// park: two send and one receives, or the other way round. The ninth makes calls that do not.
func BenchmarkPreemptedChan(b *testing.B) {
	for _, capacity := range []int{0, 1, 64, 1024} {
		for senders := 1; senders <= 2; senders++ {
			b.Run(fmt.Sprintf("cap=%d/senders=%d", capacity, senders), func(b *testing.B) {
				c := hotq.NewChan[uint64](capacity)
				timeBeside(b, new(atomic.Bool), func() {
					_ = c.TrySend(1)
					_, _, _ = c.ForceSend(1)
					_, _ = c.TryRecv()
				}, func(id int) {
					if id < senders {
						_ = c.Send(b.Context(), 1)
					} else {
						_, _ = c.Recv(b.Context())
					}
				}, c.Close)
			})
		}
	}
}

// timeBeside times runs of 50 calls of timed, while three goroutines call looped and five compute.
// At the end it sets stop and calls release.
func timeBeside(b *testing.B, stop *atomic.Bool, timed func(), looped func(id int), release func()) {
	var others backport.WaitGroup
	defer others.Wait()
	defer release()
	defer stop.Store(true)
	for id := range 8 {
		others.Go(func() {
			for !stop.Load() {
				if id < 3 {
					looped(id)
				}
			}
		})
	}
	var runs []time.Duration
	for b.Loop() {
		time.Sleep(time.Millisecond)
		start := time.Now()
		for range 50 {
			timed()
		}
		runs = append(runs, time.Since(start))
	}
	slices.Sort(runs)
	// Go's time slice is 10 ms, and no run of pairs takes half of that by itself.
	quick, _ := slices.BinarySearch(runs, 5*time.Millisecond)
	b.ReportMetric(float64(runs[len(runs)/2]), "ns/op")
	b.ReportMetric(float64(runs[len(runs)-1]), "longest-ns")
	b.ReportMetric(100*float64(len(runs)-quick)/float64(len(runs)), "%held-up")
}

// BenchmarkIdlePoll times a dequeue from a queue that has long been empty.
func BenchmarkIdlePoll(b *testing.B) {
	for _, e := range append(catalog.All[uint64](), workload.Channel[uint64]()) {
		b.Run("queue="+e.Name, func(b *testing.B) {
			q, release := e.Attach(e.New(1024))
			defer release()
			q.TryEnqueue(1)
			for b.Loop() {
				q.TryDequeue()
			}
		})
	}
}
