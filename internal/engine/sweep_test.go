//go:build !hotq_explore

package engine

import (
	"slices"
	"testing"
)

// lapped returns a queue whose next item starts a lone core's lap, and its segment.
func lapped(t *testing.T, capacity int) (*Queue[int], *segment[int]) {
	q := newQueue(capacity)
	pass(t, q, 1, 1)
	s := q.tail.Load()
	pass(t, q, len(s.cells)-1, 1)
	return q, s
}

func TestSweepsLeaveNothingToCheck(t *testing.T) {
	for _, capacity := range []int{30, 1024, NoLimit} {
		q, s := lapped(t, capacity)
		pass(t, q, len(s.cells), 1)
		for i := range s.cells {
			if s.cells[i].value[0] != 0 {
				t.Errorf("capacity %d: cell %d still holds its item", capacity, i)
			}
		}
		if got, want := mark(s.swept.Load()), s.status().life().mark(len(s.cells)); got != want {
			t.Errorf("capacity %d: the mark is %x, want %x", capacity, got, want)
		}
	}
}

func TestSweepStopsAtAStalledCall(t *testing.T) {
	for _, name := range []string{"enqueuer", "batch", "dequeuer"} {
		for _, flags := range []uint32{0, crowded} {
			const size = 96
			for at := 1; at < size; at++ {
				q, s := lapped(t, 30)
				if pass(t, q, at, 1); len(s.cells) != size {
					t.Fatalf("a segment has %d cells, want %d", len(s.cells), size)
				}
				q.pace.set(flags)
				l := s.status().life()
				_, resume := stalls[name](t, q)
				if pass(t, q, 4*size, 1); s.status().life() != l {
					t.Fatalf("flags %b: a life ended under the %s in cell %d", flags, name, at)
				}
				if resume(); !s.finished(l) {
					t.Fatalf("flags %b: the life outlasts the %s in cell %d", flags, name, at)
				}
			}
		}
	}
}

// passRuns sends n items through q in batches of the given size.
func passRuns(t *testing.T, q *Queue[int], n, size int) {
	items, got := make([]int, size), make([]int, size)
	for first := 0; first < n; first += size {
		for i := range items {
			items[i] = first + i + 1
		}
		if q.EnqueueBatch(items) != size || q.DequeueBatch(got) != size || !slices.Equal(got, items) {
			t.Fatalf("the batch %v came out as %v", items, got)
		}
	}
}

func TestBatchesLeaveNothingToCheck(t *testing.T) {
	for size := 2; size <= 13; size++ {
		q := newQueue(1024)
		s, n := q.tail.Load(), 20*size
		passRuns(t, q, n, size)
		if got, want := mark(s.swept.Load()), s.status().life().mark(n); got != want {
			t.Errorf("batches of %d: the mark is %x, want %x", size, got, want)
		}
		for i := range n {
			if s.cells[i].value[0] != 0 {
				t.Errorf("batches of %d: cell %d still holds its item", size, i)
			}
		}
	}
}

func TestBatchesLeaveTheMarkAtAStalledCall(t *testing.T) {
	const size = 5
	for _, name := range []string{"enqueuer", "batch", "dequeuer"} {
		for _, at := range []int{0, size} {
			q := newQueue(30)
			passRuns(t, q, at, size)
			s, resume := stalls[name](t, q)
			l := s.status().life()
			if passRuns(t, q, 4*len(s.cells), size); s.status().life() != l {
				t.Fatalf("a life ended under the %s in cell %d", name, at)
			}
			if resume(); !s.finished(l) {
				t.Fatalf("the life outlasts the %s in cell %d", name, at)
			}
		}
	}
}

// A batch stalls between its stamps and its mark, until a call of the next life holds the same cell.
func TestLateMarkOfABatchIsNotBelieved(t *testing.T) {
	// Each mark stands where the next sweep starts: that of a stretch, or of a batch.
	for marked, goOn := range map[int]func(*Queue[int], int){
		stretch: func(q *Queue[int], n int) { pass(t, q, n, 1) },
		1:       func(q *Queue[int], n int) { passRuns(t, q, n, 5) },
	} {
		q, s := lapped(t, 30)
		late := s.status().life().window(0, len(s.cells))
		_, resume := stalls["dequeuer"](t, q)
		l := s.status().life()
		s.sweepOwn(late, marked)
		if goOn(q, 4*len(s.cells)); l == late.life() || s.status().life() != l {
			t.Fatalf("a call stalled in life %d, after a mark of life %d, and the segment is in life %d", l, late.life(), s.status().life())
		}
		resume()
	}
}

// Otherwise it would be believed once the lives had wrapped. No call sweeps in a shared lap, or with a backlog.
func TestMarkIsReplacedInTheNextLife(t *testing.T) {
	for backlog := range 2 {
		q, s := lapped(t, 30)
		pass(t, q, len(s.cells), 1)
		old := s.swept.Load()
		q.pace.set(contended)
		for range backlog {
			mustEnqueue(t, q, 0)
		}
		moved := false
		for ; s.status().life() < window(old).life()+3; mustDequeue(t, q, 0) {
			mustEnqueue(t, q, 0)
			moved = moved || q.tail.Load() != s
		}
		if stale := window(s.swept.Load()).life() < s.status().life()-1; stale || moved != (backlog > 0) {
			t.Errorf("with a backlog of %d, stale = %t and moved = %t", backlog, stale, moved)
		}
	}
}

func TestCountFinalStopsAtEachCell(t *testing.T) {
	const l, n = life(5), 14
	cells := make([]cell[int], n)
	for at := range n {
		for st, want := range map[stamp]int{l.usedUp(): at, l.stamp(filled): at, l.stamp(void): at, l.stamp(abandoned): n} {
			stampAll(cells, l.stamp(taken))
			cells[at].stamp.Store(uint64(st))
			if got := countFinal(cells, l); got != want {
				t.Errorf("with %x in cell %d, counted %d; want %d", st, at, got, want)
			}
		}
	}
}
