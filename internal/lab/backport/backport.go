// Package backport gives the tests what they use of Go 1.25, so that they also run on Go 1.24.
package backport

import "sync"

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
