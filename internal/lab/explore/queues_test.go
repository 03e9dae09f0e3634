//go:build hotq_explore

package explore_test

import (
	"flag"
	"math"
	"os"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/hotq/hotq/internal/lab/catalog"
	"github.com/hotq/hotq/internal/lab/explore"
	"github.com/hotq/hotq/internal/tune"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first seed of the random searches")
	effort    = flag.Uint64("effort", 1, "multiplies the number of random schedules")
)

func TestMain(m *testing.M) {
	// Each run builds a queue and drops it, on a heap that is otherwise tiny.
	debug.SetGCPercent(800)
	os.Exit(m.Run())
}

// sized picks an amount of work.
func sized[T any](short, full T) T {
	if testing.Short() {
		return short
	}
	return full
}

// seeds returns n seeds under -short, and ten times as many otherwise.
func seeds(n uint64) explore.Seeds {
	return explore.Seeds{First: *firstSeed, Count: sized(n, 10*n) * *effort}
}

// eachQueue runs test on every queue, with tiny segments. A queue that has a slow
// path is run both with and without patience, and a Chan with each kind of buffer.
func eachQueue(t *testing.T, test func(*testing.T, entry)) {
	for _, e := range catalog.All[uint64]() {
		t.Run(e.Name, func(t *testing.T) {
			cramped, _ := e.Cramped()
			if e.Is(catalog.Rendezvous) {
				t.Run("small", func(t *testing.T) { test(t, e) })
				t.Run("large", func(t *testing.T) { test(t, cramped) })
				t.Run("growing", func(t *testing.T) { test(t, growing(e)) })
				return
			}
			if !e.Is(catalog.Patient) {
				test(t, cramped)
				return
			}
			t.Run("impatient", func(t *testing.T) { test(t, cramped) })
			t.Run("patient", func(t *testing.T) { test(t, e.Tuned(func(o *tune.Options) { o.Tiny = true })) })
		})
	}
}

// tally runs searches as subtests, and adds up what they did.
type tally struct {
	explore.Stats
	reached [mostPreemptions + 1]int // the number of cases that stopped at each bound
}

const mostPreemptions = 5

// depth says how many preemptions to allow: always Preemptions, and one more for
// as long as the next round should cost no more than the budget.
type depth struct {
	explore.Exhaustive
	budget float64 // in steps, which unlike time are the same on every machine
}

// cost counts building and checking a queue as a fixed number of steps.
func cost(s explore.Stats) float64 {
	const perSchedule = 200
	return float64(s.Steps) + perSchedule*float64(s.Schedules)
}

// deepen searches with no preemptions, then one and so on, so that a fault shows
// in its simplest form.
func (y *tally) deepen(t *testing.T, name string, d depth, scenario func(*explore.Run)) {
	t.Helper()
	passed := t.Run(name, func(t *testing.T) {
		s := d.Exhaustive
		s.Preemptions = 0
		stats := explore.Check(t, s, scenario)
		const firstGrowth = 50
		for growth := float64(firstGrowth); s.Preemptions < d.Preemptions || s.Preemptions < mostPreemptions && cost(stats)*growth <= d.budget; {
			s.Preemptions++
			before := stats
			stats = explore.Check(t, s, scenario)
			growth = cost(stats) / cost(before)
		}
		t.Logf("%d schedules with up to %d preemptions", stats.Schedules, s.Preemptions)
		y.Add(stats)
		y.reached[s.Preemptions]++
	})
	if !passed {
		t.FailNow() // one fault fails most cases, and one trace is enough
	}
}

// trials deepens each of the trials that e allows.
func (y *tally) trials(t *testing.T, e entry, trials []trial, d depth) {
	t.Helper()
	for _, c := range trials {
		if allows(e, c.program) {
			y.deepen(t, c.String(), d, c.scenario(e))
		}
	}
	y.log(t)
}

func (y *tally) log(t *testing.T) {
	t.Helper()
	t.Logf("total: %d schedules, %d steps; cases by preemption bound, from 0: %v", y.Schedules, y.Steps, y.reached)
}

// upTo returns the search with that many preemptions and one delayed store.
func upTo(preemptions int) explore.Exhaustive {
	return explore.Exhaustive{Preemptions: preemptions, Delays: 1}
}

