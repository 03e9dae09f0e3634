//go:build !hotq_explore

package channel

import (
	"reflect"
	"sync"
	"testing"
	"unsafe"

	"github.com/hotq/hotq/internal/lab/backport/synctest"
	"github.com/hotq/hotq/internal/race"
	"github.com/hotq/hotq/internal/word"
)

// If a new Go fails this, very long lines are a little slower there, and nothing else.
func TestSleepOffsetFindsTheSleeper(t *testing.T) {
	if race.Enabled {
		t.Skip("the detector's builds never read it")
	}
	synctest.Test(t, func(t *testing.T) {
		cond := sync.NewCond(new(sync.Mutex))
		record := (*unsafe.Pointer)(unsafe.Add(unsafe.Pointer(cond), sleepOffset))
		before := *record
		cond.L.Lock()
		go cond.Wait()
		synctest.Wait()
		during := *record
		if cond.Signal(); before != nil || during == nil || *record != nil {
			t.Errorf("the word went from %p to %p to %p", before, during, *record)
		}
	})
}

func TestAnotherCondIsReadAtItsLocker(t *testing.T) {
	for _, cond := range []reflect.Type{
		reflect.TypeFor[struct{}](),
		reflect.TypeFor[struct{ a, notify int }](),
		reflect.TypeFor[struct{ a, notify struct{ tail unsafe.Pointer } }](),
		reflect.TypeFor[struct{ a, notify struct{ head int } }](),
	} {
		if got := findSleep(cond); got != unsafe.Offsetof(sync.Cond{}.L) {
			t.Errorf("%v: offset %d", cond, got)
		}
	}
}

// A batch chains waiters through next, so one that went to the pool with it set would wake a stranger.
func TestScoutedCallLearnsOfTheNextAndForgetsIt(t *testing.T) {
	for _, o := range []struct {
		name     string
		capacity int
		side     Side
		serve    func(*Chan[int])
	}{
		{"send", 0, Receivers, func(c *Chan[int]) { c.Offer(new(int)) }},
		{"receive", 0, Senders, func(c *Chan[int]) { c.Poll(new(int)) }},
		{"receive from a ring", 1, Senders, func(c *Chan[int]) { c.Poll(new(int)) }},
		{"receive from a queue", mostCells, Senders, func(c *Chan[int]) { c.Poll(new(int)) }},
		{"close", 0, Receivers, func(c *Chan[int]) { c.Close(new(error)) }},
	} {
		c := newChan(o.capacity)
		if o.side == Senders {
			c.OfferBatch(make([]int, o.capacity))
		}
		line := make([]*Waiter[int], deep+1)
		for i := range line {
			line[i] = seatCall(c, o.side, i, nil)
			line[i].note = uint64(i)
		}
		eras.era.Add(1)
		c.trimming.Store(awaitingCollection) // so that only next sends it the rare way out
		o.serve(c)
		o.serve(c)
		first, second := line[0], line[1]
		if told := first.next == &second.sleeper && first.note == 1; told != word.Fused() || second.next != nil {
			t.Errorf("%s: the first was told: %t; the second, in a shorter line: %t", o.name, told, second.next != nil)
		}
		if c.Leave(first, new(int)); first.next != nil {
			t.Errorf("%s: a waiter left with next set", o.name)
		}
	}
}
