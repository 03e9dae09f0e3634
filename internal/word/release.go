package word

import (
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/hotq/hotq/internal/dwcas"
	"github.com/hotq/hotq/internal/seam"
)

// Go makes a release store only through a call of assembly. Its own atomic store is a fence on amd64.
// Some processors take three times as long for the fence as for the call, and others no longer. So the
// two are timed at start-up. This affects speed and nothing else.

// calls is written once, during package initialization.
var calls = Fused() && !cheap(timeStores())

// CallsPay reports whether [StoreRelease] is quicker than an atomic store.
func CallsPay() bool { return calls }

// Release is [StoreRelease] or an atomic store, whichever is quicker. It is for a store that has locked
// instructions close by. Elsewhere a fence may also have to wait for cache misses.
func Release(w *seam.Uint64, v uint64) {
	if seam.Exploring {
		seam.StoreRelease(w, v)
	} else if calls {
		nativeStoreRelease((*uint64)(unsafe.Pointer(w)), v)
	} else {
		atomic.StoreUint64((*uint64)(unsafe.Pointer(w)), v)
	}
}

// FlagShift is the place of the bit that [Unflag] clears. As an argument, it would keep Unflag from being inlined.
const FlagShift = 29

// Unflag clears the flag of w, which then holds next, as [Release] would. Another goroutine may have cleared it first,
// by a swap that leaves the rest of the flag's byte alone. That swap then stands.
func Unflag(w *seam.Uint64, next uint64) {
	const at = FlagShift / 8
	if seam.Exploring {
		seam.ReleaseBits(w, 0xff<<(8*at), next)
	} else if calls {
		dwcas.StoreByte(&(*[8]byte)(unsafe.Pointer(w))[at], byte(next>>(8*at)))
	} else {
		atomic.CompareAndSwapUint64((*uint64)(unsafe.Pointer(w)), next|1<<FlagShift, next)
	}
}

// timedStores is how many of each kind are timed together.
const timedStores = 256

// cheap reports whether the fence is the quicker. A clock that is too coarse gives zeros.
func cheap(fence, call time.Duration) bool {
	// A call costs this much more among a queue's other steps than in a loop of its own.
	const spill = 2 * time.Nanosecond
	return 0 < fence && fence < call+timedStores*spill
}

// timeStores takes about 10 µs. The best of a few runs discounts an interrupt.
func timeStores() (fence, call time.Duration) {
	const runs = 5
	var w uint64
	fence, call = time.Hour, time.Hour
	for range runs {
		start := time.Now()
		for i := range uint64(timedStores) {
			atomic.StoreUint64(&w, i)
		}
		between := time.Since(start)
		for i := range uint64(timedStores) {
			nativeStoreRelease(&w, i)
		}
		fence, call = min(fence, between), min(call, time.Since(start)-between)
	}
	return fence, call
}
