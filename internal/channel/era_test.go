//go:build !hotq_explore

package channel

import (
	"testing"
	"time"

	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

func TestAnEraHasAShortestLength(t *testing.T) {
	var c calendar
	for _, step := range []struct {
		now  time.Duration
		want uint8
	}{{time.Hour, 1}, {time.Hour + shortestEra - 1, 1}, {time.Hour + shortestEra, 2}, {-time.Hour, 3}, {-time.Hour, 3}} {
		if c.advance(step.now); c.current() != step.want {
			t.Errorf("at %v: era %d, want %d", step.now, c.current(), step.want)
		}
	}
}

func TestOneParkIn256BeginsAnEra(t *testing.T) {
	const want = 3
	first, w := eras.era.Load(), newChan(0).hire(nil, false)
	for range 256 * want {
		eras.began.Store(int64(seam.Now() - shortestEra))
		w.joins, w.note, w.side = new(status), 0, uint8(receivers)
		before := eras.current()
		if w.Unlock(); w.cold() != (eras.current() != before) {
			t.Fatalf("cold is %t, as the era goes from %d to %d", w.cold(), before, eras.current())
		}
	}
	if got := eras.era.Load() - first; word.Fused() && got != want || !word.Fused() && got != 0 {
		t.Errorf("%d eras began", got)
	}
}

func TestWaitersBeginErasAtDifferentParks(t *testing.T) {
	type unpooled struct{}
	var c Chan[unpooled]
	c.Init(0)
	counts := map[uint8]bool{}
	for range 100 {
		counts[c.hire(nil, false).parks] = true
	}
	// The explorer runs without the assembly, and must see the same steps each time.
	if staggered := len(counts) > 1; staggered != word.Fused() {
		t.Errorf("100 new waiters have %d different counts", len(counts))
	}
}

func TestACallThatHasJustParkedIsNotScouted(t *testing.T) {
	c := newChan(0)
	c.post.Store(new(post)) // so that the call goes through rouse
	first := seatCall(c, Receivers, 0, nil)
	for range deep {
		seatCall(c, Receivers, 0, nil)
	}
	first.era = eras.current()
	if c.Offer(new(int)); first.next != nil {
		t.Error("it was told of the next in line")
	}
}
