package hotq_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/backport/synctest"
)

func eachCapacity(t *testing.T, test func(*testing.T, *hotq.Chan[int])) {
	for _, n := range []int{0, 1, 4, 100, large, math.MaxInt} {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			c := hotq.NewUnboundedChan[int]()
			if n < math.MaxInt {
				c = hotq.NewChan[int](n)
			}
			synctest.Test(t, func(t *testing.T) { test(t, c) })
		})
	}
}

// trickle starts to send the numbers below n, one a second. No send may have to wait.
func trickle(t *testing.T, c *hotq.Chan[int], n int) {
	go func() {
		for i := range n {
			time.Sleep(time.Second)
			wantErr(t, c.TrySend(i), nil)
		}
	}()
}

// wantBatch checks that a call with room for size items takes the numbers below n, and when.
func wantBatch(ctx context.Context, t *testing.T, c *hotq.Chan[int], size int, d time.Duration, n int, after time.Duration) {
	t.Helper()
	dst, began := make([]int, size), time.Now()
	if got, err := c.RecvBatchWithin(ctx, dst, d); got != n || err != nil || time.Since(began) != after {
		t.Fatalf("got %d, %v after %v; want %d after %v", got, err, time.Since(began), n, after)
	}
	for i, v := range dst[:n] {
		if v != i {
			t.Fatalf("item %d is %d", i, v)
		}
	}
}

func TestWithinEndsWhenFull(t *testing.T) {
	for _, size := range []int{1, 2, 7, 1300} {
		eachCapacity(t, func(t *testing.T, c *hotq.Chan[int]) {
			trickle(t, c, size)
			wantBatch(t.Context(), t, c, size, time.Hour, size, time.Duration(size)*time.Second)
		})
	}
}

func TestWithinCountsFromTheFirstItem(t *testing.T) {
	eachCapacity(t, func(t *testing.T, c *hotq.Chan[int]) {
		trickle(t, c, 3)
		wantBatch(t.Context(), t, c, 50, time.Minute, 3, time.Second+time.Minute)
		for _, d := range []time.Duration{0, -1} {
			trickle(t, c, 1)
			wantBatch(t.Context(), t, c, 50, d, 1, time.Second)
		}
	})
}

// It is then RecvBatch, which starts no timer.
func TestWithinNoTimeAllocatesNothing(t *testing.T) {
	c, dst := hotq.NewChan[int](8), make([]int, 4)
	for _, d := range []time.Duration{0, -1} {
		if n := testing.AllocsPerRun(10, func() {
			wantErr(t, c.TrySend(0), nil)
			wantErr(t, errOf(c.RecvBatchWithin(context.Background(), dst, d)), nil)
		}); n > 0 {
			t.Errorf("with %v: %v allocations", d, n)
		}
	}
}

func TestWithinKeepsWhatItTook(t *testing.T) {
	eachCapacity(t, func(t *testing.T, c *hotq.Chan[int]) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		trickle(t, c, 3)
		wantBatch(ctx, t, c, 50, time.Hour, 3, time.Minute)
		trickle(t, c, 3)
		time.AfterFunc(time.Minute, c.Close)
		wantBatch(t.Context(), t, c, 50, time.Hour, 3, time.Minute)
		wantErr(t, errOf(c.RecvBatchWithin(t.Context(), make([]int, 2), time.Hour)), hotq.ErrClosed)
	})
}

func TestWithinSleepsThroughArrivals(t *testing.T) {
	eachKind(t, 100, func(t *testing.T, c *hotq.Chan[int]) {
		parked(t, func() { wantBatch(t.Context(), t, c, 20, time.Hour, 20, 0) })
		for i := range 20 {
			wantErr(t, c.TrySend(i), nil)
			if synctest.Wait(); c.Len() != i%19 {
				t.Fatalf("after item %d, %d are buffered", i, c.Len())
			}
		}
	})
}

// The call that needs fewer items must not sleep on the other's count.
func TestWithinBesideAnother(t *testing.T) {
	eachKind(t, 100, func(t *testing.T, c *hotq.Chan[int]) {
		got := make(chan int, 2)
		for _, size := range []int{40, 4} {
			wantErr(t, c.TrySend(0), nil)
			parked(t, func() {
				n, _ := c.RecvBatchWithin(t.Context(), make([]int, size), time.Hour)
				got <- n
			})
		}
		wantErr(t, errOf(c.SendBatch(t.Context(), make([]int, 3))), nil)
		if synctest.Wait(); c.Len() != 0 {
			t.Error("three items are left, which would fill a batch")
		}
		if c.Close(); <-got+<-got != 5 {
			t.Error("the two did not get the five items")
		}
	})
}
