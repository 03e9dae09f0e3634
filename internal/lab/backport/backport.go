// Package backport gives the tests what they use of Go 1.25, so that they also run on Go 1.24.
package backport

import (
	"math/bits"
	"sync"
)

// SmallestChan is the bytes of a channel that holds one word, on a 64-bit machine since Go 1.25. Go 1.24's has 112,
// and a Chan is no smaller there. On a 32-bit machine this is an underestimate.
const SmallestChan = 16 * bits.UintSize / 8

// WaitGroup is a sync.WaitGroup that has Go in every release.
type WaitGroup struct{ sync.WaitGroup }

// Go calls f in a new goroutine, which Wait waits for.
func (wg *WaitGroup) Go(f func()) {
	wg.Add(1)
	go func() {
		defer wg.Done()
		f()
	}()
}
