//go:build !hotq_explore

package channel

import (
	"testing"
	"time"

	"github.com/hotq/hotq/internal/lab/backport/synctest"
)

// A receiver has its signal, and blocks on it only some time after a sender has begun to watch.
func TestLateSelectIsNudgedSoon(t *testing.T) {
	for _, late := range []time.Duration{soonest / 2, 3 * soonest, 5 * time.Millisecond, latest / 10} {
		synctest.Test(t, func(t *testing.T) {
			c := newChan(0)
			item := c.RecvReady()
			c.SendReady()
			time.Sleep(late)
			blocked := time.Now()
			if <-item; time.Since(blocked) > late+soonest {
				t.Errorf("it was %v late, and then waited for %v", late, time.Since(blocked))
			}
		})
	}
}

// Otherwise a timer would run for as long as the program.
func TestSelectThatHasGoneIsForgotten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newChan(0)
		c.RecvReady()
		c.SendReady()
		if time.Sleep(3 * latest); c.watched().sender.Load() != nil {
			t.Error("its signal is still on the watch")
		}
	})
}

// Otherwise each send would go on counting the items for it.
func TestCollectThatTimesOutStopsWatching(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newChan(8)
		if n := c.Collect(make([]int, 4), time.Second, nil); n != 0 || c.watched().batch.Load() != nil {
			t.Errorf("it collected %d items; still watching: %t", n, c.watched().batch.Load() != nil)
		}
	})
}
