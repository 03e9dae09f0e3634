//go:build !hotq_explore

package seam

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"
)

// Exploring reports whether this build runs under the schedule explorer.
const Exploring = false

// The shared words, the lock, the parking place and the pool that a queue may use.
type (
	Bool           = atomic.Bool
	Int64          = atomic.Int64
	Uint32         = atomic.Uint32
	Uint64         = atomic.Uint64
	Pointer[T any] = atomic.Pointer[T]
	Mutex          = sync.Mutex
	Cond           = sync.Cond
	Pool           = sync.Pool
)

// StoreRelease is called only under a scheduler; see word.StoreRelease.
func StoreRelease(w *Uint64, v uint64) { w.Store(v) }

// ReleaseBits is called only under a scheduler; see word.Unflag.
func ReleaseBits(*Uint64, uint64, uint64) { panic("seam: there is no scheduler") }

// Pause is called only under a scheduler; see backoff.For.
func Pause(time.Duration) {}

// Prefetch tells a scheduler that assembly would now fetch a line ahead of w.
func Prefetch(*Uint64, uintptr) {}

// Timed reports whether pauses take time, which under the explorer they do not.
func Timed() bool { return true }

// Now returns the time since some fixed moment.
func Now() time.Duration { return time.Since(epoch) }

var epoch = time.Now()

// Random returns a number below n, which may affect speed and nothing else.
func Random(n int) int { return rand.IntN(n) }

// Spin marks one turn of a loop that cannot end until another goroutine writes.
func Spin() {}

// Await blocks until it receives from wake, which it reports as true, or until
// done is closed or due delivers. Either of those may be nil.
func Await(wake, done <-chan struct{}, due <-chan time.Time) bool {
	return await(wake, done, due)
}

// NewTimer starts a timer.
func NewTimer(d time.Duration) *time.Timer { return time.NewTimer(d) }
