package word

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/seam"
)

// FuzzWords runs the active backend's routines against plain arithmetic.
func FuzzWords(f *testing.F) {
	edges := []uint64{0, 1, 1 << 32, 1 << 63, math.MaxUint64}
	for _, x := range edges {
		for _, y := range edges {
			f.Add(x, y)
		}
	}
	// An emulated test cannot start fuzzing workers, so it gets random seeds.
	r := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		f.Add(r.Uint64(), r.Uint64())
	}
	f.Fuzz(func(t *testing.T, x, y uint64) {
		var words [3]seam.Uint64
		StoreRelease(&words[1], x)
		Pause(y % 3)
		WarmStack(uintptr(x)) // no address may fault
		if got := FetchAdd(&words[1], y); got != x || words[1].Load() != x+y || words[0].Load()|words[2].Load() != 0 {
			t.Fatalf("StoreRelease(%d), FetchAdd(%d) = %d, leaving %d", x, y, got, words[1].Load())
		}
	})
}

func TestFetchAddLosesNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	const adders, count = 3, 400_000
	var sum seam.Uint64
	var wg backport.WaitGroup
	for range adders {
		wg.Go(func() {
			for range count {
				FetchAdd(&sum, 1)
			}
		})
	}
	wg.Wait()
	if got := sum.Load(); got != adders*count {
		t.Errorf("counted %d, want %d", got, adders*count)
	}
}
