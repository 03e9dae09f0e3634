//go:build hotq_explore

package explore_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/hotq/hotq/internal/dwcas"
	"github.com/hotq/hotq/internal/lab/explore"
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// outcomes returns the distinct results of scenario, in order.
func outcomes(t *testing.T, s explore.Search, scenario func(*explore.Run) string) ([]string, explore.Stats) {
	t.Helper()
	seen := map[string]bool{}
	stats := explore.Check(t, s, func(r *explore.Run) { seen[scenario(r)] = true })
	return slices.Sorted(maps.Keys(seen)), stats
}

func TestRunsEachInterleavingOnce(t *testing.T) {
	for _, c := range []struct{ goroutines, steps, preemptions, want int }{
		{2, 4, 0, 2},
		{2, 4, 1, 2 + 2*3},
		{2, 4, 2, 2 + 2*3 + 2*3*3},
		{2, 4, 6, 70}, // 8!/(4! 4!)
		{3, 2, 0, 6},
		{3, 2, 3, 90}, // 6!/(2! 2! 2!)
	} {
		orders, stats := outcomes(t, explore.Exhaustive{Preemptions: c.preemptions}, func(r *explore.Run) (order string) {
			var w seam.Uint64
			for id := range c.goroutines {
				r.Go(func() {
					for range c.steps {
						w.Load()
						order += fmt.Sprint(id)
					}
				})
			}
			r.Wait()
			return order
		})
		if len(orders) != c.want || stats.Schedules != c.want {
			t.Errorf("%+v: %d orders in %d schedules", c, len(orders), stats.Schedules)
		}
	}
}

// Every access must be a switch point, and a single step.
func TestEveryAccessIsOneStep(t *testing.T) {
	var (
		w seam.Uint64
		b seam.Bool
		p seam.Pointer[int]
		m seam.Mutex
	)
	c := &dwcas.NewCells(1)[0]
	for i, access := range []func(){
		func() { w.Load() }, func() { w.Store(1) }, func() { w.Swap(1) }, func() { w.Add(1) },
		func() { w.And(1) }, func() { w.Or(1) }, func() { w.CompareAndSwap(0, 1) },
		func() { word.StoreRelease(&w, 1) }, func() { word.FetchAdd(&w, 1) },
		func() { b.Load() }, func() { b.Store(true) }, func() { b.Swap(true) }, func() { b.CompareAndSwap(false, true) },
		func() { p.Load() }, func() { p.Store(nil) }, func() { p.Swap(nil) }, func() { p.CompareAndSwap(nil, nil) },
		func() { c.Load() }, func() { c.Lo() }, func() { c.Hi() }, func() { c.CompareAndSwap(0, 0, 1, 1) },
		func() { c.CompareAndSwapLo(0, 1) }, func() { c.AddLo(1) }, func() { c.OrLo(1) },
		m.Lock, func() { m.TryLock() }, m.Unlock,
	} {
		if stats := explore.Check(t, upTo(0), func(r *explore.Run) { r.Go(access) }); stats.Steps != 1 {
			t.Errorf("access %d took %d steps", i, stats.Steps)
		}
	}
}

func TestFindsHangs(t *testing.T) {
	for name, c := range map[string]struct {
		body   func(w *seam.Uint64, first, second *seam.Mutex)
		wanted error
	}{
		"lock-order": {func(_ *seam.Uint64, first, second *seam.Mutex) {
			first.Lock()
			defer first.Unlock()
			second.Lock()
			defer second.Unlock()
		}, explore.ErrDeadlock},
		"spin": {func(w *seam.Uint64, _, _ *seam.Mutex) {
			for w.Load() == 0 {
				seam.Spin()
			}
		}, explore.ErrDeadlock},
		"endless-loop": {func(w *seam.Uint64, _, _ *seam.Mutex) {
			for w.Load() == 0 {
			}
		}, explore.ErrSteps},
	} {
		t.Run(name, func(t *testing.T) {
			mustFind(t, upTo(1), func(r *explore.Run) {
				var w seam.Uint64
				var a, b seam.Mutex
				r.Go(func() { c.body(&w, &a, &b) })
				r.Go(func() { c.body(&w, &b, &a) })
			}, c.wanted)
		})
	}
}

func TestReportsPanicWithTrace(t *testing.T) {
	f := explore.Replay(upTo(0), "at", func(r *explore.Run) {
		var w seam.Uint64
		r.Go(func() { panic(fmt.Sprint("ticket ", w.Add(7))) })
	})
	if f == nil {
		t.Fatal("the panic went unreported")
	}
	for _, want := range []string{"g0 panicked at explore_test.go:", "ticket 7", "0x0 -> 0x7", "w.Add(7)"} {
		if got := f.Err.Error() + "\n" + f.Trace; !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, got)
		}
	}
}