// small is the races that every queue is searched most deeply for.
var small = []trial{
	{start{1, 0, 0}, "ee dd"},
	{start{1, 0, 0}, "ed ed"},
	{start{1, 3, 1}, "de de"},
	{start{1, 1, 1}, "ee dd"},
	{start{2, 1, 0}, "eed de"},
	{start{2, 3, 1}, "ee dd"},
	{start{2, 4, 2}, "dd de"},
	{start{2, 0, 0}, "e e d"},
	{start{2, 3, 1}, "e d d"},
	{start{2, 1, 1}, "ed ll"},

	{start{2, 1, 0}, "EE DD"},
	{start{2, 0, 0}, "ED Ed"},
	{start{2, 3, 2}, "D d E"},
	{start{3, 0, 0}, "T dd"},
	{start{4, 0, 0}, "T edd"},
	{start{1, 0, 1}, "ff dd"},
	{start{2, 0, 1}, "e f dd"},
	{start{2, 1, 2}, "f f d"},
	{start{2, 1, 1}, "fd ED"},

	{start{2, 1, 1}, "ter tdr"},
	{start{2, 3, 1}, "ed tdrter"},
}

func TestExploreSmall(t *testing.T) {
	eachQueue(t, func(t *testing.T, e entry) {
		new(tally).trials(t, e, small, depth{upTo(2), sized(1e6, 1e7)})
	})
}

// Calls of one kind that race for the same item or slot, with a larger budget.
func TestExploreDeep(t *testing.T) {
	deep := []trial{{start{2, 0, 2}, "d d"}, {start{2, 1, 1}, "d d"}, {start{1, 0, 0}, "e e e"}}
	eachQueue(t, func(t *testing.T, e entry) {
		new(tally).trials(t, e, deep, depth{upTo(2), sized(8e6, 1e8)})
	})
}

// sweep returns every program of two goroutines with two single calls each, and
// of three with one each, from every fill of a new and a lapped queue of one or
// two slots.
func sweep(e entry) (trials []trial) {
	programs := []string{"e e e", "e e d", "e d d", "d d d"}
	words := []string{"ee", "ed", "de", "dd"}
	for i, first := range words {
		for _, second := range words[i:] {
			programs = append(programs, first+" "+second)
		}
	}
	for capacity := 1; capacity <= 2; capacity++ {
		if capacity == 1 && !e.Is(catalog.Bounded) {
			continue // the same queue as the next
		}
		for _, passed := range []int{0, 2*capacity + 1} {
			for held := range capacity + 1 {
				for _, program := range programs {
					trials = append(trials, trial{start{capacity, passed, held}, program})
				}
			}
		}
	}
	return trials
}

func TestExploreSweep(t *testing.T) {
	eachQueue(t, func(t *testing.T, e entry) {
		new(tally).trials(t, e, sweep(e), depth{upTo(sized(1, 2)), 0})
	})
}

// long is programs with time for a stalled goroutine to be lapped, or to see its
// node come back into use.
var long = []trial{
	{start{1, 1, 0}, "ed ed de"},
	{start{2, 3, 1}, "ee dd de"},
	{start{1, 0, 1}, "dede eded"},
	{start{2, 2, 1}, "d dedeeded"},
	{start{2, 2, 1}, "e ededdede"},
	{start{2, 0, 0}, "e edededed e"},
	{start{2, 1, 1}, "eeee dddd"},
	{start{2, 1, 1}, "Ef Dd ED"},
	{start{4, 0, 0}, "T ed dd"},
	{start{2, 2, 2}, "ffff dedede"},
	{start{6, 0, 6}, "dddddd ded"},
	{start{4, 0, 0}, "E eeedeee"}, // a stalled batch takes up room, loses it, and is refused
}

func TestExploreLong(t *testing.T) {
	eachQueue(t, func(t *testing.T, e entry) {
		new(tally).trials(t, e, long, depth{upTo(1), sized(1e6, 3e7)})
	})
}

// A ring that does not wait for a stalled dequeuer must pass over its entry a lap
// later, while that lap's enqueuer may be stalled too.
func TestExplorePassedEntry(t *testing.T) {
	eachQueue(t, func(t *testing.T, e entry) {
		if !e.Is(catalog.Bounded) || e.Is(catalog.OneConsumer) || e.Progress == catalog.Blocking {
			t.Skip("not a lock-free ring for many consumers")
		}
		new(tally).trials(t, e, []trial{{start{2, 0, 1}, "d ededede d"}}, depth{upTo(sized(1, 2)), 5e7})
	})
}

