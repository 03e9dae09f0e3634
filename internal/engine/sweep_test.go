//go:build !hotq_explore

package engine

import "testing"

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

// Otherwise it would be believed once the lives had wrapped. Batches sweep nothing, and those of two take no laps.
func TestMarkIsReplacedInTheNextLife(t *testing.T) {
	for batch := 1; batch <= 2; batch++ {
		q, s := lapped(t, 30)
		pass(t, q, len(s.cells), 1)
		old := s.swept.Load()
		moved := false
		for items := make([]int, batch); s.status().life() < window(old).life()+2; q.DequeueBatch(items) {
			q.EnqueueBatch(items)
			moved = moved || q.tail.Load() != s
		}
		if stale := s.swept.Load() == old; stale || moved != (batch > 1) {
			t.Errorf("with batches of %d, stale = %t and moved = %t", batch, stale, moved)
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
