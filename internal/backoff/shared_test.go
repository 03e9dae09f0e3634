//go:build !hotq_explore

package backoff

import "testing"

// The spin hint may be quicker than it was at start-up.
func TestOneCallerIsNoCrowd(t *testing.T) {
	defer func(was uint64) { hintsPerMicrosecond = was }(hintsPerMicrosecond)
	hintsPerMicrosecond = hintsPerMicrosecond * 2 / 3
	var s Shared
	for i := range 1000 {
		if s.Wait() {
			t.Fatalf("pause %d was taken for one in a crowd", i)
		}
	}
}
