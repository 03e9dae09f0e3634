//go:build unix

package versus

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"
)

// mailboxes gives each of some goroutines a queue. A caller asks them in a random order, and waits for each answer.
func mailboxes(n, capacity int, cancellable bool) program {
	return func(k kind) int {
		ctx, cancel := context.WithCancel(background)
		defer cancel()
		boxes, answers := k.makeAll(n, capacity), k.make(capacity)
		next := func(box pipe) (int, bool) {
			if cancellable {
				return box.recvUntil(ctx)
			}
			return box.recv()
		}
		asks := max(items(), 8*n)
		together(n+1, func(id int) {
			if id < n {
				for v, ok := next(boxes[id]); ok; v, ok = next(boxes[id]) {
					answers.send(v)
				}
				return
			}
			pick := rand.NewPCG(1, 2)
			for i := range asks {
				boxes[pick.Uint64()%uint64(n)].send(i)
				answers.recv()
			}
			closeAll(boxes)
		})
		return 2 * asks
	}
}

// BenchmarkThousands is programs with so many goroutines that one is seldom in the cache when it is woken.
func BenchmarkThousands(b *testing.B) {
	n := items() / 8
	for _, capacity := range []int{0, 1, 16} {
		for _, p := range []struct {
			name string
			run  program
		}{
			{"mailboxes", mailboxes(n, capacity, false)},
			{"mailboxes+context", mailboxes(n, capacity, true)},
			{"pingpong", pingPong(n/2, capacity)},
			{"fanin", traffic{1, n, 1, capacity, 0, false}.run},
			{"fanout", traffic{1, 1, n, capacity, 0, false}.run},
			{"chain", chain(n, capacity)},
			{"replies", replies(n/2, capacity)},
		} {
			compare(b, fmt.Sprintf("%s/cap=%d", p.name, capacity), p.run)
		}
	}
}

// BenchmarkLongLine reports the most that one run of a fan-out to 64,000 allocates. A median would hide
// the runs in which many calls replace one board.
func BenchmarkLongLine(b *testing.B) {
	most := map[kind]uint64{}
	for range b.N {
		for _, k := range []kind{builtin, ours} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			traffic{1, 1, items(), 0, 0, false}.run(k)
			runtime.ReadMemStats(&after)
			most[k] = max(most[k], after.TotalAlloc-before.TotalAlloc)
		}
	}
	b.ReportMetric(float64(most[ours])/1e6, "most-MB")
	b.ReportMetric(float64(most[builtin])/1e6, "chan-most-MB")
	b.ReportMetric(0, "ns/op")
}
