package tagged

import (
	"testing"

	"github.com/hotq/hotq/internal/lab/backport"
)

func TestArenaHandsOutEachNodeOnce(t *testing.T) {
	const goroutines, each = 4, 10 * largestChunk
	var a Arena
	var got [goroutines][]*int
	var wg backport.WaitGroup
	for g := range got {
		wg.Go(func() {
			for range each {
				got[g] = append(got[g], Value[int](New[int](&a)))
			}
		})
	}
	wg.Wait()
	for _, nodes := range got {
		for _, n := range nodes {
			if *n++; *n != 1 {
				t.Fatal("a node was handed out twice")
			}
		}
	}
	kept := 0
	for c := a.newest.Load(); c != nil; c = c.older {
		kept += c.size
	}
	if spare := kept - goroutines*each; spare < 0 || spare >= largestChunk {
		t.Fatalf("the arena keeps %d nodes, having handed out %d", kept, goroutines*each)
	}
}
