package hotq_test

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
	"time"
	"weak"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/lab/backport/synctest"
	"github.com/hotq/hotq/internal/race"
)

// exercise parks some receivers on c and serves them, and then passes a backlog through.
func exercise(t *testing.T, c *hotq.Chan[int], receivers int) *hotq.Chan[int] {
	synctest.Test(t, func(t *testing.T) {
		for range receivers {
			parked(t, func() { wantRecv(t, c, 0) })
		}
		batch := make([]int, min(c.Cap(), 2000))
		wantErr(t, errOf(c.SendBatch(t.Context(), make([]int, receivers))), nil)
		wantErr(t, errOf(c.SendBatch(t.Context(), batch)), nil)
		wantErr(t, errOf(c.RecvBatch(t.Context(), batch)), nil)
	})
	return c
}

// channelBytes returns the size of a channel of int. That is a multiple of 8, but one stray allocation makes
// settledSize a byte short. A busy Chan can be exactly three times a channel, so that byte matters.
func channelBytes(capacity int) int {
	return (settledSize(4096, func() any { return make(chan int, capacity) }) + 4) &^ 7
}

// mostBytes returns the limit on a Chan of int.
func mostBytes(capacity int) int { return 3 * channelBytes(capacity) }

// BenchmarkChanBytes reports the live heap that a new Chan holds, and a new channel.
func BenchmarkChanBytes(b *testing.B) {
	for _, n := range []int{0, 1, 16, 256, 512, 1024} {
		b.Run(fmt.Sprint("cap=", n), func(b *testing.B) {
			b.ReportMetric(float64(settledSize(4096, func() any { return hotq.NewChan[int](n) })), "B")
			b.ReportMetric(float64(channelBytes(n)), "chan-B")
			b.ReportMetric(0, "ns/op")
		})
	}
}

// A Chan on which many calls have parked keeps some waiters, or a place for a lookout.
func TestBusyChanStaysSmall(t *testing.T) {
	const parks, cancellable = 300, 10 // those few leave waiters in the pool that have a channel each
	for _, ahead := range []int{0, 1} {
		busy := func(c *hotq.Chan[int]) any {
			synctest.Test(t, func(t *testing.T) {
				for i := range parks {
					if i < cancellable {
						go func() { wantErr(t, errOf(c.Recv(t.Context())), nil) }()
					} else {
						go func() { wantRecv(t, c, i) }()
					}
					if synctest.Wait(); i >= ahead {
						wantErr(t, c.TrySend(i-ahead), nil)
					}
				}
				for i := range ahead {
					wantErr(t, c.TrySend(parks-ahead+i), nil)
				}
				parked(t, func() { wantRecv(t, c, 0) }) // alone, whatever went before
				wantErr(t, c.TrySend(0), nil)
			})
			return c
		}
		weigh := func(name string, most int, build func() *hotq.Chan[int]) {
			size := settledSize(32, func() any { return busy(build()) })
			if t.Logf("%s, with %d in line ahead: %d bytes of %d", name, ahead, size, most); size > most {
				t.Fail()
			}
		}
		for _, n := range []int{1, 16, 256} {
			weigh(fmt.Sprint("capacity ", n), mostBytes(n), func() *hotq.Chan[int] { return hotq.NewChan[int](n) })
		}
		weigh("unbounded", 1023, hotq.NewUnboundedChan[int])
	}
}

func TestChanIsSmall(t *testing.T) {
	for _, receivers := range []int{0, 1, 3, 40} {
		for _, n := range []int{1, 16, 256} {
			most := mostBytes(n)
			if size := settledSize(128, func() any { return exercise(t, hotq.NewChan[int](n), receivers) }); size > most {
				t.Errorf("capacity %d, after %d receivers: %d bytes, want at most %d", n, receivers, size, most)
			}
		}
		if size := settledSize(128, func() any { return exercise(t, hotq.NewUnboundedChan[int](), receivers) }); size >= 1024 {
			t.Errorf("unbounded, after %d receivers: %d bytes", receivers, size)
		}
	}
}

