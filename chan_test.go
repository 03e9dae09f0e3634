package hotq_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	"weak"

	"go.uber.org/goleak"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/backport/synctest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// The tests in this file run in synctest bubbles, where Wait returns once every
// other goroutine is parked, and a call that is never woken fails the test.

// large is the least capacity at which a Chan of words starts by keeping its items as a Bounded does.
const large = 2048

// eachKind runs test in a bubble on a Chan of the given capacity, on a large one and on an
// unbounded one.
func eachKind(t *testing.T, capacity int, test func(*testing.T, *hotq.Chan[int])) {
	for name, c := range map[string]*hotq.Chan[int]{
		"small": hotq.NewChan[int](capacity), "large": hotq.NewChan[int](large + capacity), "unbounded": hotq.NewUnboundedChan[int](),
	} {
		t.Run(name, func(t *testing.T) { synctest.Test(t, func(t *testing.T) { test(t, c) }) })
	}
}

// eachFull runs test in a bubble on Chans that are full of the numbers from 0.
func eachFull(t *testing.T, test func(*testing.T, *hotq.Chan[int])) {
	for _, n := range []int{1, 3, large - 1, large} {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				c := hotq.NewChan[int](n)
				for i := range n {
					wantErr(t, c.TrySend(i), nil)
				}
				test(t, c)
			})
		})
	}
}

func wantErr(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("error = %v, want %v", got, want)
	}
}

func wantRecv(t *testing.T, c *hotq.Chan[int], want int) {
	t.Helper()
	if v, err := c.Recv(context.Background()); v != want || err != nil {
		t.Errorf("Recv = %d, %v; want %d", v, err, want)
	}
}

func errOf[T any](_ T, err error) error { return err }

// parked starts call, and returns once it is waiting.
func parked(t *testing.T, call func()) {
	t.Helper()
	done := make(chan struct{})
	go func() { defer close(done); call() }()
	synctest.Wait()
	if isReady(done) {
		t.Fatal("the call did not wait")
	}
}

