//go:build hotq_explore

package sim

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hotq/hotq/internal/lab/catalog"
	"github.com/hotq/hotq/internal/lab/workload"
	"github.com/hotq/hotq/internal/lab/workload/faulty"
	"github.com/hotq/hotq/internal/pad"
	"github.com/hotq/hotq/internal/seam"
)

type entry = catalog.Entry[uint64]

func named(name string) entry {
	all := catalog.All[uint64]()
	return all[slices.IndexFunc(all, func(e entry) bool { return e.Name == name })]
}

func spec(w workload.Workload, line float64, items int) Spec {
	return Spec{Workload: w, Costs: Costs{Line: line, Locked: 7}, Capacity: 1024, Items: items, Seed: 1}
}

func mustRun(t *testing.T, e entry, s Spec) Result {
	t.Helper()
	r, err := Run(e, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// These are multiples of the floor's time for each item, and of its p99.9.
const mostTime, mostTail = 2.5, 5

// TestManyCores holds the recommended queues near the floor of one fetch-and-add a call.
// The figures are simulated, and the same in every run.
func TestManyCores(t *testing.T) {
	const items = 20_000
	floors := map[Spec]Result{}
	for _, name := range []string{"hotq.Bounded", "hotq.Unbounded", "hotq.Chan", "hotq.UnboundedChan"} {
		t.Run(name, func(t *testing.T) {
			for _, cores := range []int{32, 64} {
				for _, line := range []float64{40, 80, 200} {
					for _, work := range []bool{false, true} {
						s := spec(workload.Of(workload.Pairs, cores), line, items)
						if s.Work = work; floors[s] == (Result{}) {
							floors[s] = mustRun(t, workload.Floor[uint64](), s)
						}
						got, floor := mustRun(t, named(name), s), floors[s]
						time, tail := got.PerItem/floor.PerItem, got.Tail/floor.Tail
						t.Logf("%v at %.0f ns a line: %.2f times the floor's time, %.1f times its p99.9", s.Workload, line, time, tail)
						if time > mostTime || tail > mostTail {
							t.Errorf("want at most %v and %v times", mostTime, mostTail)
						}
					}
				}
			}
		})
	}
}

// Below a capacity of 1024, more than one call in a thousand ends a segment.
func TestManyCoresInShortSegments(t *testing.T) {
	for _, line := range []float64{40, 80, 200} {
		s := spec(workload.Of(workload.Pairs, 32), line, 10_000)
		floor := mustRun(t, workload.Floor[uint64](), s)
		for _, s.Capacity = range []int{256, 512, 768} {
			tail := mustRun(t, named("hotq.Bounded"), s).Tail / floor.Tail
			if t.Logf("capacity %d at %.0f ns a line: %.1f times the floor's p99.9", s.Capacity, line, tail); tail > mostTail {
				t.Errorf("want at most %v times", mostTail)
			}
		}
	}
}

// If all who overshot a segment's end tried to move it, they would slow the one that does by half.
func TestCrowdLeavesAMoveToAFew(t *testing.T) {
	s := spec(workload.Of(workload.Pairs, 64), 80, 20_000)
	if tail := mustRun(t, named("hotq.Unbounded"), s).Tail / mustRun(t, workload.Floor[uint64](), s).Tail; tail > 3 {
		t.Errorf("the p99.9 is %.1f times the floor's", tail)
	}
}

// A Chan of 64 to 511 items starts on a ring, where a crowd would leave some cores with nothing.
func TestCrowdMovesAChanToTickets(t *testing.T) {
	run := func(cores, capacity int, line float64) Result {
		s := spec(workload.Of(workload.Pairs, cores), line, 20_000)
		s.Capacity = capacity
		return mustRun(t, named("hotq.Chan"), s)
	}
	for _, line := range []float64{40, 80, 200} {
		got, floor := run(64, 256, line), mustRun(t, workload.Floor[uint64](), spec(workload.Of(workload.Pairs, 64), line, 20_000))
		if time, tail := got.PerItem/floor.PerItem, got.Tail/floor.Tail; time > mostTime || tail > mostTail {
			t.Errorf("at %.0f ns a line: %.2f times the floor's time, %.1f times its p99.9", line, time, tail)
		}
	}
	// The move must not be left to luck.
	for seed := range uint64(4) {
		for _, cores := range []int{8, 64} {
			s := spec(workload.Of(workload.Pairs, cores), 80, 20_000)
			s.Capacity, s.Seed = 64, seed
			if got := mustRun(t, named("hotq.Chan"), s).Fairness; got < 0.8 {
				t.Errorf("with seed %d, the worst served of %d cores has %.2f of a fair share", seed, cores, got)
			}
		}
	}
	if got, ring := run(2, 64, 80).PerItem, run(2, 63, 80).PerItem; got > 1.05*ring {
		t.Errorf("two cores take %.0f ns an item, and %.0f on a ring", got, ring)
	}
}

// With a fixed pause after a lost swap, most of these take over 10 times as long as the floor.
func TestSwappingQueuesDoNotCollapse(t *testing.T) {
	s := spec(workload.Of(workload.Pairs, 64), 80, 4000)
	floor := mustRun(t, workload.Floor[uint64](), s)
	for _, name := range []string{"scq.Naive", "scq.Uint64", "msq.Queue", "msq.Tagged", "msq.Hazard", "msq.Baskets", "fillin.List", "fillin.Array", "fillin.Unbounded"} {
		if times := mustRun(t, named(name), s).PerItem / floor.PerItem; times > 10 {
			t.Errorf("%s takes %.0f times as long as the floor", name, times)
		}
	}
}

// Each slot that comes free is seen by 63 producers. If they all drew tickets for it, the
// consumer would have to visit every one.
func TestFullQueuesDoNotCollapse(t *testing.T) {
	s := spec(workload.Pipe(workload.Try, 63, 1), 80, 2000)
	for name, capacities := range map[string][]int{"hotq.Bounded": {256}, "scq.Uint64": {30, 256}} {
		for _, s.Capacity = range capacities {
			if misses := mustRun(t, named(name), s).PerItem / s.Line; misses > 10 {
				t.Errorf("at capacity %d, %s takes as long for an item as %.0f misses", s.Capacity, name, misses)
			}
		}
	}
}

// A side that polls loses races close together, but the other can use only a few cells during a long pause.
func TestPolledSmallChanDoesNotCollapse(t *testing.T) {
	s := spec(workload.Pipe(workload.Try, 1, 1), 80, 2000)
	for _, s.Capacity = range []int{4, 8, 16} {
		if misses := mustRun(t, named("hotq.Chan"), s).PerItem / s.Line; misses > 8 {
			t.Errorf("at capacity %d, an item takes as long as %.0f misses", s.Capacity, misses)
		}
	}
}

// Senders that poll a full ring pause when they see its receiver's hold, which gives that one a run of items.
func TestPollersLeaveASmallChanToItsReceiver(t *testing.T) {
	s := spec(workload.Pipe(workload.Try, 15, 1), 80, 2000)
	s.Capacity = 32
	if misses := mustRun(t, named("hotq.Chan"), s).PerItem / s.Line; misses > 30 {
		t.Errorf("an item takes as long as %.0f misses, which is two for each sender", misses)
	}
}

// stuck refuses every enqueue.
type stuck struct{ catalog.Queue[uint64] }

func (stuck) TryEnqueue(uint64) bool { return false }

func TestCollapseEndsTheRun(t *testing.T) {
	e := named("scq.Queue")
	build := e.New
	e.New = func(n int) catalog.Queue[uint64] { return stuck{build(n)} }
	for _, w := range []workload.Workload{workload.Pipe(workload.Try, 1, 1), workload.Of(workload.Phased, 2)} {
		if _, err := Run(e, spec(w, 80, 8)); !errors.Is(err, ErrCollapsed) {
			t.Errorf("%v ended with %v", w, err)
		}
	}
}

// On one core, each pattern costs what its calls do: a pair is an enqueue and a dequeue.
func TestPatternsCountTheirCalls(t *testing.T) {
	for pattern, calls := range map[workload.Pattern]float64{workload.Pairs: 2, workload.Mixed: 1, workload.Fill: 1, workload.Phased: 1.5} {
		s := spec(workload.Of(pattern, 1), 80, 1000)
		if got := mustRun(t, workload.Floor[uint64](), s).PerItem / (s.Locked + callCost); math.Abs(got-calls) > 0.05 {
			t.Errorf("%v: %.2f calls an item, want %v", s.Workload, got, calls)
		}
	}
}

func TestSeedFixesTheRun(t *testing.T) {
	for _, name := range []string{"hotq.Bounded", "hotq.Unbounded", "msq.Queue", "scq.Queue", "locked.Mutex"} {
		t.Run(name, func(t *testing.T) {
			s := spec(workload.Pipe(workload.Try, 5, 3), 80, 3000)
			first := mustRun(t, named(name), s)
			s.Seed++
			other := mustRun(t, named(name), s) // which also leaves the heap in another state
			s.Seed--
			if again := mustRun(t, named(name), s); again != first || other == first {
				t.Errorf("one seed gave %+v and %+v, and another %+v", first, again, other)
			}
		})
	}
}

// script runs one body on each core of a machine, and returns when each finished.
func script(bodies ...func(*machine)) (ends []nanos) {
	m := newMachine(Costs{Line: 1000, Locked: 10}, 1)
	ends = make([]nanos, len(bodies))
	for i, body := range bodies {
		m.add(func() {
			m.current.now = 0
			body(m)
			ends[i] = m.current.now
		})
	}
	m.run()
	slices.Sort(ends)
	return ends
}

func TestCoherence(t *testing.T) {
	words := new([32]seam.Uint64) // aligned to its size
	a, neighbour, b := &words[0], &words[1], &words[16]
	add := func(w *seam.Uint64) func(*machine) { return func(*machine) { w.Add(1) } }
	twice := func(first, later func()) func(*machine) {
		return func(m *machine) {
			first()
			m.reach(10_000)
			later()
			m.spend(-10_000)
		}
	}
	load := func() { a.Load() }
	for name, c := range map[string]struct {
		ends  []nanos
		trips []float64
	}{
		"misses queue at a line":   {script(add(a), add(a), add(a)), []float64{1, 2, 3}},
		"neighbours share a line":  {script(add(a), add(neighbour)), []float64{1, 2}},
		"other lines move at once": {script(add(a), add(b)), []float64{1, 1}},
		"readers keep their copy":  {script(twice(load, load), twice(load, load)), []float64{0, 0}},
		"a write takes the copies": {script(twice(load, load), func(m *machine) { m.Pause(5000); a.Add(1) }), []float64{1, 6}},
		"a fence waits for stores": {script(twice(func() { b.Add(1) }, func() { seam.StoreRelease(a, 1); b.Add(1) })), []float64{1}},
		"a prefetch hides a miss":  {script(twice(func() { seam.Prefetch(a, 128) }, func() { b.Add(1) })), []float64{0}},
	} {
		for i, end := range c.ends {
			if math.Round(end/1000) != c.trips[i] {
				t.Errorf("%s: the cores ended at %.0f ns, want %v trips of 1000", name, c.ends, c.trips)
			}
		}
	}
}

// swapping is the floor with a compare-and-swap loop in place of each fetch-and-add.
type swapping struct {
	tail seam.Uint64
	_    pad.Rest
	head seam.Uint64
	_    pad.Rest
}

func increment(w *seam.Uint64) bool {
	for n := w.Load(); !w.CompareAndSwap(n, n+1); n = w.Load() {
	}
	return true
}

func (s *swapping) TryEnqueue(uint64) bool     { return increment(&s.tail) }
func (s *swapping) TryDequeue() (uint64, bool) { return 0, increment(&s.head) }
func (s *swapping) Len() int                   { return 0 }

// list is Michael and Scott's queue as it was measured: unlike ours, with no backoff.
type list struct {
	tail seam.Pointer[node]
	_    pad.Rest
	head seam.Pointer[node]
	_    pad.Rest
}

type node struct {
	next  seam.Pointer[node]
	value uint64
	_     [48]byte // each core would allocate from its own lines
}

func newList(int) catalog.Queue[uint64] {
	l, dummy := new(list), new(node)
	l.head.Store(dummy)
	l.tail.Store(dummy)
	return l
}

func (l *list) TryEnqueue(v uint64) bool {
	for n := (&node{value: v}); ; {
		last := l.tail.Load()
		if next := last.next.Load(); next != nil {
			l.tail.CompareAndSwap(last, next)
		} else if last.next.CompareAndSwap(nil, n) {
			l.tail.CompareAndSwap(last, n)
			return true
		}
	}
}

func (l *list) TryDequeue() (uint64, bool) {
	for {
		dummy := l.head.Load()
		if first := dummy.next.Load(); first == nil {
			return 0, false
		} else if l.head.CompareAndSwap(dummy, first) {
			return first.value, true
		}
	}
}

func (l *list) Len() int { return 0 }

// Published measurements on 16 to 64 cores put a swap on a counter 4 to 12 times behind
// a fetch-and-add, and Michael and Scott's queue behind both.
func TestPublishedOrdering(t *testing.T) {
	swap := entry{Name: workload.FloorName, New: func(int) catalog.Queue[uint64] { return new(swapping) }}
	for _, cores := range []int{16, 32} {
		t.Run(fmt.Sprint(cores), func(t *testing.T) {
			s := spec(workload.Of(workload.Pairs, cores), 80, 2000)
			var times []float64
			for _, e := range []entry{workload.Floor[uint64](), swap, {Name: "list", New: newList}} {
				times = append(times, mustRun(t, e, s).PerItem)
			}
			t.Logf("ns a pair by fetch-and-add, by swap and by Michael–Scott: %.0f", times)
			if !slices.IsSorted(times) || times[1] < 4*times[0] || times[1] > 12*times[0] {
				t.Error("that is not the published order")
			}
		})
	}
}

func TestBrokenQueueGetsNoFigure(t *testing.T) {
	for _, fault := range []faulty.Fault{faulty.Drops, faulty.Repeats, faulty.Corrupts} {
		if _, err := Run(fault.Entry(), spec(workload.Pipe(workload.Try, 2, 2), 80, 1000)); err == nil {
			t.Errorf("%s passed", fault)
		}
	}
}
