package locked

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/lab/backport/synctest"
)

// These tests run in a synctest bubble, which fails as soon as every goroutine in
// it is asleep. A lost wake-up is therefore a failure and not a hang.

func TestBoundedLosesNoWakeUp(t *testing.T) {
	items := 60_000
	if testing.Short() {
		items /= 10
	}
	for _, c := range []struct{ capacity, producers, consumers int }{{1, 1, 1}, {1, 4, 4}, {1, 1, 6}, {3, 6, 1}} {
		synctest.Test(t, func(t *testing.T) {
			q := NewBounded[int](c.capacity)
			seen := make([]atomic.Bool, items)
			var wg backport.WaitGroup
			for id := range c.producers {
				wg.Go(func() {
					for v := id; v < items; v += c.producers {
						q.Enqueue(v)
					}
				})
			}
			for range c.consumers {
				wg.Go(func() {
					next := make([]int, c.producers)
					for range items / c.consumers {
						v := q.Dequeue()
						if seen[v].Swap(true) || v < next[v%c.producers] {
							t.Errorf("%+v: item %d is repeated or out of order", c, v)
						}
						next[v%c.producers] = v + 1
					}
				})
			}
			wg.Wait()
		})
	}
}

func TestTryEnqueueWakesOneConsumerAnItem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q, got := NewBounded[int](4), make(chan int, 3)
		for range 3 {
			go func() { got <- q.Dequeue() }()
		}
		sent := 0
		for _, burst := range []int{0, 2, 1} {
			for range burst {
				q.TryEnqueue(sent)
				sent++
			}
			synctest.Wait()
			if len(got) != sent {
				t.Fatalf("%d consumers returned after %d items", len(got), sent)
			}
		}
	})
}

func TestTryDequeueWakesOneProducerASlot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := NewBounded[int](1)
		for v := range 4 {
			go q.Enqueue(v)
		}
		var got []int
		for range 4 {
			synctest.Wait()
			if n := q.Len(); n != 1 {
				t.Fatalf("Len = %d after %d dequeues, want 1", n, len(got))
			}
			v, _ := q.TryDequeue()
			got = append(got, v)
		}
		if slices.Sort(got); !slices.Equal(got, []int{0, 1, 2, 3}) {
			t.Fatalf("got %v", got)
		}
	})
}

func TestZeroBoundedPanicsInsteadOfWaiting(t *testing.T) {
	var q Bounded[int]
	for name, call := range map[string]func(){"Enqueue": func() { q.Enqueue(1) }, "Dequeue": func() { q.Dequeue() }} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if text := fmt.Sprint(recover()); !strings.Contains(text, "locked.NewBounded") {
					t.Errorf("panic %q does not name the constructor", text)
				}
			}()
			call()
		})
	}
}
