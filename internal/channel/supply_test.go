//go:build !hotq_explore

package channel

import (
	"math/bits"
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/lab/backport/synctest"
)

// regulars returns the size of the circle of b.
func regulars[T any](b *board[T]) (n int) {
	for w := b.regular; w != nil && (n == 0 || w != b.regular); w = w.after {
		n++
	}
	return n
}

func TestBusyRendezvousNeedsNoPool(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const line, rounds = 3, 100
		c := newChan(0)
		for round := range rounds {
			var got [line]int
			for i := range got {
				go c.Wait(Receivers, &got[i], nil, nil)
				synctest.Wait()
			}
			b, s := c.look()
			for i := range got {
				if round > rounds/2 && b.seat(s.front()+i).waiter.visit == 0 {
					t.Errorf("round %d: call %d is not in a regular", round, i)
				}
				v := round + i
				c.Offer(&v)
			}
			if synctest.Wait(); got != [line]int{round, round + 1, round + 2} {
				t.Fatalf("round %d: received %v", round, got)
			}
		}
	})
}

// mostAdopted returns the regulars of a Chan whose calls wait in a line of the given length, and are slow to leave.
func mostAdopted[T any](capacity, line int) int {
	c, v := new(Chan[T]), new(T)
	c.Init(capacity)
	for i := range 1000 {
		w, _ := c.Join(Receivers, v, nil, false)
		if w.Unlock(); i+1 >= line {
			c.Offer(v)
		}
	}
	return regulars(c.installed())
}

func TestRegularsAreFew(t *testing.T) {
	for _, row := range []struct{ capacity, line, flat, withPointers int }{
		{0, 1, 2, 2}, {1, 1, 1, 1}, {engine.NoLimit, 1, 0, 0},
		{1, 3, 0, 0}, {16, 3, 1, 0}, {256, 3, 5, 0}, {mostCells, 3, 5, 0}, {engine.NoLimit, 3, 0, 0},
		{0, 100, 17, 17}, {1, 100, 17, 0},
	} {
		flat, withPointers := mostAdopted[int64](row.capacity, row.line), mostAdopted[*int](row.capacity, row.line)
		if flat != row.flat || withPointers != row.withPointers {
			t.Errorf("%+v: %d and %d regulars", row, flat, withPointers)
		}
	}
}

// Sooner or later, a call on any busy Chan is preempted while it has the hold.
func TestLostHoldLeavesOneSeat(t *testing.T) {
	for name, row := range map[string]struct {
		stall func(*Chan[int])
		seats int
	}{
		"a receiver that joins": {func(c *Chan[int]) { c.Join(Receivers, new(int), nil, false) }, 1},
		"a receiver that serves a sender": {func(c *Chan[int]) {
			c.OfferBatch(make([]int, c.Cap()))
			seatCall(c, Senders, 0, nil)
			b, s := c.look()
			b.swap(s, s|held)
		}, 1},
		"a receiver that joins behind another": {func(c *Chan[int]) {
			seatCall(c, Receivers, 0, nil)
			b, s := c.look()
			b.swap(s, s|held|joining)
		}, fewSeats},
	} {
		c := newChan(2)
		row.stall(c)
		c.freeze(c.look())
		if b := c.installed(); b.seatCount() != row.seats || (b.openings > 0) != (row.seats == 1) {
			t.Errorf("%s: %d seats, want %d; %d openings", name, b.seatCount(), row.seats, b.openings)
		}
	}
}

// The seat is left just after a call has found it taken. With one seat still, that would cost a board every time.
func TestBusySeatIsOutgrownOnce(t *testing.T) {
	c := newChan(0)
	seatCall(c, Receivers, 0, nil)
	b, s := c.look()
	b.pop(s)
	b.swap(b.load(), b.load()|held|joining)
	b.vacate(s.front())
	c.outgrow(b)
	if next, s := c.look(); next.seatCount() != fewSeats || s != 0 {
		t.Errorf("%d seats, in state %#x", next.seatCount(), s)
	}
}

