//go:build hotq_explore

package tagged

import (
	"testing"

	"github.com/hotq/hotq/internal/lab/explore"
)

func TestStalledLoadIsWhole(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		var a Arena
		cell, old, next := &New[int](&a).Node().Next, New[int](&a), New[int](&a)
		cell.Store(old)
		stall(func() {
			if got := a.Load(cell); got != old && got != next.Plus(1) {
				t.Error("a load mixed two references")
			}
		})
		cell.Swing(old, next)
	})
}

// Two calls each make a chunk. The loser's is on no list, so the collector would take it.
func TestEveryNodeIsInAListedChunk(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		var a Arena
		var slow Ref
		c := stall(func() { slow = New[int](&a) })
		quick := New[int](&a)
		c.Finish()
		if first := a.newest.Load(); first.asked.Load() != 2 || slow.node != first.first && quick.node != first.first {
			t.Error("a node came from a chunk that the arena does not keep")
		}
	})
}
