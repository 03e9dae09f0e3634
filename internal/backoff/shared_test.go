//go:build !hotq_explore

package backoff

import (
	"testing"
	"time"

	"github.com/hotq/hotq/internal/lab/backport/synctest"
	"github.com/hotq/hotq/internal/seam"
)

// The spin hint may be quicker than it was at start-up, and the clock may stand still.
func TestOneCallerIsNoCrowd(t *testing.T) {
	defer func(was uint64) { hintsPerMicrosecond = was }(hintsPerMicrosecond)
	hintsPerMicrosecond = hintsPerMicrosecond * 2 / 3
	alone := func(t *testing.T) {
		var s Shared
		for i := range 1000 {
			if s.Wait() {
				t.Fatalf("pause %d was taken for one in a crowd", i)
			}
		}
	}
	alone(t)
	synctest.Test(t, alone)
}

// wrap is how often the time in a Shared comes round.
const wrap = 1 << 32 * time.Nanosecond

func TestPausesGrowAcrossTheWrap(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(wrap - time.Duration(uint32(seam.Now())) - 1)
		var s Shared
		for range 2 * mostDoublings {
			s.Wait()
		}
		if _, _, doublings := s.wait(0, pairDoublings); doublings != mostDoublings {
			t.Errorf("overlapping pauses reached %d doublings", doublings)
		}
	})
}

func TestOldPauseIsForgotten(t *testing.T) {
	for _, gap := range []time.Duration{time.Millisecond, wrap / 4, wrap * 3 / 4, wrap - time.Millisecond, time.Hour} {
		synctest.Test(t, func(t *testing.T) {
			var s Shared
			for range 2 * mostDoublings {
				s.Wait()
			}
			busy := s.Busy()
			for range mostDoublings / 2 {
				time.Sleep(gap)
				s.Wait()
			}
			if !busy || s.Busy() {
				t.Errorf("busy after overlapping pauses: %t; after pauses %v apart: %t", busy, gap, s.Busy())
			}
		})
	}
}

// Lock-free calls pause, so no history may make a pause long. With the clock stopped, all of these overlap.
func TestPausesStayShort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for losses := range 2 * mostDoublings {
			for wasted := range mostDoublings {
				var s Shared
				for range losses {
					s.Wait()
				}
				for range wasted {
					s.Wasted()
				}
				if _, d, _ := s.wait(0, pairDoublings); d > farthest || s.last.Load()&doublingsMask > uint32(losses+1) {
					t.Fatalf("after %d losses and %d wasted pauses, one of %v", losses, wasted, d)
				}
			}
		}
	})
}
