//go:build hotq_explore

package msq

import (
	"testing"

	"github.com/hotq/hotq/internal/lab/explore"
)

// A walk that went on after tail had moved would chase the enqueuers for as long as they ran.
func TestBasketsCatchUpStopsOnceTailHasMoved(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q := NewBaskets[int]()
		tail := q.back()
		q.open(tail, obtain(&q.taggedList, 1)) // an enqueue stalls before it moves tail
		walk := stall(func() { q.catchUp(tail) })
		fill(q, make([]int, 100)...)
		if !walk.Step(20) {
			t.Error("the walk went on")
		}
	})
}
