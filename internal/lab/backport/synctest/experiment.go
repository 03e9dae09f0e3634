//go:build !go1.25 && goexperiment.synctest

package synctest

import (
	"sync"
	"testing"
	"testing/synctest"
)

// Experiment says whether bubbles are those of Go 1.24.
const Experiment = true

// Test runs f in a new bubble. It makes f a subtest, whose context and clean-ups are then in the bubble too.
func Test(t *testing.T, f func(*testing.T)) {
	var ended sync.WaitGroup // Run does not show the race detector that f comes before what follows
	ended.Add(1)
	synctest.Run(func() {
		defer ended.Done()
		t.Run("bubble", f)
	})
	ended.Wait()
}

// Wait returns once the bubble's other goroutines are all blocked.
func Wait() { synctest.Wait() }