func isReady(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

func TestChanTryErrors(t *testing.T) {
	c := hotq.NewChan[int](1)
	wantErr(t, errOf(c.TryRecv()), hotq.ErrEmpty)
	wantErr(t, c.TrySend(1), nil)
	wantErr(t, c.TrySend(2), hotq.ErrFull)
	c.Close()
	c.Close()
	wantErr(t, c.TrySend(3), hotq.ErrClosed)
	wantRecv(t, c, 1)
	wantErr(t, errOf(c.TryRecv()), hotq.ErrClosed)
}

func TestChanCapacity(t *testing.T) {
	if got := hotq.NewUnboundedChan[int]().Cap(); got != math.MaxInt {
		t.Errorf("unbounded Cap = %d", got)
	}
	defer func() {
		if text := fmt.Sprint(recover()); !strings.Contains(text, "-1 is below the minimum of 0") {
			t.Errorf("capacity -1: panic %q", text)
		}
	}()
	hotq.NewChan[int](-1)
}

func TestZeroChanNamesItsConstructor(t *testing.T) {
	var c hotq.Chan[int]
	for _, ctx := range []context.Context{context.Background(), t.Context()} {
		for _, call := range []func() error{
			func() error { return c.Send(ctx, 1) },
			func() error { return errOf(c.Recv(ctx)) },
			func() error { return c.TrySend(1) },
			func() error { return errOf(c.TryRecv()) },
		} {
			func() {
				defer func() {
					if text := fmt.Sprint(recover()); !strings.Contains(text, "hotq.NewChan") {
						t.Errorf("panic %q", text)
					}
				}()
				t.Errorf("returned %v", call())
			}()
		}
	}
}

func TestChanDrainsBeforeClosed(t *testing.T) {
	// The lengths put the close on either side of a segment's end.
	for _, n := range []int{0, 1, 125, 126, 127, 252} {
		eachKind(t, max(n, 1), func(t *testing.T, c *hotq.Chan[int]) {
			var want []int
			for i := range n {
				wantErr(t, c.Send(t.Context(), i), nil)
				want = append(want, i)
			}
			c.Close()
			wantErr(t, c.Send(t.Context(), -1), hotq.ErrClosed)
			wantErr(t, errOf(c.SendBatch(t.Context(), []int{-1})), hotq.ErrClosed)
			if c.Len() != n {
				t.Errorf("Len = %d after Close, want %d", c.Len(), n)
			}
			if got := slices.Collect(c.All(t.Context())); !slices.Equal(got, want) {
				t.Errorf("received %v, want %v", got, want)
			}
			wantErr(t, errOf(c.Recv(t.Context())), hotq.ErrClosed)
			wantErr(t, errOf(c.RecvBatch(t.Context(), make([]int, 2))), hotq.ErrClosed)
		})
	}
}

func TestChanCloseWakesEveryone(t *testing.T) {
	eachKind(t, 1, func(t *testing.T, c *hotq.Chan[int]) {
		for range 5 {
			parked(t, func() { wantErr(t, errOf(c.Recv(context.Background())), hotq.ErrClosed) })
			parked(t, func() { <-c.RecvReady() })
		}
		c.Close()
	})
	synctest.Test(t, func(t *testing.T) {
		c := hotq.NewChan[int](1)
		wantErr(t, c.TrySend(1), nil)
		for range 5 {
			parked(t, func() { wantErr(t, c.Send(context.Background(), 2), hotq.ErrClosed) })
			parked(t, func() { <-c.SendReady() })
		}
		c.Close()
		wantRecv(t, c, 1)
		wantErr(t, errOf(c.TryRecv()), hotq.ErrClosed)
	})
}

func TestChanEndedContextMovesNothing(t *testing.T) {
	eachKind(t, 4, func(t *testing.T, c *hotq.Chan[int]) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		wantErr(t, c.TrySend(1), nil)
		wantErr(t, c.Send(ctx, 2), context.Canceled)
		wantErr(t, errOf(c.SendBatch(ctx, []int{3})), context.Canceled)
		wantErr(t, errOf(c.Recv(ctx)), context.Canceled)
		wantErr(t, errOf(c.RecvBatch(ctx, make([]int, 1))), context.Canceled)
		for range c.All(ctx) {
			t.Error("All yielded under an ended context")
		}
		wantRecv(t, c, 1)
		wantErr(t, errOf(c.TryRecv()), hotq.ErrEmpty)
	})
}

// faulty is a context whose Done is closed while its Err is nil.
type faulty struct {
	context.Context
	done chan struct{}
}

func (f faulty) Done() <-chan struct{} { return f.done }

func TestChanFaultyContextMovesNothing(t *testing.T) {
	for _, whileParked := range []bool{false, true} {
		eachFull(t, func(t *testing.T, full *hotq.Chan[int]) {
			empty, ctx := hotq.NewChan[int](full.Cap()), faulty{context.Background(), make(chan struct{})}
			calls := func(to, from *hotq.Chan[int]) []func() {
				return []func(){
					func() { wantErr(t, to.Send(ctx, -1), context.Canceled) },
					func() { wantErr(t, errOf(to.SendBatch(ctx, []int{-1})), context.Canceled) },
					func() { wantErr(t, errOf(from.Recv(ctx)), context.Canceled) },
					func() { wantErr(t, errOf(from.RecvBatch(ctx, make([]int, 1))), context.Canceled) },
					func() { wantErr(t, errOf(from.RecvBatchWithin(ctx, make([]int, 2), time.Second)), context.Canceled) },
					func() {
						for range from.All(ctx) {
							t.Error("All yielded")
							return
						}
					},
				}
			}
			for _, call := range calls(full, empty) {
				if whileParked {
					parked(t, call)
				}
			}
			close(ctx.done)
			synctest.Wait()
			for _, call := range calls(empty, full) {
				call()
			}
			if empty.Len() != 0 || full.Len() != full.Cap() {
				t.Errorf("the lengths are %d and %d", empty.Len(), full.Len())
			}
		})
	}
}

