package hotq_test

import (
	"context"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/backport"
)

func liveBytes() int {
	var m runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int(m.HeapAlloc)
}

// settledSize returns the mean size of what build returns, once clean-ups have run. It weighs what
// dropping them frees, which leaves out whatever the runtime allocated for goroutines meanwhile.
// A thread that starts between the two readings costs some 5 KB, which the samples must drown.
func settledSize(samples int, build func() any) int {
	kept := make([]any, samples)
	for i := range kept {
		kept[i] = build()
	}
	// On many processors, the collector's own waits move records between their caches, and a full one frees 7 KB.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	// Clean-ups run in no fixed order, so one round might leave some of the others undone.
	for range 3 {
		cleaned := make(chan struct{})
		runtime.AddCleanup(new(*byte), func(c chan struct{}) { close(c) }, cleaned)
		runtime.GC()
		<-cleaned
	}
	with := liveBytes()
	clear(kept)
	defer runtime.KeepAlive(kept)
	return (with - liveBytes()) / len(kept)
}

func TestBoundedSlotSize(t *testing.T) {
	const n = 1025
	if size := settledSize(128, func() any { return hotq.NewBounded[uint64](n) }); size > 32*n {
		t.Errorf("%d bytes a slot", size/n)
	}
}

// flow passes n items through q from some producers to some consumers. Nobody polls once
// the last item has been taken.
func flow(q hotq.Queue[uint64], producers, consumers, n int) {
	var wg backport.WaitGroup
	for range producers {
		wg.Go(func() {
			for range n / producers {
				q.TryEnqueue(1)
			}
		})
	}
	for range consumers {
		wg.Go(func() {
			for left := n / consumers; left > 0; {
				if _, ok := q.TryDequeue(); ok {
					left--
				} else {
					runtime.Gosched()
				}
			}
		})
	}
	wg.Wait()
}

func TestEmptyUnboundedIsSmall(t *testing.T) {
	const n = 12_000
	batch := make([]uint64, n)
	for name, history := range map[string]func(*hotq.Unbounded[uint64]){
		"new":     func(*hotq.Unbounded[uint64]) {},
		"drained": func(q *hotq.Unbounded[uint64]) { flow(q, 1, 0, n); flow(q, 0, 1, n) },
		"batches": func(q *hotq.Unbounded[uint64]) { q.TryDequeueBatch(batch[:q.TryEnqueueBatch(batch)]) },
		"1p1c":    func(q *hotq.Unbounded[uint64]) { flow(q, 1, 1, n) },
		"4p3c":    func(q *hotq.Unbounded[uint64]) { flow(q, 4, 3, n) },
	} {
		if size := settledSize(128, func() any { q := hotq.NewUnbounded[uint64](); history(q); return q }); size >= 1024 {
			t.Errorf("%s: %d bytes", name, size)
		}
	}
	if size := settledSize(128, func() any { return hotq.NewUnbounded[huge]() }); size >= 1024 {
		t.Errorf("new, of large items: %d bytes", size)
	}
}

// huge is too large for the compiler to keep a variable of it on the stack.
type huge [256 << 10]byte

// The results are dropped, because the compiler would allocate for the caller's copy.
//
//nolint:errcheck // even a blank result is such a copy
func TestHugeItemsAreNotAllocated(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection takes the spares
	b, u, items := hotq.NewBounded[huge](2), hotq.NewUnbounded[huge](), make([]huge, 3)
	ctx, c, lossy, all := context.Background(), hotq.NewChan[huge](2), hotq.NewChan[huge](2), hotq.NewUnboundedChan[huge]()
	for name, calls := range map[string]func(){
		"Chan":            func() { c.Send(ctx, items[0]); c.TrySend(items[0]); c.Recv(ctx); c.TryRecv() },
		"ForceSend":       func() { lossy.ForceSend(items[0]) },
		"unbounded Chan":  func() { all.SendBatch(ctx, items); all.RecvBatch(ctx, items) },
		"Bounded":         func() { b.TryEnqueue(items[0]); b.TryDequeue(); b.TryDequeue() },
		"ForceEnqueue":    func() { b.ForceEnqueue(items[0]); b.TryEnqueue(items[0]) },
		"Bounded batch":   func() { b.TryEnqueueBatch(items); b.TryDequeueBatch(items) },
		"Unbounded":       func() { u.Enqueue(items[0]); u.TryEnqueue(items[0]); u.TryDequeue(); u.TryDequeue() },
		"Unbounded batch": func() { u.TryEnqueueBatch(items); u.TryDequeueBatch(items) },
	} {
		for range 4 {
			calls()
		}
		if got := testing.AllocsPerRun(1, func() {
			for range 10 {
				calls()
			}
		}); got != 0 {
			t.Errorf("%s: %v allocations in 10 rounds", name, got)
		}
	}
}

func TestUnboundedAllocations(t *testing.T) {
	const n = 100_000
	var q hotq.Unbounded[uint64]
	if got := testing.AllocsPerRun(1, func() {
		for range n {
			q.Enqueue(1)
		}
	}); got >= 0.01*n {
		t.Errorf("growing by %d items took %v allocations", n, got)
	}
	q = hotq.Unbounded[uint64]{}
	// A collection may take the spares, so allow for a few.
	if got := testing.AllocsPerRun(1, func() {
		for range n {
			q.Enqueue(1)
			q.TryDequeue()
		}
	}); got > 20 {
		t.Errorf("a steady flow of %d items took %v allocations", n, got)
	}
}