// stackOf returns the stack that a goroutine has while it waits in call, until end is called.
func stackOf(t *testing.T, build func() (call, end func())) (size int) {
	const goroutines = 500
	var before, after runtime.MemStats
	runtime.GC()
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection shrinks stacks
	synctest.Test(t, func(*testing.T) {
		call, end := build()
		defer end()
		runtime.ReadMemStats(&before)
		for range goroutines {
			go call()
		}
		synctest.Wait()
		runtime.ReadMemStats(&after)
	})
	return int(after.StackInuse-before.StackInuse) / goroutines
}

type page [4 << 10]byte

var pageSink byte

func TestParkedCallsKeepSmallStacks(t *testing.T) {
	builtin := stackOf(t, func() (call, end func()) {
		c := make(chan page)
		return func() {
			if v, ok := <-c; ok {
				pageSink = v[1]
			}
		}, func() { close(c) }
	})
	for _, n := range []int{0, large} {
		for name, call := range map[string]func(context.Context, *hotq.Chan[page]){
			"Recv": func(ctx context.Context, c *hotq.Chan[page]) {
				if v, err := c.Recv(ctx); err == nil {
					pageSink = v[1]
				}
			},
			"All": func(ctx context.Context, c *hotq.Chan[page]) {
				for v := range c.All(ctx) {
					pageSink = v[1]
				}
			},
			"Send": func(ctx context.Context, c *hotq.Chan[page]) {
				for c.Send(ctx, page{}) == nil {
				}
			},
		} {
			size := stackOf(t, func() (_, end func()) {
				c := hotq.NewChan[page](n)
				ctx, cancel := context.WithCancel(context.Background())
				return func() { call(ctx, c) }, cancel
			})
			if t.Logf("%s at capacity %d: %d bytes, and %d on a channel", name, n, size, builtin); size > 4*max(builtin, 8<<10) {
				t.Fail()
			}
		}
	}
}

// usualAllocs returns the exact number of allocations that most runs of f stay within. A mean will not do: a
// call that is preempted as it holds a Chan is replaced, which allocates, and any run may meet with that.
func usualAllocs(f func()) uint64 {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // as testing.AllocsPerRun does
	var before, after runtime.MemStats
	counts := make([]uint64, 21)
	for i := range counts {
		runtime.ReadMemStats(&before)
		f()
		runtime.ReadMemStats(&after)
		counts[i] = after.Mallocs - before.Mallocs
	}
	slices.Sort(counts)
	return counts[len(counts)/2]
}

var builtChan any

// A Chan takes as many allocations as a channel, if it is for one reply.
func TestReplyChanIsOneAllocation(t *testing.T) {
	for _, c := range []struct {
		build func() any
		want  uint64
	}{
		{func() any { return hotq.NewChan[int](1) }, 1},
		{func() any { return hotq.NewChan[error](0) }, 1},
		{func() any { return hotq.NewChan[struct{}](100) }, 1},
		{func() any { return hotq.NewChan[error](1) }, 2},
	} {
		if got := usualAllocs(func() { builtChan = c.build() }); got != c.want {
			t.Errorf("%T: %d allocations, want %d", builtChan, got, c.want)
		}
	}
}

// A select that must wait needs a channel, and nothing else.
func TestChanWatchIsOneAllocation(t *testing.T) {
	c := hotq.NewChan[int](1)
	got := usualAllocs(func() {
		item := c.RecvReady()
		wantErr(t, c.TrySend(1), nil)
		room := c.SendReady()
		wantErr(t, errOf(c.TryRecv()), nil)
		for _, ready := range [...]<-chan struct{}{item, room} {
			select {
			case <-ready:
			default:
				t.Fatal("a watcher's channel is still open")
			}
		}
	})
	if got != 2 {
		t.Errorf("%d allocations for two waits", got)
	}
}

