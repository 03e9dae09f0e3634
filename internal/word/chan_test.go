//go:build !hotq_explore

package word_test

import (
	"context"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/word"
)

// A Chan ends holds and frees seats by these stores.
func TestChanWorksEachWay(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	word.EachWay(t, func(t *testing.T) {
		for _, capacity := range []int{0, 1, 16} {
			passItems(t, hotq.NewChan[int](capacity))
		}
	})
}

// passItems checks that c delivers each item once, and each sender's in order.
func passItems(t *testing.T, c *hotq.Chan[int]) {
	const pairs, each = 4, 10_000
	var seen [pairs * each]atomic.Bool
	var wg backport.WaitGroup
	// Only a fault lets this fire. It makes a hang a failure.
	defer time.AfterFunc(time.Minute, c.Close).Stop()
	for id := range pairs {
		wg.Go(func() {
			for i := range each {
				if c.Send(context.Background(), id*each+i) != nil {
					return
				}
			}
		})
		wg.Go(func() {
			var next [pairs]int
			for range each {
				v, err := c.Recv(context.Background())
				if err != nil || seen[v].Swap(true) || v < next[v/each] {
					t.Errorf("capacity %d: received %d, %v, when the next from each sender were at least %v", c.Cap(), v, err, next)
					c.Close()
					return
				}
				next[v/each] = v + 1
			}
		})
	}
	wg.Wait()
}
