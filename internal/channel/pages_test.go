//go:build !hotq_explore

package channel

import (
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/tune"
)

// pagedAt returns a rendezvous whose line is empty, has pages, and starts at the given position.
func pagedAt(front int) *Chan[int] {
	c, b := newChan(0), new(board[int])
	b.addSeats(2 * flatSeats)
	b.word.Store(uint64(front) << frontShift)
	b.provide(front)
	c.board.Store(b)
	c.trimming.Store(awaitingCollection) // only the test trims it
	return c
}

// A line of senders swells and drains, while calls stall at each point at which they have a seat to use, and go on much later.
func TestPagedLineOutlivesStalledCalls(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 0))
		c := pagedAt(positionMask - r.IntN(8*flatSeats))
		var line []*Waiter[int]
		var stalled []func()
		sent, longest := 0, 0
		for step := range 6000 {
			b, s := c.look()
			swelling := step/750%2 == 0
			switch n := r.IntN(100); {
			case n < 2 && b.hasSeat(s.back()): // as it joins
				b.swap(s, s|held|joining)
				c.freeze(b, s|held|joining)
				stalled = append(stalled, func() { b.seat(s.back()).waiter = new(Waiter[int]) })
			case n < 4 && len(line) > 0: // before it looks at the front
				front := line[0]
				b.swap(s, s|held)
				c.freeze(b, s|held)
				stalled = append(stalled, func() {
					if b.seat(s.front()).waiter != front {
						t.Fatalf("seed %d: a stalled holder found another call in front", seed)
					}
				})
			case n < 6 && len(line) > 0: // before it vacates a seat
				front := line[0]
				b.pop(s)
				line = line[1:]
				stalled = append(stalled, func() {
					if b.vacate(s.front()) != front {
						t.Fatalf("seed %d: a stalled call served another than it took out of line", seed)
					}
				})
			case n < 11 && len(stalled) > 0:
				i := r.IntN(len(stalled))
				stalled[i]()
				stalled = slices.Delete(stalled, i, i+1)
			case len(line) == 0 || n < 80 == swelling:
				sent++
				line = append(line, seatCall(c, Senders, sent, nil))
			default:
				var got int
				if want := line[0].value[0]; c.Poll(&got) != Done || got != want {
					t.Fatalf("seed %d, step %d: received %d, want %d", seed, step, got, want)
				}
				line = line[1:]
			}
			if longest = max(longest, len(line)); c.current().inLine() != len(line) {
				t.Fatalf("seed %d, step %d: %d calls are in line, want %d", seed, step, c.current().inLine(), len(line))
			}
		}
		if seats := c.installed().seatCount(); longest <= 2*flatSeats || seats > 4*longest {
			t.Errorf("seed %d: %d seats for at most %d calls", seed, seats, longest)
		}
	}
}

// Each call that finds a board frozen may build the next, so that must be cheap however long the line is.
func TestLongLineIsNotCopied(t *testing.T) {
	const line = 15_000
	c := pagedAt(7)
	for range line {
		seatCall(c, Receivers, 0, nil)
	}
	turn := func() {
		for range c.installed().seatCount() {
			b, s := c.look()
			b.pop(s)
			w := b.vacate(s.front())
			if !c.join(w) {
				t.Fatal("a receiver need not wait")
			}
			w.Unlock()
		}
	}
	turn()
	b, s := c.look()
	if n := allocated(func() { c.freeze(b, s) }); n > line || c.installed() == b {
		t.Errorf("the next board took %d bytes for %d calls", n, line)
	}
	missing := 0
	for at := 0; at < b.seatCount(); at += pageSeats {
		if *c.installed().entry(at) == nil {
			missing++
		}
	}
	if b = c.installed(); missing > 1 {
		t.Errorf("%d pages were dropped", missing)
	}
	if turn(); c.installed() != b {
		t.Error("a seat was not free when its turn came")
	}
}

// No collection comes, and the calls in front stay parked.
func TestPagedLineShedsCancelledCalls(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	const live = 3 * flatSeats
	c, done := pagedAt(0), make(chan struct{})
	var line []*Waiter[int]
	for i := range 100 * live {
		if w := seatCall(c, Receivers, 0, done); i < live || i%(10*live) == 0 {
			line = append(line, w)
		} else {
			w.giveUp()
			c.Leave(w, new(int))
		}
	}
	b, s := c.look()
	if b.seatCount() > 8*len(line) {
		t.Errorf("%d seats for %d calls", b.seatCount(), len(line))
	}
	for range 2 { // the first may find enough cancelled calls to pay for a copy
		b, s = c.look()
		c.freeze(b, s)
	}
	if !c.sharesPages(b, s) {
		t.Error("the line was copied twice running")
	}
	for i, w := range line {
		if c.Offer(&i) != Done || w.value[0] != i {
			t.Fatalf("receiver %d got %d", i, w.value[0])
		}
	}
}

// One helper finds few calls cancelled and another finds most. If they acted on that, the second
// would read pages that the first one's board writes.
func TestHelpersAgreeOnThePages(t *testing.T) {
	for _, counts := range [][2]uint32{{0, flatSeats}, {flatSeats, 0}} {
		c := pagedAt(0)
		for range flatSeats {
			seatCall(c, Receivers, 0, nil)
		}
		b, s := c.look()
		for _, stranded := range counts {
			if c.stranded.Store(stranded); c.sharesPages(b, s) != (counts[0] == 0) {
				t.Errorf("with %v cancelled: the helper that saw %d did otherwise than the first should", counts, stranded)
			}
		}
	}
}

