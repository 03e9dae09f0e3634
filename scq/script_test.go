//go:build hotq_explore

package scq

import (
	"testing"

	"github.com/hotq/hotq/internal/lab/explore"
)

// Two enqueuers whose tickets are laps apart raise the threshold at once. It must end beyond the later one.
func TestRacingRaisesHideNoItem(t *testing.T) {
	for stalled := range 2 {
		explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
			r := newRing(1)
			early := r.drawTail()
			r.tail.Add(4 * r.lap())
			tickets := []uint64{early, r.drawTail()}
			call := stall(func() { r.reveal(tickets[stalled]) })
			r.reveal(tickets[1-stalled])
			if call.Finish(); r.drained(tickets[1]) {
				t.Errorf("enqueuer %d stalled, and dequeuers stop short of the later item", stalled)
			}
		})
	}
}
