//go:build hotq_explore

package explore_test

import (
	"testing"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/catalog"
)

// byEnqueue is an Unbounded whose items go in through Enqueue, which has a body of its own.
type byEnqueue struct{ *hotq.Unbounded[uint64] }

func (q byEnqueue) TryEnqueue(v uint64) bool {
	q.Enqueue(v)
	return true
}

// The methods of Bounded and Unbounded make the engine's steps themselves only in mid-segment, and a
// tiny segment has little of that. So these queues have segments of the real size.
func TestExploreSteps(t *testing.T) {
	trials := []trial{
		{start{4, 1, 0}, "e e d"},
		{start{4, 1, 1}, "e d d"},
		{start{4, 1, 2}, "dd de"},
		{start{4, 1, 0}, "ed ed"},
		{start{4, 1, 0}, "ee dd"},
		{start{4, 1, 0}, "e Ed"},
	}
	for _, e := range catalog.All[uint64]() {
		if e.Name != "hotq.Bounded" && e.Name != "hotq.Unbounded" {
			continue
		}
		t.Run(e.Name, func(t *testing.T) {
			run := func(t *testing.T) { new(tally).trials(t, e, trials, depth{upTo(2), sized(1e6, 1e7)}) }
			if t.Run("TryEnqueue", run); !e.Is(catalog.Bounded) {
				e.New = func(int) catalog.Queue[uint64] { return byEnqueue{hotq.NewUnbounded[uint64]()} }
				t.Run("Enqueue", run)
			}
		})
	}
}