func TestRegularsAreFewerForLargerItems(t *testing.T) {
	for _, row := range []struct {
		capacity, line int
		want           [4]int
	}{{0, 1, [4]int{2, 2, 1, 0}}, {1, 1, [4]int{1, 1, 1, 0}}, {0, 100, [4]int{17, 4, 1, 0}}} {
		if got := [4]int{
			mostAdopted[[32]byte](row.capacity, row.line), mostAdopted[[128]byte](row.capacity, row.line),
			mostAdopted[[544]byte](row.capacity, row.line), mostAdopted[[545]byte](row.capacity, row.line),
		}; got != row.want {
			t.Errorf("%+v: %v regulars", row, got)
		}
	}
}

// The last sender stays in line, while those that were moved with it are served.
func TestServedSendersOfALongLineKeepNoItem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const line = 2 * fewSeats
		c := new(Chan[*[64]byte])
		c.Init(1)
		defer c.Close(new(error))
		var sent []weak.Pointer[[64]byte]
		send := func() {
			v := new([64]byte)
			sent = append(sent, weak.Make(v))
			go c.Wait(Senders, &v, nil, nil)
			synctest.Wait()
		}
		for i := range 200 {
			if send(); i >= line {
				c.Poll(new(*[64]byte))
			}
		}
		for c.freeze(c.look()); c.current().inLine() > 1; {
			c.Poll(new(*[64]byte))
		}
		synctest.Wait()
		runtime.GC()
		for i, p := range sent[:len(sent)-2] {
			if p.Value() != nil {
				t.Errorf("item %d is still alive", i)
			}
		}
	})
}

// A stalled holder may yet read the first sender's item. The other waiters can go back to the pool.
func TestOnlyTheFirstSenderIsLostWithItsBoard(t *testing.T) {
	c := newChan(1)
	c.Offer(new(int))
	var line [fewSeats]*Waiter[int]
	for i := range line {
		line[i], _ = c.Join(Senders, new(int), nil, false)
		line[i].Unlock()
	}
	c.freeze(c.look())
	for i, w := range line {
		if w.moved.Load() != (i == 0) {
			t.Errorf("sender %d: moved is %t", i, w.moved.Load())
		}
	}
}

// These are where most Chans end up that stay busy.
func TestSmallestChanStaysSmallOnASecondBoard(t *testing.T) {
	const samples = 4096 // they drown a stray allocation
	kept := make([]any, 0, 5*samples)
	weigh := func(build func()) uint64 {
		return allocated(func() {
			for range samples {
				build()
			}
		}) / samples &^ 7
	}
	builtin := weigh(func() { kept = append(kept, make(chan int, 1)) })
	for name, replace := range map[string]func(*Chan[int]){
		"after a lost hold": func(c *Chan[int]) { c.freeze(c.look()) },
		"with a short line and a post": func(c *Chan[int]) {
			c.post.Store(new(post))
			needSecondSeat(c)
		},
	} {
		ours := weigh(func() {
			c := newChan(1)
			replace(c)
			if kept = append(kept, c); c.installed().openings > 0 {
				kept = append(kept, new(Waiter[int]))
			}
		})
		if ours > 3*builtin {
			t.Errorf("%s: %d bytes, where a channel has %d", name, ours, builtin)
		}
	}
	runtime.KeepAlive(kept)
}

// needSecondSeat does to an idle Chan what a call does that finds the only seat taken.
func needSecondSeat(c *Chan[int]) {
	b, s := c.look()
	b.swap(s, s|held|joining)
	c.outgrow(b)
}

func TestShortLineIsPartOfItsBoard(t *testing.T) {
	var c *Chan[int]
	if n := testing.AllocsPerRun(100, func() { c = newChan(0); needSecondSeat(c) }); n != 2 || c.installed().seatCount() != fewSeats {
		t.Errorf("%v allocations for a Chan with %d seats", n, c.installed().seatCount())
	}
}

// fittingRegulars returns how many the smallest buffered Chan has room for on a second board.
func fittingRegulars() int {
	if bits.UintSize == 32 || go124 {
		return 0
	}
	return 1
}

func TestSmallestChanKeepsAPostOrARegular(t *testing.T) {
	for p, want := range map[*post]int{new(post): 0, nil: fittingRegulars()} {
		c := newChan(1)
		c.post.Store(p)
		if c.freeze(c.look()); int(c.installed().openings) != want {
			t.Errorf("%d openings, want %d", c.installed().openings, want)
		}
	}
}

