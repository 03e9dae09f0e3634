//go:build hotq_explore

package msq

import (
	"testing"

	"github.com/hotq/hotq/internal/lab/explore"
)

// An arena keeps every node, so one that missed the free list would be a leak.
func TestRacingDequeuersFreeEveryNode(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q, free := NewTagged[int](), 0
		fill(q, 1, 2, 3)
		call := stall(func() { q.TryDequeue() })
		q.TryDequeue()
		q.TryDequeue()
		for call.Finish(); q.pop().Node() != nil; {
			free++
		}
		if free != 3 {
			t.Errorf("%d of 3 nodes are free", free)
		}
	})
}

func TestRacingScansFreeEveryNode(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		c, a, b := new(recycler[int]), new(node[int]), new(node[int])
		call := stall(func() { c.push(a, a) })
		c.push(b, b)
		if call.Finish(); c.free.Load().next.Load() == nil {
			t.Error("only one of two nodes is free")
		}
	})
}
