//go:build hotq_explore

package engine

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"
	"unsafe"

	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/lab/explore"
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/tune"
)

// The shared explorer checks histories. These check what only the inside shows.

// calls makes an enqueue for each e, a dequeue for each d, and batches of two for capitals.
// It returns how many succeeded.
func calls(r *explore.Run, q *Queue[int], letters string) (moved int) {
	for _, letter := range letters {
		r.Call(string(letter))
		var v int
		switch {
		case letter == 'e' && q.Enqueue(&v), letter == 'd' && q.Dequeue(&v):
			moved++
		case letter == 'E':
			moved += q.EnqueueBatch(make([]int, 2))
		case letter == 'D':
			moved += q.DequeueBatch(make([]int, 2))
		}
		r.Fence()
	}
	return moved
}

func TestExploreEmptyQueueIsSmall(t *testing.T) {
	for _, program := range []string{"eeeeeedddd dd d", "eeeeeddd dd ed", "eeeeeeddddd ded de", "eeeeeedddd D ED", "eeeeeeedddddd d edd"} {
		t.Run(strings.ReplaceAll(program, " ", "-"), func(t *testing.T) {
			words, large := strings.Fields(program), false
			explore.Check(t, explore.Exhaustive{Preemptions: 2}, func(r *explore.Run) {
				q := tiny(NoLimit, r.Choose(2) == 1)
				calls(r, q, words[0])
				large = large || q.tail.Load().large
				for _, word := range words[1:] {
					r.Go(func() { calls(r, q, word) })
				}
				r.Wait()
				for q.Len() > 0 { // a failed poll must not be needed
					calls(r, q, "d")
				}
				if q.head.Load().large || q.tail.Load().large {
					r.Failf("an empty queue holds a large segment")
				}
			})
			if !large {
				t.Error("the program never had a large segment")
			}
		})
	}
}

// Returning full and empty by turns would pass for progress in the shared tests.
func TestExploreStallLeavesTheQueueUsable(t *testing.T) {
	for _, stalled := range []string{"e", "E", "ed", "ED"} {
		for capacity := 1; capacity <= 2; capacity++ {
			t.Run(fmt.Sprint(stalled, capacity), func(t *testing.T) {
				explore.Check(t, explore.Exhaustive{Freeze: true}, func(r *explore.Run) {
					q := tiny(capacity, false)
					r.Go(func() { calls(r, q, stalled) })
					r.Go(func() {
						if calls(r, q, "ed") == 0 {
							r.Failf("the queue was full, and then empty")
						}
					})
				})
			})
		}
	}
}

// A first enqueue that stalls may find the queue started, and its first segment in the pool.
// If it opened that one's head, a stalled dequeuer would take it for an empty queue.
func TestExploreLateStart(t *testing.T) {
	explore.Check(t, explore.Exhaustive{Preemptions: 1}, func(r *explore.Run) {
		q := tiny(NoLimit, false)
		var first *segment[int]
		r.Go(func() { calls(r, q, "e") })
		r.Go(func() {
			calls(r, q, "e")
			first = q.head.Load()
			calls(r, q, "edd")
		})
		if r.Wait(); first != q.head.Load() && first.head.load().open() {
			r.Failf("a segment that is not the head has head tickets on offer")
		}
	})
}

// A Chan releases a watcher on the word of Len, so it must not overstate.
func TestExploreLenNeverOverstates(t *testing.T) {
	explore.Check(t, explore.Exhaustive{Preemptions: 2}, func(r *explore.Run) {
		q := tiny(4, false)
		calls(r, q, "eeeeddd")
		r.Go(func() {
			if r.Call("Len"); q.Len() > 1 {
				r.Failf("the queue never held more than one item")
			}
		})
		r.Go(func() { q.HasItem() })
	})
}

// The dequeuers of a run's first cells have stalled, and that of its last gives up.
func TestExploreRunIsPublishedWholeOrNot(t *testing.T) {
	explore.Check(t, explore.Exhaustive{Preemptions: 3, Delays: 1}, func(r *explore.Run) {
		q := tiny(tinyCells, true)
		s, first, n := q.admit(nil, 0, tinyCells, true)
		last := s.head.draw(n).plus(n - 1)
		var published, found bool
		r.Go(func() { published = s.fill(first, make([]int, n)) })
		r.Go(func() { found = s.await(last, new(backoff.Limited)) })
		if r.Wait(); published != found {
			r.Failf("published = %t, but the last item's dequeuer found one = %t", published, found)
		}
	})
}

