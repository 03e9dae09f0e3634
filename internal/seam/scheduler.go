//go:build hotq_explore

package seam

import (
	"runtime"
	"sync"
	"sync/atomic"
	"unsafe"
)

// Exploring reports whether this build runs under the schedule explorer.
const Exploring = true

// Op is a kind of shared access.
type Op uint8

// The accesses.
const (
	Load    Op = iota
	Write      // a sequentially consistent store, a read-modify-write or a use of a Mutex
	Release    // a store that a later Load may overtake
	Park       // a wait in Await or on a Cond
)

// Value is what a word holds: an integer, a cell's two words, or an address.
type Value struct {
	Lo, Hi  uint64
	Pointer unsafe.Pointer // only ever compared and named
}

// Store is a release store to the bits of a word that Mask covers.
type Store struct {
	Word        *atomic.Uint64
	Mask, Value uint64
}

// Over returns what s makes of a word that holds old.
func (s Store) Over(old uint64) uint64 { return old&^s.Mask | s.Value&s.Mask }

// Apply carries s out.
func (s Store) Apply() {
	for old := s.Word.Load(); !s.Word.CompareAndSwap(old, s.Over(old)); {
		old = s.Word.Load()
	}
}

// Scheduler runs one goroutine at a time. It may switch to another in any of
// these methods but Read and Choose. An address is a word's identity.
type Scheduler interface {
	// Before and After surround each access.
	Before(op Op, addr unsafe.Pointer)
	After(op Op, addr unsafe.Pointer, old, now Value)
	// Buffer takes a release store, to be carried out later.
	Buffer(Store)
	// Read returns w as the caller sees it, with its own stores that are yet to be carried out.
	Read(w *atomic.Uint64) uint64
	// Spin ends one turn of a wait loop.
	Spin()
	// Until returns once ready does.
	Until(ready func() bool)
	// Choose returns a number below n.
	Choose(n int) int
}

// Current is the scheduler in charge. While it is set, no goroutine outside its
// control may use this package; while it is nil, everything here is as safe for
// concurrent use as in a normal build.
var Current Scheduler

// Unwatched is how many more accesses may pass without Current being told. It
// speeds up the parts of a run in which only one goroutine can move.
var Unwatched int

// Watched counts an access, and reports whether the scheduler must be told of it.
func Watched() bool {
	if Unwatched > 0 {
		Unwatched--
		return false
	}
	return Current != nil
}

// watch carries out access, telling the scheduler if need be. access returns what
// the word held before and after.
func watch(op Op, addr unsafe.Pointer, access func() (old, now Value)) {
	if !Watched() {
		access()
		return
	}
	Current.Before(op, addr)
	old, now := access()
	Current.After(op, addr, old, now)
}

// Spin marks one turn of a loop that cannot end until another goroutine writes.
func Spin() {
	if Current == nil {
		runtime.Gosched()
		return
	}
	Current.Spin()
}

// Mutex is a sync.Mutex for which the scheduler does the waiting.
type Mutex struct {
	real sync.Mutex
	held bool
}

var free, taken = Value{}, Value{Lo: 1}

// Lock waits until m is free, and takes it.
func (m *Mutex) Lock() {
	watch(Write, unsafe.Pointer(m), func() (old, now Value) {
		if Current != nil && m.held {
			Current.Until(func() bool { return !m.held })
		}
		m.real.Lock()
		m.held = true
		return free, taken
	})
}

// TryLock takes m if it is free.
func (m *Mutex) TryLock() (ok bool) {
	watch(Write, unsafe.Pointer(m), func() (old, now Value) {
		if ok = m.real.TryLock(); !ok {
			return taken, taken
		}
		m.held = true
		return free, taken
	})
	return ok
}

// Unlock frees m.
func (m *Mutex) Unlock() {
	watch(Write, unsafe.Pointer(m), func() (old, now Value) {
		if !m.held {
			panic("seam: unlock of an unlocked Mutex") // sync's own check cannot be recovered from
		}
		m.held = false
		m.real.Unlock()
		return taken, free
	})
}