// The ring of this Chan would fit where the collector does not look.
func TestBufferedPointerStaysAlive(t *testing.T) {
	type item struct{ p *[64]byte }
	for _, receivers := range []int{0, 2} {
		c := hotq.NewChan[item](1)
		synctest.Test(t, func(t *testing.T) {
			for range receivers { // a second one replaces the board
				parked(t, func() { wantErr(t, errOf(c.Recv(t.Context())), nil) })
			}
			wantErr(t, errOf(c.SendBatch(t.Context(), make([]item, receivers))), nil)
		})
		v := new([64]byte)
		sent := weak.Make(v)
		wantErr(t, c.TrySend(item{v}), nil)
		if runtime.GC(); sent.Value() == nil {
			t.Errorf("after %d receivers, a buffered item was collected", receivers)
		}
		runtime.KeepAlive(c)
	}
}

// A finalizer does not run on an object that can reach itself through another.
func TestChanCanHaveAFinalizer(t *testing.T) {
	for _, n := range []int{0, 1, 16} {
		for _, receivers := range []int{0, 1, 3} {
			c := hotq.NewChan[int](n)
			synctest.Test(t, func(t *testing.T) {
				for range receivers {
					parked(t, func() { wantRecv(t, c, 0) })
				}
				wantErr(t, errOf(c.SendBatch(t.Context(), make([]int, receivers))), nil)
			})
			runtime.SetFinalizer(c, func(*hotq.Chan[int]) {})
			dropped := weak.Make(c) // it is cleared as the finalizer is queued
			if liveBytes(); dropped.Value() != nil {
				t.Errorf("capacity %d, after %d receivers: the Chan was not finalized", n, receivers)
			}
		}
	}
}

func TestParkingDoesNotAllocate(t *testing.T) {
	if race.Enabled {
		t.Skip("sync.Pool drops items at random under the race detector")
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection empties the pool
	cancellable, cancel := context.WithCancel(t.Context())
	defer cancel()
	contexts := []context.Context{context.Background()}
	if !synctest.Experiment { // there every cancellable wait makes a channel
		contexts = append(contexts, cancellable)
	}
	for _, ctx := range contexts {
		for _, n := range []int{0, 1, large} {
			// Receivers park on empty Chans, and senders on full ones.
			for _, backlog := range []int{0, 2 * n} {
				const workers, rounds = 20, 20
				jobs, results := hotq.NewChan[int](n), hotq.NewChan[int](n)
				var wg backport.WaitGroup
				for range workers {
					wg.Go(func() {
						for v := range jobs.All(ctx) {
							_ = results.Send(ctx, v)
						}
					})
				}
				_, _ = jobs.SendBatch(ctx, make([]int, backlog))
				items := make([]int, workers)
				if got := usualAllocs(func() {
					for range rounds {
						_, _ = jobs.SendBatch(ctx, items)
						for range items {
							_, _ = results.Recv(ctx)
						}
					}
				}); got > 0 {
					t.Errorf("%v, capacity %d, backlog %d: %v allocations in %d rounds", ctx, n, backlog, got, rounds)
				}
				jobs.Close()
				results.Close()
				wg.Wait()
			}
		}
	}
}

func TestParkedSendersLeaveNothingBehind(t *testing.T) {
	for _, n := range []int{0, 1, 2, large} {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			sendersLeaveNothing(t, n, func(p *[64]byte) *[64]byte { return p })
			sendersLeaveNothing(t, n, func(p *[64]byte) [16]*[64]byte { return [16]*[64]byte{15: p} })
		})
	}
}

// sendersLeaveNothing parks senders on a Chan of capacity n, each with an item that holds a pointer, and serves them.
func sendersLeaveNothing[T any](t *testing.T, n int, item func(*[64]byte) T) {
	c := hotq.NewChan[T](n)
	defer runtime.KeepAlive(c)
	var sent []weak.Pointer[[64]byte]
	synctest.Test(t, func(t *testing.T) {
		for range n + 10 {
			v := new([64]byte)
			sent = append(sent, weak.Make(v))
			go func() { wantErr(t, c.Send(context.Background(), item(v)), nil) }()
			synctest.Wait()
		}
		for range sent {
			wantErr(t, errOf(c.TryRecv()), nil)
		}
	})
	wantCollected(t, fmt.Sprintf("%T", c), sent)
}

