//go:build (amd64 || arm64) && !purego

package scq

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hotq/hotq/internal/dwcas"
	"github.com/hotq/hotq/internal/word"
)

// seed adds inputs with and without a raced ticket and a changed entry. An emulated test
// cannot start fuzzing workers, so it has only these.
func seed(f *testing.F) {
	if !word.FusedNoLLSC() {
		f.Skip("this backend has no fused routines")
	}
	r := rand.New(rand.NewPCG(1, 2))
	for i := range uint64(200) {
		start := []uint64{math.MaxUint64 - 1, r.Uint64()}[i>>2&1]
		f.Add(start, i&1<<r.IntN(64), r.Uint64(), i>>1&1<<r.IntN(64), r.Uint64(), r.Uint64(), r.Uint64())
	}
}

func FuzzDrawAndPut(f *testing.F) {
	seed(f)
	f.Fuzz(func(t *testing.T, start, ticketOff, lo, entryOff, hi, entry, v uint64) {
		tail, cell := start, dwcas.NewCells(1)[0].Raw()
		*cell = [2]uint64{lo, hi}
		// The call comes first, or a routine that failed to compare could use the flags that wantPlaced leaves.
		ticket, placed := drawAndPut(&tail, start+ticketOff, cell, lo+entryOff, entry, v)
		want, wantPlaced := [2]uint64{lo, hi}, ticketOff == 0 && entryOff == 0
		if wantPlaced {
			want = [2]uint64{entry, v}
		}
		if ticket != start || tail != start+step || placed != wantPlaced || *cell != want {
			t.Fatalf("ticket %d, tail %d, placed %t, cell %v; want %d, %d, %t, %v",
				ticket, tail, placed, *cell, start, start+step, wantPlaced, want)
		}
	})
}

func FuzzDrawAndTake(f *testing.F) {
	seed(f)
	f.Fuzz(func(t *testing.T, start, ticketOff, entry, _, value, count, _ uint64) {
		entry &^= unsafeFlag - 1 // it holds an item
		head, cell, retired := start, [2]uint64{entry, value}, count
		ringHead, ringEntry := start, entry
		if ticketOff == 0 {
			entry, count = entry|vacantFlag, count+step
		}
		ticket, v := drawAndTake(&head, start+ticketOff, &cell, &retired)
		got := [...]uint64{ticket, v, head, cell[0], cell[1], retired}
		if want := [...]uint64{start, value, start + step, entry, value, count}; got != want {
			t.Fatalf("ticket, value, head, cell and count are %v, want %v", got, want)
		}
		if ticket := drawAndVacate(&ringHead, start+ticketOff, &ringEntry); ticket != start || ringHead != head || ringEntry != entry {
			t.Fatalf("drawAndVacate = %d, leaving head %d and entry %d", ticket, ringHead, ringEntry)
		}
	})
}
