//go:build hotq_explore

package wfq

import (
	"testing"

	"github.com/hotq/hotq/internal/lab/explore"
)

// If refused producers counted themselves in, two could keep a drained queue full between them.
func TestMPSCRefusedProducerTakesNoRoom(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q := NewMPSC[int](1)
		q.TryEnqueue(1)
		stall(func() { q.TryEnqueue(2) })
		if q.TryDequeue(); !q.TryEnqueue(3) {
			t.Error("a drained queue is full")
		}
	})
}