func TestRejectsBadSchedules(t *testing.T) {
	for _, schedule := range []string{"", "seed1", "at,x", "at,1:9"} {
		if explore.Replay(upTo(0), schedule, func(r *explore.Run) { r.Go(func() {}) }) == nil {
			t.Errorf("schedule %q was accepted", schedule)
		}
	}
}

func TestAwaitTakesEitherChannel(t *testing.T) {
	got, _ := outcomes(t, upTo(0), func(*explore.Run) string {
		wake, done := make(chan struct{}, 1), make(chan struct{})
		wake <- struct{}{}
		close(done)
		return fmt.Sprint(seam.Await(wake, done, nil), len(wake))
	})
	if want := []string{"false 1", "true 0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// wakeUp is "publish, then look for a sleeper" against "announce, then look for
// an item".
func wakeUp(publish func(*seam.Uint64, uint64)) func(*explore.Run) {
	return func(r *explore.Run) {
		var item, sleeping seam.Uint64
		wake := make(chan struct{})
		r.Go(func() {
			publish(&item, 1)
			if sleeping.Load() == 1 {
				close(wake)
			}
		})
		r.Go(func() {
			sleeping.Store(1)
			if item.Load() == 0 {
				seam.Await(wake, nil, nil)
			}
		})
	}
}

func TestStoreBufferLosesWakeUp(t *testing.T) {
	const every = 10 // more preemptions than there are steps
	random := explore.Random{Seeds: explore.Seeds{Count: 500}}

	// Sequential consistency hides the fault.
	explore.Check(t, explore.Exhaustive{Preemptions: every}, wakeUp(word.StoreRelease))

	f := mustFind(t, upTo(1), wakeUp(word.StoreRelease), explore.ErrDeadlock)
	if !strings.Contains(f.Trace, "still in the buffer of g0") {
		t.Errorf("the trace does not show the delay:\n%s", f.Trace)
	}
	mustFind(t, random, wakeUp(word.StoreRelease), explore.ErrDeadlock)

	// A sequentially consistent store cures it.
	explore.Check(t, explore.Exhaustive{Preemptions: every, Delays: every}, wakeUp((*seam.Uint64).Store))
	explore.Check(t, random, wakeUp((*seam.Uint64).Store))
}

// A store of one byte may be seen late, and leaves the rest of its word alone whenever it lands.
func TestStoreBufferKeepsToItsByte(t *testing.T) {
	got, _ := outcomes(t, explore.Exhaustive{Preemptions: 6, Delays: 2}, func(r *explore.Run) string {
		var w, other seam.Uint64
		var saw, missed uint64
		w.Store(1 << word.FlagShift)
		r.Go(func() {
			word.Unflag(&w, 0)
			saw = other.Load()
		})
		r.Go(func() {
			other.Store(1)
			missed = w.Or(1) >> word.FlagShift
		})
		r.Wait()
		return fmt.Sprint(saw, missed, w.Load())
	})
	if want := "0 0 1, 0 1 1, 1 0 1, 1 1 1"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

// The buffer must allow what x86 does, and no more. In these programs X and Y are
// release stores of 1, x and y are loads, and + adds to a third word.
func TestStoreBufferLitmus(t *testing.T) {
	for program, want := range map[string]string{
		"Xy Yx":   "00 01 10 11",         // a load overtakes a store
		"X+y Y+x": "01 10 11",            // but not across a read-modify-write
		"XYx yx":  "100 101 111",         // stores stay in order
		"Xxy Yyx": "1010 1011 1110 1111", // a goroutine sees its own
	} {
		got, _ := outcomes(t, explore.Exhaustive{Preemptions: 6, Delays: 2}, func(r *explore.Run) string {
			words := map[rune]*seam.Uint64{'x': {}, 'y': {}, '+': {}}
			var loaded [2]string
			for id, text := range strings.Fields(program) {
				r.Go(func() {
					for _, letter := range text {
						switch letter {
						case 'X', 'Y':
							word.StoreRelease(words[letter-'X'+'x'], 1)
						case '+':
							words[letter].Add(1)
						default:
							v := words[letter].Load()
							loaded[id] += fmt.Sprint(v)
						}
					}
				})
			}
			r.Wait()
			return loaded[0] + loaded[1]
		})
		if strings.Join(got, " ") != want {
			t.Errorf("%s: loaded %v, want %s", program, got, want)
		}
	}
}