func TestChanCloseWithError(t *testing.T) {
	cause := errors.New("disk full")
	eachFull(t, func(t *testing.T, c *hotq.Chan[int]) {
		wantBoth := func(err error) { wantErr(t, err, hotq.ErrClosed); wantErr(t, err, cause) }
		parked(t, func() { wantBoth(c.Send(context.Background(), -1)) })
		c.CloseWithError(cause)
		c.CloseWithError(errors.New("too late"))
		c.Close()
		wantBoth(c.TrySend(-1))
		wantBoth(errOf(c.SendBatch(t.Context(), []int{-1})))
		_, _, err := c.ForceSend(-1)
		wantBoth(err)
		for i := range c.Cap() {
			wantRecv(t, c, i)
		}
		wantBoth(errOf(c.TryRecv()))
		wantBoth(errOf(c.Recv(t.Context())))
		wantBoth(errOf(c.RecvBatchWithin(t.Context(), make([]int, 2), time.Second)))
	})
	c := hotq.NewChan[int](1)
	c.CloseWithError(nil)
	if c.CloseWithError(cause); c.TrySend(1) != hotq.ErrClosed { //nolint:errorlint // a plain close returns ErrClosed itself
		t.Errorf("after a close with nil: %v", c.TrySend(1))
	}
}

func TestChanForceSend(t *testing.T) {
	wantForce := func(t *testing.T, c *hotq.Chan[int], v, evicted int, ok bool) {
		t.Helper()
		if got, dropped, err := c.ForceSend(v); got != evicted || dropped != ok || err != nil {
			t.Errorf("ForceSend(%d) = %d, %t, %v; want %d, %t", v, got, dropped, err, evicted, ok)
		}
	}
	eachFull(t, func(t *testing.T, c *hotq.Chan[int]) {
		n := c.Cap()
		parked(t, func() { wantErr(t, c.Send(t.Context(), 3*n), nil) })
		for i := range 2 * n {
			wantForce(t, c, n+i, i, true)
		}
		for i := range n + 1 {
			wantRecv(t, c, 2*n+i)
		}
	})
	eachKind(t, 0, func(t *testing.T, c *hotq.Chan[int]) {
		parked(t, func() { wantRecv(t, c, 7) })
		wantForce(t, c, 7, 0, false)
		if c.Cap() == 0 {
			wantForce(t, c, 8, 8, true)
		}
	})
}

func TestNilChanIsNeverReady(t *testing.T) {
	if c := (*hotq.Chan[int])(nil); c.RecvReady() != nil || c.SendReady() != nil {
		t.Error("a nil Chan returned a channel")
	}
}

func TestChanWorksAfterTimeouts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		soon := func() context.Context {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			t.Cleanup(cancel)
			return ctx
		}
		c := hotq.NewChan[int](1)
		wantErr(t, errOf(c.Recv(soon())), context.DeadlineExceeded)
		wantErr(t, c.Send(soon(), 1), nil)
		wantErr(t, c.Send(soon(), 2), context.DeadlineExceeded)
		wantRecv(t, c, 1)
		c.Close()
		wantErr(t, errOf(c.Recv(soon())), hotq.ErrClosed)
	})
}

func TestChanServesParkedCallsFirst(t *testing.T) {
	eachKind(t, 1, func(t *testing.T, c *hotq.Chan[int]) {
		for i := range 3 {
			ctx, cancel := context.WithCancel(t.Context())
			parked(t, func() { wantErr(t, errOf(c.Recv(ctx)), context.Canceled) })
			parked(t, func() { wantRecv(t, c, i) })
			cancel()
			synctest.Wait()
		}
		for i := range 3 {
			wantErr(t, c.TrySend(i), nil)
			wantErr(t, errOf(c.TryRecv()), hotq.ErrEmpty)
		}
	})
	// There are enough senders to outgrow the line's seats twice.
	eachFull(t, func(t *testing.T, c *hotq.Chan[int]) {
		const senders = 20
		for i := range senders {
			ctx, cancel := context.WithCancel(t.Context())
			parked(t, func() { wantErr(t, c.Send(ctx, -1), context.Canceled) })
			parked(t, func() { wantErr(t, c.Send(context.Background(), c.Cap()+i), nil) })
			cancel()
			synctest.Wait()
		}
		for i := range senders + c.Cap() {
			if wantRecv(t, c, i); i < senders {
				wantErr(t, c.TrySend(-1), hotq.ErrFull)
			}
		}
	})
}

