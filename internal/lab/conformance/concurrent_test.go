package conformance

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/lab/catalog"
	"github.com/hotq/hotq/internal/lab/history"
)

func TestExactlyOnce(t *testing.T) {
	each(t, func(t *testing.T, e entry) {
		for _, f := range []flow{
			{1024, 2, 5, scaled(100_000)},
			{64, 8, 8, scaled(40_000)},
			{1, 3, 3, scaled(4000)},
			{3, 70, 70, scaled(2000)},
		} {
			transfer(t, e, f, words)
		}
	})
}

// crowd has producers each offer count items with no consumer, and returns how
// many were accepted.
func crowd(t *testing.T, e entry, capacity, producers, count int) int {
	q := e.New(capacity)
	var accepted atomic.Int64
	running := atMost(e, catalog.OneProducer, producers)
	together(e, q, running, func(_ int, q catalog.Queue[uint64]) {
		for range count * producers / running {
			if q.TryEnqueue(1) {
				accepted.Add(1)
			}
		}
	})
	n := int(accepted.Load())
	for range n {
		mustDequeue(t, q, 1)
	}
	mustBeEmpty(t, q)
	mustBeAsNew(t, e, q, capacity, 1)
	return n
}

func TestNoFalseFull(t *testing.T) {
	each(t, func(t *testing.T, e entry) {
		for range scaled(16) {
			if n := crowd(t, e, 2048, 8, 256); n != 2048 {
				t.Fatalf("accepted %d of 2048 items", n)
			}
		}
	})
}

func TestOverfill(t *testing.T) {
	each(t, func(t *testing.T, e entry) {
		want := 20 * 4
		if e.Is(catalog.Bounded) {
			want = 8
		}
		for range scaled(80) {
			if n := crowd(t, e, 8, 20, 4); n != want {
				t.Fatalf("accepted %d items, want %d", n, want)
			}
		}
	})
}

// Each goroutine has an item of its own in the queue when it dequeues, and room
// of its own when it enqueues.
func TestNoFalseEmpty(t *testing.T) {
	each(t, func(t *testing.T, e entry) {
		for _, n := range []int{2, 8, 140} {
			n = atMost(e, catalog.OneProducer|catalog.OneConsumer, n)
			together(e, e.New(n), n, func(_ int, q catalog.Queue[uint64]) {
				for range scaled(60_000) / n {
					if !q.TryEnqueue(1) {
						t.Errorf("%d goroutines: full with room to spare", n)
						return
					}
					if _, ok := q.TryDequeue(); !ok {
						t.Errorf("%d goroutines: empty with an item inside", n)
						return
					}
				}
			})
		}
	})
}

func TestOrderAcrossProducers(t *testing.T) {
	each(t, func(t *testing.T, e entry) {
		q := e.New(20)
		for _, first := range []uint64{0, 10} {
			together(e, q, 1, func(_ int, q catalog.Queue[uint64]) {
				for i := range uint64(10) {
					q.TryEnqueue(first + i)
				}
			})
		}
		for i := range uint64(20) {
			mustDequeue(t, q, i)
		}
	})
}

func TestLenStaysInRange(t *testing.T) {
	each(t, func(t *testing.T, e entry) {
		const capacity = 5
		items, limit := scaled(20_000), capacity
		if !e.Is(catalog.Bounded) {
			limit = items
		}
		var done atomic.Bool
		var observer backport.WaitGroup
		watched, construct := e, e.New
		watched.New = func(n int) catalog.Queue[uint64] {
			q := construct(n)
			observer.Go(func() {
				for ; !done.Load(); runtime.Gosched() {
					for range 20 {
						if n := q.Len(); n < 0 || n > limit {
							t.Errorf("Len = %d, outside [0, %d]", n, limit)
							return
						}
					}
				}
			})
			return q
		}
		defer observer.Wait()
		defer done.Store(true)
		transfer(t, watched, flow{capacity, 2, 2, items}, words)
	})
}

// randomCall makes one call that the client's role allows.
func randomCall(c *history.Client, q catalog.Queue[uint64], r *rand.Rand, produce bool, value uint64) {
	_, batches := q.(catalog.Batcher[uint64])
	_, forces := q.(catalog.Forcer[uint64])
	switch kind := r.IntN(4); {
	case produce && batches && kind == 0:
		c.EnqueueBatch([]uint64{value, value + 1})
	case produce && forces && kind == 1:
		c.Force(value)
	case produce:
		c.Enqueue(value)
	case batches && kind == 0:
		c.DequeueBatch(3)
	default:
		c.Dequeue()
	}
}

func TestLinearizable(t *testing.T) {
	each(t, func(t *testing.T, e entry) {
		for seed := range uint64(scaled(400)) {
			capacity, clients := 1+int(seed%4), 3
			if e.Is(catalog.OneProducer) {
				clients = 2
			}
			q := e.New(capacity)
			var log history.Log
			var mu sync.Mutex
			together(e, q, clients, func(id int, q catalog.Queue[uint64]) {
				mu.Lock()
				c := log.Client(q)
				mu.Unlock()
				r := rand.New(rand.NewPCG(seed, uint64(id)))
				for i := range 10 {
					produce := r.IntN(2) == 0
					if e.Is(catalog.OneConsumer) {
						produce = id > 0
					}
					randomCall(c, q, r, produce, uint64(100*(id+1)+2*i))
				}
			})
			for c, ok := log.Client(q), true; ok; {
				_, ok = c.Dequeue()
			}
			if !(history.Rules{Capacity: capacity, Traits: e.Traits}).Linearizable(log.Ops()) {
				t.Fatalf("seed %d, capacity %d: not linearizable:\n%s", seed, capacity, history.Format(log.Ops()))
			}
		}
	})
}

func TestBatchesExactlyOnce(t *testing.T) {
	each(t, func(t *testing.T, e entry) {
		q := e.New(100)
		if _, ok := q.(catalog.Batcher[uint64]); !ok {
			return
		}
		producers, consumers := atMost(e, catalog.OneProducer, 3), atMost(e, catalog.OneConsumer, 3)
		count := scaled(80_000)
		seen := make([]atomic.Bool, producers*count)
		var producing, arrived atomic.Int64
		producing.Store(int64(producers))
		together(e, q, producers+consumers, func(id int, q catalog.Queue[uint64]) {
			batcher := q.(catalog.Batcher[uint64])
			if id < producers {
				defer producing.Add(-1)
				vs := make([]uint64, count)
				for i := range vs {
					vs[i] = uint64(id*count + i)
				}
				for ; len(vs) > 0 && !t.Failed(); runtime.Gosched() {
					vs = vs[batcher.TryEnqueueBatch(vs[:min(len(vs), 1+len(vs)%150)]):]
				}
				return
			}
			dst, next := make([]uint64, 37*id), make([]uint64, producers)
			for ; ; runtime.Gosched() {
				finished := producing.Load() == 0
				n := batcher.TryDequeueBatch(dst)
				if n == 0 && finished {
					return
				}
				for _, v := range dst[:n] {
					if from := int(v) / count; v < next[from] || seen[v].Swap(true) {
						t.Errorf("item %d is repeated or out of order", v)
						return
					}
					next[int(v)/count] = v + 1
				}
				arrived.Add(int64(n))
			}
		})
		if got := int(arrived.Load()); got != len(seen) {
			t.Fatalf("%d of %d items arrived", got, len(seen))
		}
	})
}
