//go:build hotq_explore

package explore_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/hotq/hotq/internal/lab/catalog"
	"github.com/hotq/hotq/internal/lab/explore"
	"github.com/hotq/hotq/internal/tune"
)

// eachChan runs test on each kind of Chan. It passes it those of the trials that suit the kind.
func eachChan(t *testing.T, trials []trial, test func(*testing.T, entry, []trial)) {
	where := func(keep func(trial) bool) []trial {
		return slices.DeleteFunc(slices.Clone(trials), func(c trial) bool { return !keep(c) })
	}
	for _, e := range catalog.All[uint64]() {
		if _, ok := e.New(1).(chanQueue); !ok {
			continue
		}
		cramped, _ := e.Cramped()
		t.Run(e.Name, func(t *testing.T) {
			if !e.Is(catalog.Bounded) {
				// Its senders never park.
				roomy := where(func(c trial) bool { return c.held < c.capacity })
				t.Run("tiny", func(t *testing.T) { test(t, cramped, roomy) })
				// A tiny segment seldom has a ticket on offer, so its sends miss the usual path.
				t.Run("real", func(t *testing.T) { test(t, e, roomy) })
				return
			}
			t.Run("small", func(t *testing.T) { test(t, e, trials) })
			t.Run("large", func(t *testing.T) { test(t, cramped, where(func(c trial) bool { return c.capacity > 0 })) })
			t.Run("growing", func(t *testing.T) { test(t, growing(e), trials) })
		})
	}
}

// growing returns e for a Chan that moves from its ring to segments, and posts lookouts, as early as it can.
func growing(e entry) entry {
	e = e.Tuned(func(o *tune.Options) { o.Impatient = true })
	e.Traits |= catalog.Overfills
	return e
}

