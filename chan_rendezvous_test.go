package hotq_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/lab/backport/synctest"
)

func onRendezvous(t *testing.T, test func(*testing.T, *hotq.Chan[int])) {
	synctest.Test(t, func(t *testing.T) { test(t, hotq.NewChan[int](0)) })
}

func TestRendezvousNeedsAPartner(t *testing.T) {
	onRendezvous(t, func(t *testing.T, c *hotq.Chan[int]) {
		item, room := c.RecvReady(), c.SendReady()
		wantErr(t, c.TrySend(1), hotq.ErrFull)
		wantErr(t, errOf(c.TryRecv()), hotq.ErrEmpty)
		if synctest.Wait(); isReady(item) || isReady(room) {
			t.Fatal("ready, with nobody waiting")
		}
		parked(t, func() { wantErr(t, c.Send(context.Background(), 2), nil) })
		if !isReady(item) || isReady(room) || c.Len() != 0 || c.Cap() != 0 {
			t.Fatal("a parked sender must make it ready to receive only, and be no part of Len")
		}
		if v, err := c.TryRecv(); v != 2 || err != nil {
			t.Errorf("TryRecv = %d, %v", v, err)
		}
		parked(t, func() { wantRecv(t, c, 3) })
		if !isReady(room) || isReady(c.RecvReady()) {
			t.Fatal("a parked receiver must make it ready to send only")
		}
		wantErr(t, c.TrySend(3), nil)
	})
}

func TestRendezvousForgetsWhoLeft(t *testing.T) {
	onRendezvous(t, func(t *testing.T, c *hotq.Chan[int]) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		wantErr(t, c.Send(ctx, 1), context.DeadlineExceeded)
		if isReady(c.RecvReady()) {
			t.Error("ready for a sender that has left")
		}
		parked(t, func() { wantErr(t, c.Send(context.Background(), 2), hotq.ErrClosed) })
		c.Close()
		wantErr(t, errOf(c.TryRecv()), hotq.ErrClosed)
	})
}

func TestRendezvousBatches(t *testing.T) {
	onRendezvous(t, func(t *testing.T, c *hotq.Chan[int]) {
		for i := range 3 {
			parked(t, func() { wantErr(t, c.Send(t.Context(), i), nil) })
		}
		dst := make([]int, 5)
		if n, err := c.RecvBatch(t.Context(), dst); err != nil || !slices.Equal(dst[:n], []int{0, 1, 2}) {
			t.Errorf("RecvBatch = %v, %v", dst[:n], err)
		}
		for i := range 2 {
			parked(t, func() { wantRecv(t, c, i) })
		}
		parked(t, func() {
			if n, err := c.SendBatch(t.Context(), dst); n != 2 || !errors.Is(err, hotq.ErrClosed) {
				t.Errorf("SendBatch = %d, %v; want 2 and ErrClosed", n, err)
			}
		})
		c.Close()
	})
}

// These two are the loops that a select needs. late passes between taking the channel and waiting on it.

func selectSend(c *hotq.Chan[int], v int, late time.Duration) {
	for err := hotq.ErrFull; err != nil; err = c.TrySend(v) {
		ready := c.SendReady()
		time.Sleep(late)
		<-ready
	}
}

func selectRecv(c *hotq.Chan[int], late time.Duration) int {
	for {
		ready := c.RecvReady()
		time.Sleep(late)
		<-ready
		if v, err := c.TryRecv(); err == nil {
			return v
		}
	}
}

func TestRendezvousTryMeetsSelect(t *testing.T) {
	onRendezvous(t, func(t *testing.T, c *hotq.Chan[int]) {
		parked(t, func() { selectRecv(c, 0) })
		wantErr(t, c.TrySend(1), nil)
		parked(t, func() { selectRecv(c, 0) })
		if _, dropped, _ := c.ForceSend(1); dropped {
			t.Error("ForceSend did not reach the select")
		}
		parked(t, func() { selectSend(c, 2, 0) })
		if v, err := c.TryRecv(); v != 2 || err != nil {
			t.Errorf("TryRecv = %d, %v", v, err)
		}
		// This select does not follow up.
		parked(t, func() { <-c.RecvReady() })
		began := time.Now()
		if wantErr(t, c.TrySend(3), hotq.ErrFull); time.Since(began) > time.Millisecond {
			t.Errorf("TrySend waited for %v", time.Since(began))
		}
	})
}

func TestRendezvousSelectsMeet(t *testing.T) {
	for _, late := range []time.Duration{0, 10 * time.Microsecond, 5 * time.Millisecond, 3 * time.Second} {
		onRendezvous(t, func(t *testing.T, c *hotq.Chan[int]) {
			const items = 100
			var wg backport.WaitGroup
			wg.Go(func() {
				for i := range items {
					selectSend(c, i, late)
				}
			})
			for i := range items {
				if v := selectRecv(c, late/3); v != i {
					t.Errorf("item %d is %d", i, v)
				}
			}
			wg.Wait()
		})
	}
}

// A goroutine cannot meet itself, and must not spin trying.
func TestRendezvousLoneSelectRests(t *testing.T) {
	onRendezvous(t, func(t *testing.T, c *hotq.Chan[int]) {
		for wakes, end := 0, time.After(time.Minute); wakes < 2000; wakes++ {
			select {
			case <-c.RecvReady():
				wantErr(t, errOf(c.TryRecv()), hotq.ErrEmpty)
			case <-c.SendReady():
				wantErr(t, c.TrySend(1), hotq.ErrFull)
			case <-end:
				return
			}
		}
		t.Error("it was woken 2,000 times within a minute")
	})
}
