//go:build !hotq_explore

package channel

import (
	"testing"

	"github.com/hotq/hotq/internal/lab/backport/synctest"
	"github.com/hotq/hotq/internal/race"
)

// eachWayOut runs f on a rendezvous whose calls leave by Leave alone, and on one whose next call goes on to leaveRarely.
func eachWayOut(t *testing.T, f func(*testing.T, *Chan[int])) {
	for name, trimming := range map[string]uint32{"usual": neverLong, "rare": firstLong} {
		c := newChan(0)
		c.trimming.Store(trimming)
		t.Run(name, func(t *testing.T) { f(t, c) })
	}
}

func TestAPooledWaiterIsLeftWiped(t *testing.T) {
	eachWayOut(t, func(t *testing.T, c *Chan[int]) {
		w, sent, got := seatCall(c, Receivers, 0, nil), 7, 0
		c.Offer(&sent)
		if r := c.Leave(w, &got); r != Done || got != sent || w.value[0] != 0 {
			t.Errorf("result %d, received %d, and the waiter holds %d", r, got, w.value[0])
		}
	})
}

func TestARegularIsLeftWipedAndVacant(t *testing.T) {
	eachWayOut(t, func(t *testing.T, c *Chan[int]) {
		regular := c.hire(nil, false)
		c.first.adopt(regular, positionMask)
		regular.left.Store(uint64(regular.visit))
		w, sent, got := seatCall(c, Receivers, 0, nil), 7, 0
		if c.Offer(&sent); w != regular || w.vacant() {
			t.Fatal("the call is not in the regular")
		}
		if r := c.Leave(w, &got); r != Done || got != sent || w.value[0] != 0 || !w.vacant() {
			t.Errorf("result %d, received %d, and the waiter holds %d; vacant: %t", r, got, w.value[0], w.vacant())
		}
	})
}

// A waiter for a large item without pointers is not wiped, so it may hold an earlier call's.
func TestAClosedCallTakesNothingFromItsWaiter(t *testing.T) {
	eachWayOut(t, func(t *testing.T, c *Chan[int]) {
		w, got := seatCall(c, Receivers, 0, nil), 0
		w.value[0] = 7
		c.Close(new(error))
		if r := c.Leave(w, &got); r != Closed || got != 0 {
			t.Errorf("result %d, and received %d", r, got)
		}
	})
}

// The item of a SendBatch is in its caller's slice, which other goroutines may be reading.
func TestASenderWritesNothingBack(t *testing.T) {
	eachWayOut(t, func(t *testing.T, c *Chan[int]) {
		w, v := seatCall(c, Senders, 7, nil), 0
		c.Poll(new(int))
		if r := c.Leave(w, &v); r != Done || v != 0 {
			t.Errorf("result %d, and the caller's item is now %d", r, v)
		}
	})
}

func TestACancelledSenderThatStaysInLineIsWiped(t *testing.T) {
	c := newChan(0)
	seatCall(c, Senders, 1, nil)
	w := seatCall(c, Senders, 7, make(chan struct{}))
	w.giveUp()
	if r := c.Leave(w, new(int)); r != Ended || c.current().inLine() != 2 || w.value[0] != 0 {
		t.Errorf("result %d, with %d in line, and the waiter holds %d", r, c.current().inLine(), w.value[0])
	}
}

// The wake-up would stay in the bell, and end the wait of whichever call used it next.
func TestCloseDoesNotWakeACancelledCall(t *testing.T) {
	c := newChan(0)
	w := seatCall(c, Receivers, 0, make(chan struct{}))
	w.giveUp()
	c.Close(new(error))
	if r := c.Leave(w, new(int)); r != Ended || len(w.bell.rung) != 0 {
		t.Errorf("result %d, and the bell has rung %d times", r, len(w.bell.rung))
	}
}

func TestAWaiterIsReusedHoweverItsCallEnds(t *testing.T) {
	if race.Enabled {
		t.Skip("a sync.Pool drops some of what it is given")
	}
	c, v, done, want := newChan(1), 0, make(chan struct{}), 0.0
	if synctest.Experiment {
		want = 1 // there every cancellable wait makes a channel
	}
	for name, call := range map[string]func(){
		"cancelled": func() {
			w := seatCall(c, Receivers, 0, done)
			w.giveUp()
			c.Leave(w, &v)
		},
		"with no reason to wait": func() {
			c.Offer(&v)
			c.Join(Receivers, &v, done, false)
		},
	} {
		if n := testing.AllocsPerRun(100, call); n != want {
			t.Errorf("%s: %v allocations", name, n)
		}
	}
}