var (
	// The starts of one slot. A Chan with segments has its first by then.
	vacant   = start{1, 1, 0}
	occupied = start{1, 0, 1}
	// rendezvous is the start of no slot.
	rendezvous = start{}

	protocol = []trial{
		// Waking.
		{start{1, 0, 0}, "ss rr"},
		{vacant, "sss rrr"},
		{vacant, "r r ss"},
		{occupied, "s s rr"},
		{occupied, "s 0r 0r"},
		{vacant, "r d e"},
		{vacant, "r e e"},
		{vacant, "r ee e"},
		{occupied, "s e d"},
		{vacant, "SS RR"},
		{start{2, 1, 0}, "r r S"},
		{start{2, 1, 2}, "s s R"},
		{rendezvous, "sr rs"},
		{rendezvous, "s s rr"},
		{rendezvous, "r r S"},
		{rendezvous, "s r e d"},
		{rendezvous, "S RR"},
		// With a lookout, which benches the first call in a line of two.
		{rendezvous, "r 0r 1r 1ss"},
		{rendezvous, "s 0s 1s 1rr"},
		{occupied, "s 0s 1s 1dd"},
		{vacant, "kr 0r 1r 1exc"},
		{rendezvous, "r 0r 1r 2r 2e 2e"},
		// Closing.
		{start{1, 0, 0}, "s r c"},
		{vacant, "ec dd"},
		{occupied, "d cd"},
		{occupied, "e cd"},
		{vacant, "r r c"},
		{occupied, "s s c"},
		{occupied, "s 0d 0c"},
		{occupied, "se rr c"},
		{start{2, 1, 1}, "S RR c"},
		{vacant, "ce cr"},
		{vacant, "Ce Cd"},
		{rendezvous, "s r c"},
		{rendezvous, "s 0ce 0cd"},
		// Cancelling.
		{vacant, "kr s x"},
		{occupied, "ks r x"},
		{occupied, "ks 0dd 0xe"},
		{vacant, "kr r xs"},
		{occupied, "ks s xr"},
		{vacant, "kS kR x"},
		{vacant, "kr x c"},
		{rendezvous, "ks kr x"},
		{rendezvous, "s 0ks 1s 2xdd"},
		// Selecting.
		{vacant, "vv ww"},
		{vacant, "v v ss"},
		{occupied, "w w rr"},
		{vacant, "v r S"},
		{occupied, "w s RR"},
		{vacant, "v e c"},
		{occupied, "w d c"},
		{vacant, "kv v xs"},
		{rendezvous, "vv ss"},
		{rendezvous, "ww rr"},
		// Evicting.
		{vacant, "r ff"},
		{occupied, "s 0f 0d"},
		{occupied, "f d c"},
		{occupied, "ff rr"},
		{rendezvous, "r ff"},
		// Collecting.
		{start{4, 0, 0}, "B sss"},
		{start{4, 0, 1}, "B ss t"},
		{start{4, 0, 1}, "B B Sc"},
		{start{4, 0, 1}, "kB s x"},
		{vacant, "B sss"},
		{rendezvous, "B ss t"},
	}

	// In these, the line is so long that the last call to leave it frees its seats.
	longLine = []trial{
		{start{2, 1, 0}, "r 0r 1r 2r 3rd 4eeeeeeed"},
		{occupied, "s 0s 1s 2s 3se 4ddddddde"},
		{occupied, "s 0s 1s 2ks 3s 4dddxdd"},
	}

	// In these, goroutines queue up in the order of their numbers, and there is
	// just enough on the other side if they are served in that order.
	inLine = []trial{
		{occupied, "s 0e 0r"},
		{occupied, "s 0s 0rr"},
		{occupied, "s 0S 0rrr"},
		{occupied, "s 0w 0rr"},
		{occupied, "s 0s 1s 1rrr"},
		{occupied, "s 0ks 1s 2xrrr"},
		{vacant, "r 0d 0s"},
		{vacant, "r 0r 0ss"},
		{start{2, 1, 0}, "r 0R 0S"},
		{vacant, "r 0v 0ss"},
		{vacant, "r 0r 1r 1sss"},
		{vacant, "r 0kr 1r 2xsss"},
		{rendezvous, "r 0r 1ee"},
		{rendezvous, "s 0s 1dd"},
	}

	// In these, try-calls run beside calls that park and that serve parked ones.
	beside = []trial{
		{vacant, "r eded"},
		{vacant, "r 0e 0eded"},
		{occupied, "s dede"},
		{occupied, "s 0d 0ddee"},
		{start{2, 1, 2}, "s 0s 1d 1ddeed"},
		{start{2, 1, 2}, "ks 0d 0xddee"},
		{occupied, "s 0d 0ff"},
		{vacant, "r 0c 0ed"},
		{occupied, "s 0c 0edd"},
		{rendezvous, "s 0s 1d 1d"},
		{rendezvous, "r 0r 1e 1e"},
	}
)

func TestExploreChanProtocol(t *testing.T) { eachChan(t, protocol, exploreProtocol) }

// At the full bounds, this alone takes over an hour.
func TestExploreChanLongLine(t *testing.T) { eachChan(t, longLine, exploreProtocol) }

func exploreProtocol(t *testing.T, e entry, trials []trial) {
	var y tally
	for _, c := range trials {
		j := new(judge)
		y.deepen(t, c.String(), depth{upTo(sized(1, 2)), sized(1e7, 3e7)}, func(r *explore.Run) { playChan(r, e, c, j, false) })
	}
	y.log(t)
}

func TestExploreChanOrder(t *testing.T) {
	eachChan(t, inLine, func(t *testing.T, e entry, trials []trial) {
		var y tally
		for _, c := range trials {
			j := new(judge)
			y.deepen(t, c.String(), depth{upTo(sized(1, 2)), sized(5e6, 1e7)}, func(r *explore.Run) {
				if got := playChan(r, e, c, j, true); !slices.IsSorted(got) {
					r.Failf("%w: served out of turn: %v", errProtocol, got)
				}
			})
		}
		y.log(t)
	})
}

