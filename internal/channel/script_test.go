//go:build hotq_explore

package channel

import (
	"testing"
	"unsafe"

	"github.com/hotq/hotq/internal/lab/explore"
)

// Thousands of calls may stall as they help to replace one board. Each would otherwise make a directory when it went on.
func TestLateHelperMakesNoDirectory(t *testing.T) {
	const directory = manyPages * uint64(unsafe.Sizeof(uintptr(0)))
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		c, b := newChan(0), new(board[int])
		b.addSeats(manyPages * pageSeats)
		c.board.Store(b)
		c.trimming.Store(awaitingCollection) // nothing else replaces the board
		w := seatCall(c, Receivers, 0, nil)
		s := b.load().final()
		b.word.Store(uint64(s))

		late := stall(func() { c.replace(b, s) })
		c.replace(b, s)
		next := c.installed()
		if n := allocated(late.Finish); n >= directory {
			t.Errorf("the late helper allocated %d bytes", n)
		}
		if next == b || c.installed() != next || next.seatCount() != b.seatCount() || next.seat(s.front()).waiter != w {
			t.Error("the line did not pass, once and whole, to a board of the same size")
		}
	})
}

// A call joins the line as trim is about to copy it. The next trim must still know of the cancelled calls.
func TestTrimThatLosesARaceKeepsItsCount(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		c := newChan(0)
		c.trimming.Store(awaitingCollection) // nothing else trims
		seatCall(c, Receivers, 0, nil)
		var quitters []*Waiter[int]
		for range 3 * fewSeats {
			quitters = append(quitters, seatCall(c, Receivers, 0, make(chan struct{})))
		}
		for _, w := range quitters {
			w.giveUp()
			c.Leave(w, new(int))
		}
		trim := stall(c.trim)
		seatCall(c, Receivers, 0, nil)
		trim.Finish()
		if c.trim(); c.current().inLine() != 2 {
			t.Errorf("%d calls are in line, of which 2 still wait", c.current().inLine())
		}
	})
}

// A shift that was counted and never ended would leave every Chan in the program without lookouts.
func TestRacingVolunteersEndEachShift(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		c, before := newChan(0), lookouts.Load()
		volunteer := stall(func() { c.keepWatch() })
		c.keepWatch()
		if volunteer.Finish(); lookouts.Load() != before || c.counted() != nil {
			t.Errorf("%d more shifts are under way; the post is in use: %t", lookouts.Load()-before, c.counted() != nil)
		}
	})
}
