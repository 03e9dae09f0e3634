// Package word holds the operations on one word that assembly does better than
// sync/atomic, and the spin hint. Each falls back on its Go twin.
package word

import (
	"runtime"
	"sync/atomic"
	"unsafe"

	"github.com/hotq/hotq/internal/dwcas"
	"github.com/hotq/hotq/internal/seam"
)

// These copy the choice of backend, so that their readers can be inlined.
var native, lse = dwcas.Native(), dwcas.Active() == dwcas.CASP

// Fused reports whether a queue may call a fused routine, which does several
// shared accesses in one call. The explorer must see each access, so under it
// the queues run the routine's Go twin.
func Fused() bool { return !seam.Exploring && hasAssembly && native }

// FusedNoLLSC is Fused for a routine that has no form for arm64 without LSE.
func FusedNoLLSC() bool { return Fused() && (runtime.GOARCH == "amd64" || lse) }

// Prefetch asks for the cache line of *p, for writing, if the backend can.
func Prefetch[T any](p *T) {
	if Fused() && CanPrefetch() {
		nativePrefetch((*byte)(unsafe.Pointer(p)))
	}
}

// WarmStack asks for the cache lines of the frames around an address in a goroutine's stack, if the backend can.
// It is only a hint, and reads nothing, so the stack may have moved or been freed.
func WarmStack(addr uintptr) {
	if Fused() {
		nativeWarm(addr)
	}
}

// Raw returns the address of w's value, for assembly. The value is the only
// field of an atomic.Uint64 that has a size.
func Raw(w *seam.Uint64) *uint64 { return (*uint64)(unsafe.Pointer(w)) }

// Preset is p.Store for a pointer that no other goroutine can reach yet. It makes no locked
// instruction. The value is the only field of an atomic.Pointer that has a size.
func Preset[T any](p *seam.Pointer[T], v *T) {
	if seam.Exploring {
		p.Store(v)
		return
	}
	*(**T)(unsafe.Pointer(p)) = v
}

// StoreRelease writes v to w after all the caller's earlier reads and writes.
// A later load of another word may overtake it, even on x86: never use it for
// the store in "publish, then look for a sleeper".
func StoreRelease(w *seam.Uint64, v uint64) {
	if seam.Exploring {
		seam.StoreRelease(w, v)
		return
	}
	if hasAssembly && native {
		nativeStoreRelease((*uint64)(unsafe.Pointer(w)), v)
	} else {
		atomic.StoreUint64((*uint64)(unsafe.Pointer(w)), v)
	}
}

// FetchAdd adds delta to w with the generated instruction, and returns the
// previous value. On its own it is slower than w.Add, which is inlined.
func FetchAdd(w *seam.Uint64, delta uint64) uint64 {
	if Fused() {
		return nativeFetchAdd(Raw(w), delta)
	}
	return w.Add(delta) - delta
}

// idle is never written. The compiler cannot know that, and so must keep a delay that starts from it.
var idle atomic.Uint32

// Pause runs the backend's spin hint n times.
func Pause(n uint64) {
	if hasAssembly && native {
		nativePause(n)
		return
	}
	// Each step must wait for the last, so its time hardly depends on what the core's other thread is doing.
	// One is a few cycles; this many come near a hardware hint.
	const stepsPerHint = 12
	x := idle.Load()
	for range n * stepsPerHint {
		x *= x + 1
	}
	runtime.KeepAlive(x)
}
