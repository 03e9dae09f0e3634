package engine

import (
	"sync/atomic"
	"time"
)

// A dequeuer gives its cell up by a call of storeAndFetch, or by Go's own atomic store, which on amd64
// is a fence. Some processors take three times as long for the fence as for the call, and others
// no longer. So the two are timed at start-up. This affects speed and nothing else.

// callsInLine is how many of the dequeuers in each cache line make the call. It is written once,
// during package initialization.
var callsInLine = chooseCalls()

// The values of callsInLine. One call in each line is enough to fetch the next.
const noCalls, oneCall, allCalls window = 0, 1, lineSize

func chooseCalls() window {
	if !fused() {
		return noCalls
	}
	return callsFor(timeReleases())
}

// timedStores is how many of each kind are timed together.
const timedStores = 256

// callsFor chooses by the times of the two kinds. A clock that is too coarse gives zeros.
func callsFor(fence, call time.Duration) window {
	// A call costs this much more among a dequeue's other steps than in a loop of its own.
	const spill = 2 * time.Nanosecond
	if 0 < fence && fence < call+timedStores*spill {
		return oneCall
	}
	return allCalls
}

// timeReleases takes about 10 µs. The best of a few runs discounts an interrupt.
func timeReleases() (fence, call time.Duration) {
	const runs = 5
	var lines [2 * dequeueAhead / 8]uint64
	fence, call = time.Hour, time.Hour
	for range runs {
		start := time.Now()
		for i := range uint64(timedStores) {
			atomic.StoreUint64(&lines[0], i)
		}
		between := time.Since(start)
		for i := range uint64(timedStores) {
			storeAndFetch(&lines[0], i)
		}
		fence, call = min(fence, between), min(call, time.Since(start)-between)
	}
	return fence, call
}
