//go:build !hotq_explore

package backoff

import (
	"testing"

	"github.com/hotq/hotq/internal/lab/backport/synctest"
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