// wantCollected collects only once, which leaves the pool's waiters alive.
func wantCollected(t *testing.T, name string, sent []weak.Pointer[[64]byte]) {
	t.Helper()
	runtime.GC()
	for i, p := range sent {
		if p.Value() != nil {
			t.Fatalf("%s: item %d is still alive", name, i)
		}
	}
}

// Only an item without pointers may be left in a cell, or in the waiter that a busy Chan keeps for itself.
func TestLargeItemIsNotKeptAlive(t *testing.T) {
	type item [16]*[64]byte
	ctx := context.Background()
	for name, pass := range map[string]func(*testing.T, *hotq.Chan[item], item){
		"through the buffer": func(t *testing.T, c *hotq.Chan[item], v item) {
			wantErr(t, c.TrySend(v), nil)
			wantErr(t, errOf(c.TryRecv()), nil)
		},
		"in a batch": func(t *testing.T, c *hotq.Chan[item], v item) {
			wantErr(t, errOf(c.SendBatch(ctx, []item{v, v})), nil)
			wantErr(t, errOf(c.RecvBatch(ctx, make([]item, 2))), nil)
		},
		"to a parked receiver": func(t *testing.T, c *hotq.Chan[item], v item) {
			parked(t, func() { wantErr(t, errOf(c.Recv(ctx)), nil) })
			wantErr(t, c.TrySend(v), nil)
		},
	} {
		c := hotq.NewChan[item](2)
		var sent []weak.Pointer[[64]byte]
		synctest.Test(t, func(t *testing.T) {
			for range 200 {
				p := new([64]byte)
				sent = append(sent, weak.Make(p))
				pass(t, c, item{15: p})
				synctest.Wait()
			}
		})
		wantCollected(t, name, sent)
		runtime.KeepAlive(c)
	}
}

// The waiter that a busy Chan keeps for itself holds no item, and serves no call that can be cancelled.
func TestKeptWaiterIsLeftClean(t *testing.T) {
	const parks = 200
	synctest.Test(t, func(t *testing.T) {
		c := hotq.NewChan[*[64]byte](0)
		defer runtime.KeepAlive(c)
		var last weak.Pointer[[64]byte]
		for _, giveUp := range []bool{true, false} {
			for range parks {
				ctx, cancel := context.WithCancel(t.Context())
				if giveUp {
					parked(t, func() { wantErr(t, errOf(c.Recv(ctx)), context.Canceled) })
				}
				cancel()
				synctest.Wait()

				v := new([64]byte)
				last = weak.Make(v)
				parked(t, func() { wantErr(t, c.Send(context.Background(), v), nil) })
				wantErr(t, errOf(c.TryRecv()), nil)
				synctest.Wait()
			}
		}
		if runtime.GC(); last.Value() != nil {
			t.Error("the last item is still alive")
		}
	})
}

// A line that never empties must not keep what has passed through it, nor keep its Chan.
func TestLongLivedLineKeepsNothing(t *testing.T) {
	var dropped weak.Pointer[hotq.Chan[int]]
	synctest.Test(t, func(t *testing.T) {
		c := hotq.NewChan[int](0)
		dropped = weak.Make(c)
		parked(t, func() { wantRecv(t, c, 1) })
		before := liveBytes()
		var wg backport.WaitGroup
		for i := range time.Duration(5) {
			wg.Go(func() {
				for range 2000 {
					ctx, cancel := context.WithTimeout(t.Context(), time.Second+i)
					wantErr(t, errOf(c.Recv(ctx)), context.DeadlineExceeded)
					cancel()
				}
			})
		}
		if wg.Wait(); liveBytes()-before > 100_000 {
			t.Errorf("the heap grew by %d bytes", liveBytes()-before)
		}
		wantErr(t, c.TrySend(1), nil)
	})
	if liveBytes(); dropped.Value() != nil {
		t.Error("the Chan outlived its users")
	}
}
