package word

import (
	"testing"
	"time"

	"github.com/hotq/hotq/internal/seam"
)

func TestOnlyACheapFenceReplacesTheCall(t *testing.T) {
	for _, c := range []struct {
		fence, call time.Duration // for each store
		want        bool
	}{{3, 2, true}, {3, 4, true}, {7, 2, false}, {7, 4, false}, {0, 0, false}} {
		if got := cheap(c.fence*timedStores, c.call*timedStores); got != c.want {
			t.Errorf("a fence of %v and a call of %v: cheap = %t", c.fence, c.call, got)
		}
	}
}

func TestEachWayOfReleasingStores(t *testing.T) {
	EachWay(t, func(t *testing.T) {
		var w [3]seam.Uint64
		if Release(&w[1], 1<<63|5); w[0].Load() != 0 || w[1].Load() != 1<<63|5 || w[2].Load() != 0 {
			t.Errorf("the words are %x, %x and %x", w[0].Load(), w[1].Load(), w[2].Load())
		}
	})
}

func TestEachWayOfUnflagging(t *testing.T) {
	const next, flag, taken = 0x0123_4567_89ab_cde0, 1 << FlagShift, 1<<63 | 2
	EachWay(t, func(t *testing.T) {
		// In the second case, another goroutine has cleared the flag and set bits of its own.
		for before, want := range map[uint64]uint64{next | flag: next, next | taken: next | taken} {
			var w [3]seam.Uint64
			w[1].Store(before)
			if Unflag(&w[1], next); w[0].Load() != 0 || w[1].Load() != want || w[2].Load() != 0 {
				t.Errorf("from %x, the words are %x, %x and %x", before, w[0].Load(), w[1].Load(), w[2].Load())
			}
		}
	})
}