func TestChanCancelledSendLeavesNothing(t *testing.T) {
	c := hotq.NewChan[*[64]byte](1)
	wantErr(t, c.TrySend(nil), nil)
	var offered weak.Pointer[[64]byte]
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		v := new([64]byte)
		offered = weak.Make(v)
		wantErr(t, c.Send(ctx, v), context.DeadlineExceeded)
	})
	liveBytes()
	if offered.Value() != nil || c.Len() != 1 {
		t.Error("the Chan kept the item of a cancelled Send")
	}
}

func TestChanBatches(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, dst := hotq.NewChan[int](3), make([]int, 8)
		ctx := context.Background()
		if n, err := c.RecvBatch(ctx, nil); n != 0 || err != nil {
			t.Errorf("RecvBatch of nothing = %d, %v", n, err)
		}
		parked(t, func() {
			if n, err := c.RecvBatch(ctx, dst[:2]); err != nil || !slices.Equal(dst[:n], []int{1, 2}) {
				t.Errorf("RecvBatch = %v, %v", dst[:n], err)
			}
		})
		wantErr(t, errOf(c.SendBatch(ctx, []int{1, 2, 3})), nil)
		synctest.Wait()
		parked(t, func() {
			if n, err := c.SendBatch(ctx, []int{4, 5, 6, 7, 8}); n != 3 || !errors.Is(err, hotq.ErrClosed) {
				t.Errorf("SendBatch = %d, %v; want 3 and ErrClosed", n, err)
			}
		})
		wantErr(t, errOf(c.RecvBatch(ctx, dst[:1])), nil)
		synctest.Wait()
		c.Close()
		if n, err := c.RecvBatch(ctx, dst); err != nil || !slices.Equal(dst[:n], []int{4, 5, 6}) {
			t.Errorf("RecvBatch = %v, %v", dst[:n], err)
		}
	})
}

func TestChanAllStopsWithoutLoss(t *testing.T) {
	eachKind(t, 2, func(t *testing.T, c *hotq.Chan[int]) {
		wantErr(t, errOf(c.SendBatch(t.Context(), []int{1, 2})), nil)
		for range c.All(t.Context()) {
			break
		}
		wantRecv(t, c, 2)
	})
}

func TestChanReadiness(t *testing.T) {
	c := hotq.NewChan[int](1)
	first, second := c.RecvReady(), c.RecvReady()
	if isReady(first) || !isReady(c.SendReady()) {
		t.Fatal("an empty Chan must be ready to send only")
	}
	wantErr(t, c.TrySend(1), nil)
	room := c.SendReady()
	if !isReady(first) || !isReady(second) || !isReady(c.RecvReady()) || isReady(room) {
		t.Fatal("a full Chan must be ready to receive only")
	}
	wantRecv(t, c, 1)
	if !isReady(room) || isReady(c.RecvReady()) {
		t.Fatal("readiness did not follow a receive")
	}
}

// A channel made in one bubble is fatal to use in the next.
func TestChanOutlivesABubble(t *testing.T) {
	c := hotq.NewChan[int](1)
	for i := range 20 {
		synctest.Test(t, func(t *testing.T) {
			parked(t, func() { wantRecv(t, c, i) })
			parked(t, func() { wantErr(t, errOf(c.Recv(t.Context())), nil) })
			wantErr(t, errOf(c.SendBatch(t.Context(), []int{i, i})), nil)
		})
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		wantErr(t, errOf(c.Recv(ctx)), context.DeadlineExceeded)
		cancel()
	}
}

func TestChanCallsDoNotAllocate(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c, batch := hotq.NewChan[int](4), make([]int, 3)
	allocs := testing.AllocsPerRun(100, func() {
		<-c.SendReady()
		_ = c.Send(ctx, 1)
		_, _ = c.SendBatch(ctx, batch)
		<-c.RecvReady()
		_, _ = c.Recv(ctx)
		_, _ = c.RecvBatch(ctx, batch)
	})
	c.Close()
	allocs += testing.AllocsPerRun(100, func() {
		_ = c.Send(ctx, 1)
		_, _ = c.Recv(ctx)
	})
	if allocs != 0 {
		t.Fatalf("%v allocations without parking", allocs)
	}
}