// The second sender is still in line, and its circle leads to the first.
func TestRegularOfAnOldBoardKeepsNoItem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, item := newChan(0), 7
		defer c.Close(new(error))
		send := func() {
			go c.Wait(Senders, &item, nil, nil)
			synctest.Wait()
		}
		for send(); regulars(c.installed()) < 2; c.Poll(new(int)) {
			send()
		}
		send()
		b, s := c.look()
		first := b.seat(s.front()).waiter
		c.freeze(b, s)
		c.Poll(new(int))
		if synctest.Wait(); first.visit == 0 || first.value[0] != 0 {
			t.Errorf("a waiter on visit %d holds %d", first.visit, first.value[0])
		}
	})
}

func TestWaiterForgetsItsAudience(t *testing.T) {
	c := newChan(0)
	ready := c.SendReady()
	w, _ := c.Join(Receivers, new(int), nil, false)
	w.Unlock()
	select {
	case <-ready:
	default:
		t.Error("the watcher was not told")
	}
	if w.bell.audience != nil {
		t.Error("the waiter still points to the watchers")
	}
}

// A volunteer makes the post, and then finds that the line has emptied. So nothing else replaces the board.
func TestPostTakesThePlaceOfARegular(t *testing.T) {
	c := newChan(1)
	c.freeze(c.look())
	b := c.installed()
	if b.adopt(c.hire(nil, false), mostSeats); regulars(b) != fittingRegulars() {
		t.Fatalf("a second board took %d regulars", regulars(b))
	}
	c.Offer(new(int))
	c.keepWatch()
	if b = c.installed(); b.regular != nil || b.openings != 0 || c.Len() != 1 {
		t.Errorf("a regular: %t; %d openings; %d items", b.regular != nil, b.openings, c.Len())
	}
}

// The volunteer finds the second board in use. Each row returns what its calls have left to do, which yields the items.
func TestPostIsMadeBesideOtherCalls(t *testing.T) {
	drain := func(c *Chan[int]) []int {
		got := make([]int, 3)
		n, _ := c.PollBatch(got)
		return got[:n]
	}
	one, two := 1, 2
	for name, begin := range map[string]func(*Chan[int]) func() []int{
		"a parked sender": func(c *Chan[int]) func() []int {
			c.Offer(&one)
			seatCall(c, Senders, two, nil)
			return func() []int { return drain(c) }
		},
		"a parked receiver": func(c *Chan[int]) func() []int {
			w := seatCall(c, Receivers, 0, nil)
			return func() []int {
				c.OfferBatch([]int{one, two})
				return append(w.value[:], drain(c)...)
			}
		},
		"a stalled reader": func(c *Chan[int]) func() []int {
			c.Offer(&one)
			b, s := c.look()
			ring, next := b.cells(), s.plus(-1).withFirst(1)
			b.swap(s, next|held)
			return func() []int {
				var got int
				c.Offer(&two)
				b.read(ring, s, next, &got)
				return append([]int{got}, drain(c)...)
			}
		},
		"a stalled writer": func(c *Chan[int]) func() []int {
			b, s := c.look()
			ring := b.cells()
			b.swap(s, s|held)
			return func() []int {
				c.Offer(&one)
				ring.at(0)[0] = two
				committed, got := b.swap(s|held, s.plus(1)), drain(c)
				if !committed {
					c.Offer(&two)
				}
				return append(got, drain(c)...)
			}
		},
		"a sender that stalls as it joins": func(c *Chan[int]) func() []int {
			c.Offer(&one)
			w, _ := c.Join(Senders, &two, nil, false)
			return func() []int {
				if w.Unlock(); w.result == Refused {
					seatCall(c, Senders, two, nil)
				}
				return drain(c)
			}
		},
	} {
		c := newChan(1)
		c.freeze(c.look())
		b, finish := c.installed(), begin(c)
		if c.keepWatch(); c.installed() == b {
			t.Errorf("%s: the board was kept", name)
		}
		if got := finish(); !slices.Equal(got, []int{one, two}) {
			t.Errorf("%s: received %v", name, got)
		}
	}
}
