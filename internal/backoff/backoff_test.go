//go:build !hotq_explore

package backoff

import (
	"runtime"
	"sync/atomic"
	"testing"
	"time"
)

// A lock-free call waits for a stalled one only this long.
func TestPatienceRunsOut(t *testing.T) {
	for _, bytes := range []int{0, 256 << 10} {
		p, want := Patience(bytes), patience+time.Duration(bytes)
		for range want / firstWait { // no pause is shorter
			if !p.Wait() {
				break
			}
		}
		if got := p.Waited(); got < want || got >= want+Turn || p.Wait() {
			t.Errorf("for %d bytes, waited %v, want %v and no more", bytes, got, want)
		}
	}
}

// The goroutine that is waited for may need this processor.
func TestWaiterYields(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var (
		w   Waiter
		ran atomic.Bool
	)
	go ran.Store(true)
	for range 1000 { // without yielding, far less than a time slice
		w.Wait()
	}
	if !ran.Load() {
		t.Error("no other goroutine ran")
	}
}
