package dwcas

import (
	"sync/atomic"
	"unsafe"

	"github.com/hotq/hotq/internal/seam"
)

// cellSize is both the size of a cell and the alignment that the hardware
// demands of it.
const cellSize = 16

// Cell is two words, lo and hi, that can be read and swapped as one. Every
// method is atomic, and all but StoreRelease and SetLowByte are sequentially consistent.
//
// A Cell must come from [NewCells] or [Inline.Cell]: a declared one may be
// misaligned. It holds integers only, which the collector ignores.
type Cell struct {
	_     [0]atomic.Uint64 // 8-byte alignment on 32-bit platforms, and vet's copy check
	words [2]uint64
}

// NewCells returns n zeroed, aligned cells.
//
//go:noinline
func NewCells(n int) []Cell {
	// The allocator promises 8 bytes of alignment, so take a spare word and
	// skip it if need be. The result points into the array and keeps it alive;
	// never being inlined puts it on the heap, where nothing moves.
	words := make([]atomic.Uint64, 2*n+1)
	skip := uintptr(unsafe.Pointer(&words[0])) % cellSize / 8
	return unsafe.Slice((*Cell)(unsafe.Pointer(&words[skip])), n)
}

// Inline is room for one cell inside a heap-allocated struct.
type Inline struct{ words [3]atomic.Uint64 }

// Cell returns the aligned cell within the three words.
func (i *Inline) Cell() *Cell {
	return (*Cell)(unsafe.Add(unsafe.Pointer(i), uintptr(unsafe.Pointer(i))&8))
}

// Raw returns the cell's words, for a fused routine.
func (c *Cell) Raw() *[2]uint64 { return &c.words }

// Init sets a cell that no other goroutine can reach yet.
func (c *Cell) Init(lo, hi uint64) { c.words = [2]uint64{lo, hi} }

// wide reports whether the processor loads and stores 16 bytes atomically.
var wide = Native() && hasWide()

// Load returns both words. Without an atomic 16-byte load it costs as much as a
// CompareAndSwap; where a version in one word can vouch for the other, Lo and Hi
// are then far cheaper.
func (c *Cell) Load() (lo, hi uint64) {
	if seam.Exploring {
		defer c.reading().end()
	}
	switch {
	case !Native():
		return c.softLoad()
	case wide:
		return wideLoad(&c.words)
	}
	return nativeLoad(&c.words)
}

// StoreRelease writes both words, after all the caller's earlier reads and writes. A later
// load may overtake it, so the caller's next write to shared memory must be a swap.
func (c *Cell) StoreRelease(lo, hi uint64) {
	if seam.Exploring {
		defer c.writing().end()
	}
	switch {
	case !Native():
		c.softStore(lo, hi)
	case wide:
		wideStore(&c.words, lo, hi)
	default:
		// A torn pair only fails the swap.
		for !nativeCAS(&c.words, atomic.LoadUint64(&c.words[0]), atomic.LoadUint64(&c.words[1]), lo, hi) {
		}
	}
}

// CompareAndSwap replaces both words if both are as expected.
func (c *Cell) CompareAndSwap(oldLo, oldHi, newLo, newHi uint64) bool {
	if seam.Exploring {
		defer c.writing().end()
	}
	if Native() {
		return nativeCAS(&c.words, oldLo, oldHi, newLo, newHi)
	}
	return c.softCAS(oldLo, oldHi, newLo, newHi)
}

// Lo returns the first word.
func (c *Cell) Lo() uint64 {
	if seam.Exploring {
		defer c.reading().end()
	}
	if hasAssembly && active != Go {
		return atomic.LoadUint64(&c.words[0])
	}
	return c.softLo()
}

// Hi returns the second word.
func (c *Cell) Hi() uint64 {
	if seam.Exploring {
		defer c.reading().end()
	}
	if hasAssembly && active != Go {
		return atomic.LoadUint64(&c.words[1])
	}
	return c.softHi()
}

// CompareAndSwapLo replaces the first word if it is as expected.
func (c *Cell) CompareAndSwapLo(old, next uint64) bool {
	if seam.Exploring {
		defer c.writing().end()
	}
	if hasAssembly && active != Go {
		return atomic.CompareAndSwapUint64(&c.words[0], old, next)
	}
	return c.softCASLo(old, next)
}

// AddLo adds delta to the first word and returns the new value.
func (c *Cell) AddLo(delta uint64) uint64 {
	if seam.Exploring {
		defer c.writing().end()
	}
	if hasAssembly && active != Go {
		return atomic.AddUint64(&c.words[0], delta)
	}
	return c.softAddLo(delta)
}

// OrLo sets the bits of mask in the first word.
func (c *Cell) OrLo(mask uint64) {
	if seam.Exploring {
		defer c.writing().end()
	}
	if hasAssembly && active != Go {
		atomic.OrUint64(&c.words[0], mask)
	} else {
		c.softOrLo(mask)
	}
}

// SetLowByte is OrLo for a first word whose low byte is zero. It may be a release store,
// with the same duty for the caller as after StoreRelease.
func (c *Cell) SetLowByte(b uint8) {
	if hasAssembly && active != Go && !seam.Exploring {
		StoreByte((*byte)(unsafe.Pointer(&c.words)), b)
	} else {
		c.OrLo(uint64(b))
	}
}