// A helper stalls, and goes on once calls have cancelled on the next board.
func TestLateHelperLeavesTheCountOfCancelledCalls(t *testing.T) {
	c := pagedAt(0)
	b, s := c.look()
	b.decide(copyCalls)
	c.freeze(b, s)
	c.stranded.Store(100)
	if c.sharesPages(b, s); c.stranded.Load() != 100 {
		t.Error("the count was lost")
	}
}

func TestLargeDirectoryOfAnEmptyLineIsDropped(t *testing.T) {
	for pages, want := range map[int]int{manyPages: manyPages * pageSeats, 2 * manyPages: 1} {
		c := newChan(0)
		b, s := c.look()
		b.addSeats(pages * pageSeats)
		c.trimming.Store(awaitingCollection)
		if c.freeze(b, s); c.installed().seatCount() != want {
			t.Errorf("after %d pages: %d seats, want %d", pages, c.installed().seatCount(), want)
		}
	}
}

// The line starts from 0 on a board with a new queue, so pages that were marked for other positions are of no use.
func TestGrowingDropsThePages(t *testing.T) {
	c := newChan(large)
	b := c.installed()
	b.addSeats(2 * flatSeats)
	b.word.Store((5*flatSeats + 1) << frontShift)
	if c.grow(b); c.queue() == nil || c.installed().seatCount() > 1 {
		t.Errorf("%d seats; it has a queue: %t", c.installed().seatCount(), c.queue() != nil)
	}
}

// A receiver stalls once it has moved the front sender's item to the queue. The next board takes that sender
// out of line, so nobody will vacate its seat, which is the last in its page.
func TestSeatOfASettledSenderIsDropped(t *testing.T) {
	c := newQueued(1)
	b := c.installed()
	b.addSeats(2 * flatSeats)
	b.word.Store((pageSeats - 1) << frontShift)
	c.Offer(new(int))
	w := seatCall(c, Senders, 1, nil)
	seatCall(c, Senders, 2, nil)
	b.queue.Dequeue(new(int))
	*b.ticket, _ = b.queue.Draw(*b.ticket)
	b.ticket.Put(&w.value[0])
	s := b.load()
	b.swap(s, s|held|placed)
	c.freeze(b, s|held|placed)
	if p := *c.installed().entry(s.front()); p != nil && p[pageSeats-1].waiter == w {
		t.Error("the next board keeps the sender")
	}
	got := make([]int, 3)
	if n, _ := c.PollBatch(got); !slices.Equal(got[:n], []int{1, 2}) {
		t.Errorf("received %v", got[:n])
	}
}

// Boards are replaced as fast as may be, while hundreds of calls join, are served and give up.
func TestReplacingBesideALongLine(t *testing.T) {
	const senders = 3 * deep
	each := 60
	if testing.Short() {
		each = 5
	}
	for _, o := range []struct {
		capacity int
		tune.Options
	}{{0, tune.Options{}}, {3, tune.Options{}}, {3, tune.Options{Tiny: true}}} {
		c, gone := tune.Build(o.Options, func() *Chan[int] { return newChan(o.capacity) }), make(chan struct{})
		close(gone)
		var wg backport.WaitGroup
		for id := range senders {
			wg.Go(func() {
				for i := range each {
					v, r := i*senders+id, Ended
					if id%3 == 0 {
						r, _ = c.Wait(Senders, &v, gone, nil)
					}
					if r != Done {
						c.Wait(Senders, &v, nil, nil)
					}
				}
			})
		}
		for c.current().inLine() <= 2*deep {
			runtime.Gosched()
		}
		stop := make(chan struct{})
		wg.Go(func() {
			for ; ; runtime.Gosched() {
				select {
				case <-stop:
					return
				default:
				}
				if b, s := c.look(); !s.is(frozen) {
					c.freeze(b, s)
				}
			}
		})
		var next [senders]int
		for range each * senders {
			var v int
			if c.Wait(Receivers, &v, nil, nil); v/senders != next[v%senders] {
				t.Fatalf("%+v: sender %d's item %d came in place of %d", o, v%senders, v/senders, next[v%senders])
			}
			next[v%senders]++
			runtime.Gosched()
		}
		close(stop)
		wg.Wait()
	}
}

// One waiter stands for all the calls, which would take half a gigabyte.
func TestLineAtItsLimitPanicsAndStaysWhole(t *testing.T) {
	if testing.Short() {
		t.Skip("its seats take 64 MB")
	}
	c, joined, served := newChan(0), 0, 0
	w := c.hire(nil, false)
	w.assign(Receivers, nil)
	defer func() {
		text, _ := recover().(string)
		for c.Offer(new(int)) == Done {
			served++
		}
		if !strings.Contains(text, "4 million") || joined != mostSeats || served != joined {
			t.Errorf("%d calls joined and %d were served; panic %q", joined, served, text)
		}
	}()
	for ; joined <= mostSeats && c.join(w); joined++ {
		w.Unlock()
	}
}
