package hotq_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/tune"
)

// brief returns a context that ends within microseconds, to race with a call.
func brief(r *rand.Rand) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.Background(), time.Duration(r.IntN(40))*time.Microsecond)
}

// sendSomehow offers vs by a random method, and returns how many were accepted.
func sendSomehow(c *hotq.Chan[int], r *rand.Rand, vs []int) (n int, err error) {
	ctx, cancel := brief(r)
	defer cancel()
	switch r.IntN(5) {
	case 0:
		return c.SendBatch(ctx, vs)
	case 1:
		err = c.Send(ctx, vs[0])
	case 2:
		<-c.SendReady()
		err = c.TrySend(vs[0])
	default:
		err = c.Send(context.Background(), vs[0])
	}
	if err != nil {
		return 0, err
	}
	return 1, nil
}

func recvSomehow(c *hotq.Chan[int], r *rand.Rand, dst []int) (n int, err error) {
	ctx, cancel := brief(r)
	defer cancel()
	switch r.IntN(6) {
	case 3:
		return c.RecvBatchWithin(ctx, dst, time.Duration(r.IntN(40))*time.Microsecond)
	case 0:
		return c.RecvBatch(ctx, dst)
	case 1:
		dst[0], err = c.Recv(ctx)
	case 2:
		<-c.RecvReady()
		dst[0], err = c.TryRecv()
	default:
		dst[0], err = c.Recv(context.Background())
	}
	if err != nil {
		return 0, err
	}
	return 1, nil
}

// churn runs every kind of call against deadlines and a Close, and checks that
// exactly the accepted items arrive. A lost wake-up hangs it.
func churn(t *testing.T, c *hotq.Chan[int], seed uint64, waiters, each int) {
	balance := make([]atomic.Int32, waiters*each) // sent minus received, by item
	var received atomic.Int64
	var wg backport.WaitGroup
	for id := range waiters {
		wg.Go(func() {
			r, vs := rand.New(rand.NewPCG(seed, uint64(id))), make([]int, each)
			for i := range vs {
				vs[i] = id*each + i
			}
			for len(vs) > 0 {
				n, err := sendSomehow(c, r, vs[:min(3, len(vs))])
				for _, v := range vs[:n] {
					balance[v].Add(1)
				}
				if vs = vs[n:]; errors.Is(err, hotq.ErrClosed) {
					return
				}
			}
		})
		wg.Go(func() {
			r, dst, next := rand.New(rand.NewPCG(^seed, uint64(id))), make([]int, 3), make([]int, waiters)
			for {
				n, err := recvSomehow(c, r, dst)
				for _, v := range dst[:n] {
					if v < next[v/each] {
						t.Errorf("seed %d: item %d is out of order", seed, v)
					}
					next[v/each] = v + 1
					balance[v].Add(-1)
				}
				if received.Add(int64(n)) > int64(len(balance)/2) {
					c.Close()
				}
				if errors.Is(err, hotq.ErrClosed) {
					return
				}
			}
		})
	}
	wg.Wait()
	for v := range balance {
		if n := balance[v].Load(); n != 0 {
			t.Fatalf("seed %d: item %d was sent %+d times more than it was received", seed, v, n)
		}
	}
}

func TestChanUnderChurn(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	rounds := uint64(12)
	if testing.Short() {
		rounds = 2
	}
	for _, procs := range []int{1, 2, 8} {
		t.Run(fmt.Sprint("GOMAXPROCS=", procs), func(t *testing.T) {
			runtime.GOMAXPROCS(procs)
			for seed := range rounds {
				churn(t, hotq.NewChan[int](0), seed, 1, 500)
				churn(t, hotq.NewChan[int](0), seed, 10, 50)
				churn(t, hotq.NewChan[int](1), seed, 1, 1000)
				churn(t, tune.Build(tune.Options{Tiny: true}, func() *hotq.Chan[int] { return hotq.NewChan[int](2) }), seed, 10, 100)
				churn(t, tune.Build(tune.Options{Impatient: true}, func() *hotq.Chan[int] { return hotq.NewChan[int](int(seed % 3)) }), seed, 10, 100)
				churn(t, hotq.NewChan[int](512), seed, 4, 1000)
				churn(t, hotq.NewChan[int](1), seed, 40, 30)
				churn(t, hotq.NewChan[int](7), seed, 4, 500)
				churn(t, hotq.NewUnboundedChan[int](), seed, 4, 500)
			}
		})
	}
}

// Callers that do nothing else get a lookout, where there is a core for one. A call left on the bench hangs this.
func TestChanCrowd(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	const side = 12
	each := 8000
	if testing.Short() {
		each = 500
	}
	for _, capacity := range []int{0, 1, 16} {
		c, seen := hotq.NewChan[int](capacity), make([]bool, side*each)
		var wg backport.WaitGroup
		for id := range side {
			wg.Go(func() {
				for i := range each {
					if err := c.Send(context.Background(), id*each+i); err != nil {
						t.Error(err)
					}
				}
			})
			wg.Go(func() {
				var next [side]int
				for range each {
					v, err := c.Recv(context.Background())
					if err != nil || seen[v] || v < next[v/each] {
						t.Errorf("capacity %d: item %d came twice or out of order, with error %v", capacity, v, err)
					}
					seen[v], next[v/each] = true, v+1
				}
			})
		}
		wg.Wait()
	}
}

// Items without a size take a shorter path.
func TestChanAsSemaphore(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	const permits, users, rounds = 3, 8, 3000
	c := hotq.NewChan[struct{}](permits)
	var holders atomic.Int64
	var wg backport.WaitGroup
	for id := range users {
		wg.Go(func() {
			for i := range rounds {
				if id%2 == 0 {
					_ = c.Send(context.Background(), struct{}{})
				} else {
					for c.TrySend(struct{}{}) != nil {
						<-c.SendReady()
					}
				}
				if n := holders.Add(1); n > permits {
					t.Errorf("%d permits are out", n)
				}
				if i%8 == 0 {
					runtime.Gosched()
				}
				holders.Add(-1)
				if _, err := c.TryRecv(); err != nil {
					t.Errorf("giving a permit back: %v", err)
				}
			}
		})
	}
	wg.Wait()
	ready := c.RecvReady()
	for range permits + 1 {
		_ = c.TrySend(struct{}{})
	}
	select {
	case <-ready:
	default:
		t.Error("a watcher was not told of an item")
	}
	if c.Len() != permits {
		t.Errorf("it holds %d of %d", c.Len(), permits)
	}
}
