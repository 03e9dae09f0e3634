package locked

import (
	"runtime"
	"testing"

	"github.com/hotq/hotq/internal/lab/backport"
)

// Every holder gives up the only core while it has the lock. Waiters that did
// not yield would each burn a 10 ms time slice for every turn, which adds up to
// hours, so the test would time out.
func TestSpinSurvivesACrowdOnOneCore(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	const goroutines, turns = 140, 20
	q := NewSpin[int](goroutines)
	var wg backport.WaitGroup
	holders := 0
	for id := range goroutines {
		wg.Go(func() {
			for range turns {
				q.spin.acquire()
				holders++
				runtime.Gosched()
				if holders--; holders != 0 {
					t.Error("two goroutines hold the lock")
				}
				q.spin.release()

				accepted := q.TryEnqueue(id)
				if _, ok := q.TryDequeue(); !accepted || !ok {
					t.Errorf("enqueue %t, dequeue %t", accepted, ok)
				}
			}
		})
	}
	wg.Wait()
}
