// Package backport gives the tests what they use of Go 1.25, so that they also run on Go 1.24.
package backport

import (
	"math/bits"
	"runtime"
	"strings"
	"sync"
)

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

// ChanBytes takes the measured size of a channel with a buffer of words, and returns the size by which to judge
// a Chan. That is the same, except that Go 1.24's smallest 32-bit channel counts as the 16 bytes more that it has since.
func ChanBytes(measured int) int {
	if bits.UintSize == 32 && strings.HasPrefix(runtime.Version(), "go1.24") {
		return max(measured, 80)
	}
	return measured
}