// Two receivers serve the parked senders at once. Whichever stalls, each must get the items in order.
func TestExploreChanServesInOrder(t *testing.T) {
	trials := []trial{{start{2, 0, 2}, "s 0s 1r 1rrr"}, {occupied, "s 0s 1r 1rer"}, {start{2, 0, 2}, "s 0r 0rerr"}}
	eachChan(t, trials, func(t *testing.T, e entry, trials []trial) {
		var y tally
		for _, c := range trials {
			j := new(judge)
			y.deepen(t, c.String(), depth{upTo(sized(1, 2)), 1e7}, func(r *explore.Run) {
				// The first receiver has one item. The second one's, and the rest, follow it.
				if got := playChan(r, e, c, j, false); !slices.IsSorted(got[1:]) {
					r.Failf("%w: served out of turn: %v", errProtocol, got)
				}
			})
		}
	})
}

// The third call is the lookout, and its shift ends as the first is benched. Each call must return without a Close.
func TestExploreChanBench(t *testing.T) {
	eachChan(t, []trial{{rendezvous, "r 0r 1r 1sss"}, {rendezvous, "s 0s 1s 1rrr"}}, func(t *testing.T, e entry, trials []trial) {
		var y tally
		for _, c := range trials {
			j := new(judge)
			y.deepen(t, c.String(), depth{upTo(2), 0}, func(r *explore.Run) { playChan(r, e, c, j, true) })
		}
	})
}

// TestStallFrozenChan checks that try-calls finish, with true results, whichever call is frozen.
func TestStallFrozenChan(t *testing.T) {
	eachChan(t, beside, func(t *testing.T, e entry, trials []trial) {
		var y tally
		for _, c := range trials {
			j := new(judge)
			y.deepen(t, c.String(), depth{explore.Exhaustive{Freeze: true}, 5e6}, func(r *explore.Run) { playChan(r, e, c, j, false) })
		}
		y.log(t)
	})
}

func TestExploreChanRandom(t *testing.T) {
	eachChan(t, nil, func(t *testing.T, e entry, _ []trial) {
		stats := explore.Check(t, explore.Random{Seeds: seeds(10_000)}, func(r *explore.Run) {
			c := randomTrial(r, mostGoroutines, func(_, most int) string { return draw(r, "ssssSSeewwfrrrrRRddvvBkkkxxtcC", most) })
			if e.Is(catalog.Bounded) && !strings.HasSuffix(t.Name(), "/large") && r.Choose(3) == 0 {
				c.start = rendezvous
			}
			playChan(r, e, c, new(judge), false)
		})
		t.Logf("total: %d schedules, %d steps", stats.Schedules, stats.Steps)
	})
}

// Five parked calls fill the explorer's tiny pages. Any calls at all then run beside them, and take each other's holds away.
func TestExploreChanPages(t *testing.T) {
	eachChan(t, nil, func(t *testing.T, e entry, _ []trial) {
		stats := explore.Check(t, explore.Random{Seeds: seeds(10_000)}, func(r *explore.Run) {
			c, call, menu := trial{start: vacant}, "r", "rrrRdsseeefSkxc"
			if e.Is(catalog.Bounded) && r.Choose(3) > 0 {
				c.start, call, menu = occupied, "s", "sssSefrrdddRkxc"
			}
			if e.Is(catalog.Bounded) && !strings.HasSuffix(t.Name(), "/large") && r.Choose(3) == 0 {
				c.start = rendezvous
			}
			for _, after := range []string{"", " 0", " 1", " 2", " 3"} {
				c.program += after + "k"[:r.Choose(2)] + call
			}
			for range 3 {
				c.program += " 4" + draw(r, menu, 4)
			}
			playChan(r, e, c, new(judge), false)
		})
		t.Logf("total: %d schedules, %d steps", stats.Schedules, stats.Steps)
	})
}