// One call stalls while its segment goes through a few lives. The queue holds one item or
// two throughout, and at first may have a stalled enqueuer's cell at its head.
func TestExploreCallOutlastsALife(t *testing.T) {
	for pairs := 1; pairs <= 4*tinyCells; pairs++ {
		t.Run(fmt.Sprint(pairs), func(t *testing.T) {
			explore.Check(t, explore.Exhaustive{Preemptions: 1}, func(r *explore.Run) {
				q := tiny(4, false)
				calls(r, q, strings.Repeat("ed", r.Choose(tinyCells)))
				most, resume := 2, func() {}
				if r.Choose(2) == 0 {
					s, stalled, _ := q.admit(nil, 0, 1, true)
					most, resume = 3, func() { s.put(stalled, new(int)) }
				}
				calls(r, q, "e")
				r.Go(func() {
					calls(r, q, "ed")
					resume()
					calls(r, q, strings.Repeat("ed", pairs))
				})
				r.Go(func() {
					if r.Call("Len"); q.Len() > most {
						r.Failf("the queue never had more than %d tickets", most)
					}
					if calls(r, q, "d") == 0 {
						r.Failf("empty, with an item inside")
					}
				})
			})
		})
	}
}

// A call sees the head in a segment, and pins it only after another has moved the head and begun to renew it.
// Failing under that pin takes three preemptions, which is more than the longer programs get.
func TestExploreLatePinDelaysRenewal(t *testing.T) {
	late := false
	explore.Check(t, explore.Exhaustive{Preemptions: 3}, func(r *explore.Run) {
		q := tiny(tinyCells+1, true)
		calls(r, q, strings.Repeat("e", tinyCells+1)+strings.Repeat("d", tinyCells))
		head := q.headView()
		r.Go(func() { q.advanceHead(head) })
		r.Go(func() {
			if !head.pin(&q.head) {
				return
			}
			late = q.head.Load() != head.segment || late
			if !head.alive() {
				r.Failf("a life began under a pin")
			}
			head.unpin()
		})
	})
	if !late {
		t.Error("no pin was held after the head had moved")
	}
}

// Tiny segments are too short for a sweep. Here one call stalls at any step, near a stretch's end or a life's,
// while the other goes through the next life.
func TestExploreSweepLosesNothing(t *testing.T) {
	for _, before := range []int{smallCells + stretch - 2, 2*smallCells - 2} {
		explore.Check(t, explore.Exhaustive{Preemptions: 1, Delays: 1}, func(r *explore.Run) {
			q, got := new(Queue[int]), map[int]int{}
			calls(r, q, strings.Repeat("ed", before))
			pairs := func(first, n int) {
				for v := first; v < first+n; v++ {
					var out int
					r.Call("e")
					q.Enqueue(&v)
					r.Call("d")
					q.Dequeue(&out)
					got[out]++
				}
			}
			const few, many = 3, 2 * smallCells
			r.Go(func() { pairs(1, few) })
			r.Go(func() { pairs(1+few, many) })
			if r.Wait(); len(got) != few+many || got[0] != 0 {
				r.Failf("%d of %d items came out, and %d that nobody sent", len(got), few+many, got[0])
			}
		})
	}
}

// A crowd's sweeper meets a call that has stalled at any step, or stalls itself. No cell before the mark may be in use.
func TestExploreCrowdSweepsOnlyFinalCells(t *testing.T) {
	furthest, short := 0, false
	explore.Check(t, explore.Exhaustive{Preemptions: 2, Delays: 1}, func(r *explore.Run) {
		q := tune.Build(tune.Options{Impatient: true}, func() *Queue[int] {
			q := new(Queue[int])
			q.Init(30)
			return q
		})
		calls(r, q, strings.Repeat("ed", crowdStretch-2))
		s := q.tail.Load()
		for range 2 {
			r.Go(func() {
				calls(r, q, "eded")
				swept := window(s.swept.Load())
				for i := range swept.index() {
					if i >= crowdStretch-2 && !s.cells[i].load().final(swept.life()) {
						r.Failf("the mark is at %d, and cell %d is in use", swept.index(), i)
					}
				}
				furthest, short = max(furthest, swept.index()), short || swept.index() == crowdStretch-2
			})
		}
	})
	if furthest != crowdStretch || !short {
		t.Errorf("the mark got to %d, and stopped at a stalled call = %t", furthest, short)
	}
}

