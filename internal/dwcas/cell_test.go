package dwcas

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"unsafe"

	"github.com/hotq/hotq/internal/lab/backport"
)

func aligned(c *Cell) bool { return uintptr(unsafe.Pointer(c))%cellSize == 0 }

func TestCellsAreAligned(t *testing.T) {
	for i := range 2000 {
		n := 1 + i/8 // several of each size, as neighbours in a size class differ
		if cells := NewCells(n); len(cells) != n || !aligned(&cells[0]) || !aligned(&cells[n-1]) {
			t.Fatalf("NewCells(%d) is at %p", n, &cells[0])
		}
	}
	// Three words apart, these fall at both alignments.
	inline := make([]Inline, 1<<16)
	for i := range uint64(4) {
		inline[i].Cell().Init(i, i)
	}
	for i := range uint64(4) {
		if c := inline[i].Cell(); !aligned(c) || c.Lo() != i || c.Hi() != i {
			t.Fatalf("inline cell %d, at %p, holds %d, %d", i, c, c.Lo(), c.Hi())
		}
	}
}

// FuzzPrimitives runs every generated routine of every supported backend, and
// its Go twin, against plain arithmetic.
func FuzzPrimitives(f *testing.F) {
	edges := []uint64{0, 1, 1 << 32, 1 << 63, math.MaxUint64}
	for _, a := range edges {
		for _, b := range edges {
			f.Add(a, b, uint64(0), uint64(0), ^a, b+5)
			f.Add(b+3, a, a, b, a, ^b)
		}
	}
	// An emulated test cannot start fuzzing workers, so it gets random seeds.
	r := rand.New(rand.NewPCG(1, 2))
	for i := range uint64(200) {
		f.Add(r.Uint64(), r.Uint64(), i&1<<r.IntN(64), i>>1&1<<r.IntN(64), r.Uint64(), r.Uint64())
	}
	f.Fuzz(func(t *testing.T, lo, hi, loOff, hiOff, x, y uint64) {
		// Any arm64 processor can run the wide routines, whether or not they are atomic there.
		eachBackend(t, hasWide() || runtime.GOARCH == "arm64", func(t *testing.T) {
			cells := NewCells(3)
			c, want := &cells[1], [2]uint64{lo, hi}
			c.Init(lo, hi)
			check := func(op string, resultOK bool) {
				gotLo, gotHi := c.Load()
				if !resultOK || [2]uint64{gotLo, gotHi} != want || c.words != want || c.Lo() != want[0] || c.Hi() != want[1] ||
					cells[0].words != cells[2].words || cells[0].words != [2]uint64{} {
					t.Fatalf("%s: result right = %t, cell %x, want %x", op, resultOK, c.words, want)
				}
			}
			check("Load", true)
			if loOff|hiOff == 0 {
				want = [2]uint64{x, y}
			}
			check("CompareAndSwap", c.CompareAndSwap(lo^loOff, hi^hiOff, x, y) == (loOff|hiOff == 0))
			old := want[0]
			if loOff == 0 {
				want[0] = y
			}
			check("CompareAndSwapLo", c.CompareAndSwapLo(old^loOff, y) == (loOff == 0))
			want[0] += x
			check("AddLo", c.AddLo(x) == want[0])
			want[0] |= hi
			c.OrLo(hi)
			check("OrLo", true)
			want = [2]uint64{y << 8, lo}
			c.StoreRelease(y<<8, lo)
			check("StoreRelease", true)
			want[0] |= x & 0xff
			c.SetLowByte(uint8(x))
			check("SetLowByte", true)
		})
	})
}

// Writers keep both halves of a cell equal as they count up, so a torn read
// shows as unequal halves, and a swap that is not atomic as a lost count.
func TestNoTornReads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	const writers = 3
	count := uint64(400_000)
	if testing.Short() {
		count /= 8
	}
	eachBackend(t, hasWide(), func(t *testing.T) {
		c := &NewCells(1)[0]
		var wg backport.WaitGroup
		for range writers {
			wg.Go(func() {
				for done := uint64(0); done < count; {
					lo, hi := c.Load()
					if first, second, third := c.Lo(), c.Hi(), c.Lo(); lo != hi || second < first || third < second {
						t.Errorf("torn: pair %d, %d; halves %d, %d, %d", lo, hi, first, second, third)
						return
					}
					if c.CompareAndSwap(lo, hi, lo+1, hi+1) {
						done++
					}
				}
			})
		}
		wg.Wait()
		if c.Lo() != writers*count {
			t.Errorf("counted %d, want %d", c.Lo(), writers*count)
		}
	})
}

func TestNoTornStores(t *testing.T) {
	eachBackend(t, hasWide(), func(t *testing.T) {
		c := &NewCells(1)[0]
		var wg backport.WaitGroup
		for id := range uint64(2) {
			wg.Go(func() {
				for n := range uint64(100_000) {
					c.StoreRelease(2*n+id, 2*n+id)
					if lo, hi := c.Load(); lo != hi {
						t.Errorf("torn: %d, %d", lo, hi)
						return
					}
				}
			})
		}
		wg.Wait()
	})
}
