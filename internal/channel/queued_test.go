//go:build !hotq_explore

package channel

import (
	"slices"
	"testing"
)

func TestSenderBehindOthersOnAQueue(t *testing.T) {
	for taken := range 3 {
		c, v := newChan(mostCells), 2
		c.OfferBatch(make([]int, mostCells))
		seatCall(c, Senders, 1, nil)
		c.queue().DequeueBatch(make([]int, taken)) // by a receiver that stalls before it serves the line

		w, r := c.Send(&v, true)
		if joined, done := w != nil, r == Done; joined != (taken == 0) || done != (taken == 2) {
			t.Errorf("with room for %d: joined at once: %t; result %d", taken, joined, r)
		}
		if w != nil {
			w.Unlock()
		} else if r == Refused {
			seatCall(c, Senders, v, nil)
		}
		all := make([]int, 2*mostCells)
		if n, _ := c.PollBatch(all); !slices.Equal(all[mostCells-taken:n], []int{1, 2}) {
			t.Errorf("with room for %d: the last items are %v", taken, all[mostCells-taken:n])
		}
	}
}

// A hold that is left behind changes no result, but the next call must wait for it and then copy the board.
func TestJoinThatFindsAnItemLeavesNoHold(t *testing.T) {
	c := newQueued(1)
	c.Offer(new(int))
	w := c.hire(nil, false)
	if w.assign(Receivers, nil); c.join(w) || c.current().is(held) {
		t.Errorf("the state is %b", c.current())
	}
}