// A sweeper stalls at any step. Meanwhile the next life goes by, but for one dequeuer that has its ticket.
func TestExploreLateMarkFreesNoCell(t *testing.T) {
	explore.Check(t, explore.Exhaustive{Preemptions: 1}, func(r *explore.Run) {
		q := new(Queue[[3]int])
		pairs := func(n int) {
			for range n {
				var v [3]int
				q.Enqueue(&v)
				q.Dequeue(&v)
			}
		}
		pairs(2*smallCells - 1)
		var (
			s      *segment[[3]int]
			ticket window
		)
		r.Go(func() { pairs(1) })
		r.Go(func() {
			q.Enqueue(new([3]int))
			for !ticket.open() {
				s = q.front().segment
				ticket = s.head.draw(1)
			}
			pairs(smallCells - 1)
		})
		if r.Wait(); s.finished(ticket.life()) {
			r.Failf("a life is finished under a dequeuer")
		}
	})
}

// tally is a seam.Clock that counts writes and pauses.
type tally struct {
	seam.Scheduler
	writes, pauses int
}

func (c *tally) Before(op seam.Op, _ unsafe.Pointer) {
	if op != seam.Load {
		c.writes++
	}
}
func (c *tally) Pause(time.Duration)                                 { c.pauses++ }
func (c *tally) Prefetch(unsafe.Pointer, uintptr)                    { c.writes++ }
func (*tally) After(seam.Op, unsafe.Pointer, seam.Value, seam.Value) {}
func (*tally) Buffer(s seam.Store)                                   { s.Apply() }
func (*tally) Read(w *atomic.Uint64) uint64                          { return w.Load() }
func (*tally) Now() time.Duration                                    { return 0 }

func TestIdlePollOnlyReads(t *testing.T) {
	defer func() { seam.Current = nil }()
	for _, capacity := range []int{1, 30, NoLimit} {
		for _, flags := range []uint32{0, contended, hasty | blind | crowded} {
			q, items := new(Queue[int]), make([]int, 200)
			q.Init(capacity)
			// Every place in a segment gets a turn at being the end of the queue.
			for n := range 1500 {
				seam.Current = nil
				q.DequeueBatch(items[:q.EnqueueBatch(items[:min(n, 1+n%7/6*199)])])
				var v int
				if q.pace.set(flags); flags&blind != 0 {
					q.Dequeue(&v) // the one poll that finds out that a crowd has gone
				}
				c := new(tally)
				seam.Current = c
				if q.Dequeue(&v) || q.DequeueBatch(items) > 0 || q.HasItem() || q.Len() > 0 || *c != (tally{}) {
					t.Fatalf("capacity %d, flags %b, round %d: %d writes and %d pauses", capacity, flags, n, c.writes, c.pauses)
				}
			}
		}
	}
}

// Trailing is for a dequeuer that has caught up. One that is segments behind would only fall further back.
func TestBacklogIsDrainedWithoutPauses(t *testing.T) {
	defer func() { seam.Current = nil }()
	for _, batch := range []int{1, 64} {
		q, items := new(Queue[int]), make([]int, 5*largeCells)
		q.EnqueueBatch(items)
		c := new(tally)
		seam.Current = c
		for q.Len() > largeCells+batch {
			if q.pace.flags.Store(begun | contended); batch == 1 {
				q.Dequeue(new(int))
			} else {
				q.DequeueBatch(items[:q.front().window.granted(batch)])
			}
		}
		if seam.Current = nil; c.pauses > 0 || !q.head.Load().large {
			t.Errorf("batches of %d: %d pauses, and large = %t", batch, c.pauses, q.head.Load().large)
		}
	}
}

// meddler draws from a counter just before each of its next few accesses.
type meddler struct {
	tally
	counter *counter
	left    int
}

func (m *meddler) Before(_ seam.Op, word unsafe.Pointer) {
	if word == unsafe.Pointer(&m.counter.word) && m.left > 0 {
		m.left--
		(*atomic.Uint64)(word).Add(1)
	}
}

// A dequeuer draws again once it has met a lap. If it could do so with the head still behind,
// two of them could fail each other's swaps for ever.
func TestLapIsFinishedDespiteDraws(t *testing.T) {
	defer func() { seam.Current = nil }()
	q, v := tiny(1, false), 0
	for range tinyCells {
		q.Enqueue(&v)
		q.Dequeue(&v)
	}
	s := q.head.Load()
	l := s.status().life().next()
	s.swap(s.status(), l.unpinned()) // a lap that goes no further
	shut := s.head.draw(1)
	seam.Current = &meddler{counter: s.head, left: 6}
	q.crossed(s, shut)
	if got := s.head.load().life(); got != l {
		t.Errorf("the head is in life %d, want %d", got, l)
	}
}
