//go:build !hotq_explore

package channel

import (
	"sync"
	"testing"
)

// Selects that all got the same channel would take turns at its lock.
func TestReadySelectsSpreadOverClosedChannels(t *testing.T) {
	const goroutines = 512
	c := new(Chan[int])
	c.Init(2)
	c.Offer(new(int))
	var (
		got      [goroutines][2]<-chan struct{}
		asked    sync.WaitGroup
		finished = make(chan struct{})
	)
	defer close(finished)
	asked.Add(goroutines)
	for i := range got {
		go func() {
			got[i] = [...]<-chan struct{}{c.RecvReady(), c.SendReady()}
			asked.Done()
			<-finished // or the next goroutine could have the same stack
		}()
	}
	asked.Wait()
	for side := range 2 {
		users := map[<-chan struct{}]int{}
		for i := range got {
			select {
			case <-got[i][side]:
				users[got[i][side]]++
			default:
				t.Fatal("a ready Chan gave an open channel")
			}
		}
		for _, n := range users {
			if n > goroutines/2 {
				t.Errorf("%d of %d goroutines share one of %d channels", n, goroutines, len(closedChannels))
			}
		}
	}
}