// The root queues start a segment's next life in place if they find it empty at its end. Tiny
// segments have one cell or three, so after three items either kind is there.
func TestExploreLap(t *testing.T) {
	laps := []trial{
		{start{1, 3, 0}, "ee de"},
		{start{1, 3, 0}, "e e d"},
		{start{2, 3, 0}, "ed ed"},
		{start{2, 3, 0}, "eee dl"},
		{start{2, 3, 0}, "E ED"},
		{start{2, 2, 1}, "de ed"},
		{start{1, 3, 0}, "ff fd"},
		{start{1, 3, 0}, "e edededed"},
	}
	for _, e := range catalog.All[uint64]() {
		if !strings.HasPrefix(e.Name, "hotq.") {
			continue
		}
		if e.Is(catalog.Rendezvous) {
			e.Traits |= catalog.Overfills // as a Chan does whenever it has segments
		}
		for name, o := range map[string]tune.Options{
			"looking":  {Tiny: true},
			"hasty":    {Tiny: true, Hasty: true},
			"wrapping": {Tiny: true, Origin: math.MaxUint64 - 1},
		} {
			t.Run(e.Name+"/"+name, func(t *testing.T) {
				new(tally).trials(t, e.Tuned(func(to *tune.Options) { *to = o }), laps, depth{upTo(2), sized(1e6, 1e7)})
			})
		}
	}
}

const mostGoroutines = 6

// randomStart draws a start with up to the given number of slots.
func randomStart(r *explore.Run, slots int) start {
	const mostLaps = 4
	capacity := 1 + r.Choose(slots)
	return start{capacity, r.Choose(mostLaps * capacity), r.Choose(capacity + 1)}
}

// randomTrial draws a program, often with more goroutines than slots.
func randomTrial(r *explore.Run, goroutines int, word func(id, mostCalls int) string) trial {
	const mostSlots, mostCalls = 3, 18
	words := make([]string, 2+r.Choose(goroutines-1))
	for id := range words {
		words[id] = word(id, mostCalls/len(words))
	}
	return trial{randomStart(r, mostSlots), strings.Join(words, " ")}
}

// crowd returns n, or 2 if e has only one goroutine on each side.
func crowd(e entry, n int) int {
	if e.Is(catalog.OneProducer) && e.Is(catalog.OneConsumer) {
		return 2
	}
	return n
}

// draw returns from one to most letters of menu.
func draw(r *explore.Run, menu string, most int) string {
	word := make([]byte, 1+r.Choose(most))
	for i := range word {
		word[i] = menu[r.Choose(len(menu))]
	}
	return string(word)
}

// role returns the letters of menu that goroutine id may use. Goroutine 0 is the
// one consumer, and goroutine 1 the one producer.
func role(e entry, id int, menu, has string) string {
	return strings.Map(func(letter rune) rune {
		if !strings.ContainsRune(has, letter) ||
			e.Is(catalog.OneConsumer) && id != 0 && strings.ContainsRune(consuming, letter) ||
			e.Is(catalog.OneProducer) && id != 1 && strings.ContainsRune(producing, letter) {
			return -1
		}
		return letter
	}, menu)
}

// randomScenario plays a different program of the given calls in each run, half of them with the
// counters about to wrap.
func randomScenario(e entry, has string) func(*explore.Run) {
	variants := []entry{e, e.Tuned(func(o *tune.Options) { o.Origin = math.MaxUint64 })}
	return func(r *explore.Run) {
		c := randomTrial(r, crowd(e, mostGoroutines), func(id, most int) string {
			// Releasing a handle is always followed by taking another.
			return strings.ReplaceAll(draw(r, role(e, id, "eeedddEDTflr", has), most), "r", "rt")
		})
		play(r, variants[r.Choose(len(variants))], c, new(judge))
	}
}

func TestExploreRandom(t *testing.T) {
	eachQueue(t, func(t *testing.T, e entry) {
		stats := explore.Check(t, explore.Random{Seeds: seeds(3000)}, randomScenario(e, letters(e)))
		t.Logf("total: %d schedules, %d steps", stats.Schedules, stats.Steps)
	})
}
