//go:build (amd64 || arm64) && !purego && !race && !hotq_explore

package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"golang.org/x/sys/cpu"
)

// FuzzFused runs each routine against plain Go, and checks the words around it too.
func FuzzFused(f *testing.F) {
	if !fused() {
		f.Skip("this backend has no fused routines")
	}
	f.Add(uint8(0), uint8(0), uint64(0), uint64(0), uint64(0), uint64(0))
	f.Add(uint8(1), uint8(63), uint64(5), uint64(1<<distanceShift), uint64(math.MaxUint64), uint64(1<<63))
	// An emulated test cannot start fuzzing workers, so it gets random seeds.
	r := rand.New(rand.NewPCG(1, 2))
	for i := range uint64(200) {
		f.Add(uint8(r.Uint32()), uint8(r.Uint32()), r.Uint64(), r.Uint64(), r.Uint64(), i&1<<r.IntN(64))
	}
	f.Fuzz(func(t *testing.T, gap, extra uint8, stamp, step, old, mismatch uint64) {
		stride, n := uint64(gap)+1, uint64(extra)+1
		got := slices.Repeat([]uint64{old}, int(stride*(n+2)+1))
		want, leader, last := slices.Clone(got), stride, stride*(n+1)
		check := func(routine string, swapped bool) {
			if !slices.Equal(got, want) || swapped != (mismatch == 0) {
				t.Fatalf("%s: swapped = %t, leaving %x; want %x", routine, swapped, got, want)
			}
		}
		swap := func(next uint64) (expected uint64) {
			if expected = want[leader] ^ mismatch; mismatch == 0 {
				want[leader] = next
			}
			return expected
		}

		fetchAhead(&got[leader])
		check("fetchAhead and swapAndFetch", swapAndFetch(&got[leader], swap(stamp), stamp))
		want[leader] = step
		storeAndFetch(&got[leader], step)
		fetchLines(&got[leader], stamp%runBytes) // any address may be fetched, mapped or not
		check("storeAndFetch and fetchLines", mismatch == 0)

		for i := range n {
			want[last-i*stride] = stamp - i*step
		}
		check("stampAndSwap", stampAndSwap(&got[last], 8*stride, n, stamp, step, swap(^old), ^old))
		for i := range n {
			want[last-i*stride] = ^stamp
		}
		stampDown(&got[last], 8*stride, n, ^stamp)
		check("stampDown", mismatch == 0)

		if n >= 4 {
			fours := 1 + stamp%(n/4)
			first, odd := last-(n-1)*stride, step%(n+1) // the word that differs, which may lie beyond the groups
			got[first+odd*stride] = ^stamp ^ 1<<(old%64)
			if counted := countFours(&got[first], 8*stride, fours, ^stamp); counted != min(odd/4, fours) {
				t.Fatalf("countFours = %d of %d, though word %d differs", counted, fours, odd)
			}
		}
	})
}

// The callers pass the routines what their twins would store.
func TestFusedRunsMatchTheirTwins(t *testing.T) {
	was := fetches
	defer func() { fetches = was }()
	stamps := func(n int, l life) (all []stamp) {
		cells := make([]cell[[3]uint64], n+2)
		stampAll(cells[1:n+1], l.usedUp())
		if !publishRun(cells[1:n+1], l) || publishRun(cells[1:n+1], l) {
			t.Fatalf("a run of %d was not published exactly once", n)
		}
		for i := range cells {
			all = append(all, cells[i].load())
		}
		return all
	}
	for _, n := range []int{1, 2, 3, 64, mostCells} {
		fetches = was
		got := stamps(n, 7)
		fetches = false
		if want := stamps(n, 7); !slices.Equal(got, want) {
			t.Errorf("a run of %d is stamped %x, want %x", n, got, want)
		}
	}
}

// A machine picks one way for itself, and the others must work too.
func TestEachWayOfReleasingFreesTheCell(t *testing.T) {
	if !fused() {
		t.Skip("this backend has no fused routines")
	}
	defer func(was bool) { callsPay = was }(callsPay)
	for _, callsPay = range []bool{false, true} {
		for _, flags := range []uint32{0, contended} {
			q := newQueue(5)
			if q.pace.set(flags); len(pass(t, q, 500, 1)) != 1 {
				t.Errorf("with callsPay %t and flags %b, the queue left its segment", callsPay, flags)
			}
		}
	}
}

// Duties are only quicker or slower, so no other test would miss them.
func TestOnlyALoneCoresLapSweepsAndFetchesNothing(t *testing.T) {
	defer func(was bool) { callsPay = was }(callsPay)
	if callsPay = false; !fused() {
		t.Skip("this backend has no fused routines")
	}
	q := newQueue(5)
	eachLine := rota{every(lineSize / cellSize[int]())}
	alone, together := duties{sweepers: rota{1<<15 | 1<<31}}, duties{fetchers: eachLine, callers: eachLine}
	want := func(when string, d duties) {
		if got := q.tail.Load().duties; got != d {
			t.Errorf("%s, the duties are %x; want %x", when, got, d)
		}
	}
	size := len(q.tail.Load().cells)
	want("at first", together)
	pass(t, q, 2*size, 1)
	want("after a lap alone", alone)
	q.pace.set(contended)
	pass(t, q, size, 1)
	want("after a lap in company", together)
	q.pace.unset(contended)
	pass(t, q, size, 1)
	mustEnqueue(t, q, 0) // it is never empty again, so the ends must move
	for range 3 * size {
		mustEnqueue(t, q, 0)
		mustDequeue(t, q, 0)
		if q.tail.Load() != q.head.Load() {
			want("after a move", together)
		}
	}
}

// Some early processors with CMPXCHG16B lack PREFETCHW.
func TestOldProcessorsRunTheTwins(t *testing.T) {
	if cpu.X86.HasSSE2 && !cpu.X86.HasADX && fused() {
		t.Error("the fused routines are in use without PREFETCHW")
	}
}
