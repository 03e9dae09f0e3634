//go:build !hotq_explore

package engine

import (
	"runtime"
	"testing"
	"unsafe"
	"weak"

	"github.com/hotq/hotq/internal/pad"
	"github.com/hotq/hotq/internal/tune"
)

// These tests stand in for a stalled call by making its first steps themselves.

func mustEnqueue(t *testing.T, q *Queue[int], v int) {
	if !q.Enqueue(&v) {
		t.Helper()
		t.Fatalf("enqueue of %d refused at length %d", v, q.Len())
	}
}

func mustDequeue(t *testing.T, q *Queue[int], want int) {
	var v int
	if ok := q.Dequeue(&v); !ok || v != want {
		t.Helper()
		t.Fatalf("dequeue = %d, %t; want %d", v, ok, want)
	}
}

// pass sends n items through q in bursts, and returns the segments that they used.
func pass(t *testing.T, q *Queue[int], n, burst int) map[weak.Pointer[segment[int]]]bool {
	used := map[weak.Pointer[segment[int]]]bool{}
	for first := 0; first < n; first += burst {
		for i := range burst {
			mustEnqueue(t, q, first+i)
			if i%16 == 0 {
				used[weak.Make(q.tail.Load())] = true
			}
		}
		for i := range burst {
			mustDequeue(t, q, first+i)
		}
	}
	return used
}

// stalls leave a call stalled in an empty queue, and return the segment that it holds and
// the rest of the call.
var stalls = map[string]func(*testing.T, *Queue[int]) (*segment[int], func()){
	"enqueuer": func(t *testing.T, q *Queue[int]) (*segment[int], func()) {
		s, ticket, _ := q.admit(nil, 0, 1, true)
		return s, func() {
			if v := -1; s.put(ticket, &v) {
				t.Error("an item was published behind the head")
			}
		}
	},
	"batch": func(t *testing.T, q *Queue[int]) (*segment[int], func()) {
		s, ticket, n := q.admit(nil, 0, 5, true)
		return s, func() {
			if s.fill(ticket, make([]int, n)) {
				t.Error("a run was published behind the head")
			}
		}
	},
	"dequeuer": func(t *testing.T, q *Queue[int]) (*segment[int], func()) {
		mustEnqueue(t, q, -1)
		s := q.front().segment
		ticket := s.head.draw(1)
		return s, func() {
			if v := 0; !q.dequeue(&v, s, ticket) || v != -1 {
				t.Errorf("the stalled dequeuer got %d", v)
			}
		}
	},
	"mover": func(t *testing.T, q *Queue[int]) (*segment[int], func()) {
		pass(t, q, 1, 1)
		tail := q.tailView()
		tail.pin(&q.tail)
		return tail.segment, tail.unpin
	},
}

func TestStallCostsABoundedQueueOneSegment(t *testing.T) {
	for name, stall := range stalls {
		for _, capacity := range []int{1, 5, 100, 3000} {
			q := newQueue(capacity)
			_, resume := stall(t, q)
			pass(t, q, 1, 1) // the stalled call may hold room until this has gone by
			if used, most := len(pass(t, q, 30_000, capacity)), len(q.bound.segments)+1; used > most {
				t.Errorf("%s, capacity %d: used %d segments, want at most %d", name, capacity, used, most)
			}
			resume()
			pass(t, q, 10_000, capacity)
		}
	}
}

// Calls that voided a ticket whenever they could might do so to each other for ever.
func TestTicketIsVoidedOnlyForProgress(t *testing.T) {
	q, v := newQueue(1), 7
	s, ticket, _ := q.admit(nil, 0, 1, true)
	if q.Dequeue(new(int)) || q.DequeueBatch(make([]int, 2)) > 0 {
		t.Fatal("dequeued from an empty queue")
	}
	if again, _, _ := q.admit(nil, 0, 1, false); again != nil || !s.put(ticket, &v) {
		t.Fatal("a poll, or an enqueuer that had been voided itself, voided the ticket")
	}
	mustDequeue(t, q, v)
}

// A batch stalls just before its swap, and a dequeuer stalls with its first ticket. The batch may yet be voided.
func TestMembersWaitForTheirLeader(t *testing.T) {
	for leader, want := range map[state]int{blank: 0, void: 0, filled: 2} {
		q := newQueue(30)
		s, first, n := q.admit(nil, 0, 3, true)
		l := first.life()
		for i := 1; i < n; i++ {
			s.cells[i].stamp.Store(uint64(l.member(i, n)))
		}
		if s.head.draw(1); leader != blank {
			s.cells[0].decide(l, leader)
		}
		if got := q.DequeueBatch(make([]int, n)); got != want {
			t.Errorf("with the leader in state %d, dequeued %d members; want %d", leader, got, want)
		}
	}
}

// More calls stall than the pool has slots.
func TestStallsDoNotClogThePool(t *testing.T) {
	q := newQueue(4)
	for range 3 * len(q.bound.spares.slots) {
		stalls["dequeuer"](t, q)
		pass(t, q, q.bound.size, 1)
	}
	if used := len(pass(t, q, 100*q.bound.size, 4)); used > 4 {
		t.Errorf("a steady flow used %d segments", used)
	}
}

func TestStallPinsNoLaterSegment(t *testing.T) {
	for name, stall := range stalls {
		q := newQueue(NoLimit)
		held, resume := stall(t, q)
		used := pass(t, q, 100_000, 100_000)
		runtime.GC()
		alive := 0
		for s := range used {
			if s.Value() != nil {
				alive++
			}
		}
		if alive > 2 || held.next.Load() != held {
			t.Errorf("%s: %d of %d segments are alive, and the stalled one leads to %p", name, alive, len(used), held.next.Load())
		}
		resume()
	}
}

func TestShortQueueStaysInItsSegment(t *testing.T) {
	for _, capacity := range []int{1, 30, 3000, NoLimit} {
		if used := len(pass(t, newQueue(capacity), 10_000, 1)); used != 1 {
			t.Errorf("capacity %d: used %d segments, want 1", capacity, used)
		}
	}
}

// A segment's position follows from its life, which wraps.
func TestPositionsSurviveTheLastLife(t *testing.T) {
	q := tune.Build(tune.Options{Origin: lifeMask - 3}, func() *Queue[int] { return newQueue(5) })
	for i := range uint64(6 * q.bound.size) {
		if got, want := q.tailView().position(), lifeMask-3+i; got != want {
			t.Fatalf("the tail is at %d, want %d", got, want)
		}
		pass(t, q, 1, 1)
	}
}

// A Force has read that a segment leads to itself, and stalls while the segment is renewed. Until
// that is placed, it seems to begin where it last ended.
func TestForceDoesNotFollowASegmentToItself(t *testing.T) {
	q := tiny(5, false)
	for i := range 5 {
		mustEnqueue(t, q, i)
	}
	head, tail := q.headView(), q.tailView()
	s, end := head.segment, head.window.life().window(tinyCells, tinyCells)
	q.bound.forcing.settled = view[int]{s, head.base, end}
	q.DequeueBatch(make([]int, tinyCells+1))
	s.next.Store(s)
	if q.settle(head, tail) || q.bound.forcing.settled.window != end {
		t.Errorf("settled at %x, want it left at %x", q.bound.forcing.settled.window, end)
	}
}

// A Force has read a segment's successor, and stalls until that is somewhere else in the queue.
func TestForceDoesNotFollowASegmentThatHasMoved(t *testing.T) {
	q := tiny(5, false)
	q.EnqueueBatch(make([]int, 5))
	head, tail := q.headView(), q.tailView()
	tail.segment.place(tail.base + 2*tinyCells)
	if q.settle(head, tail) || q.bound.forcing.settled.segment != head.segment {
		t.Errorf("settled at position %d, by the cells of another", q.bound.forcing.settled.position())
	}
}

// A dequeuer that saw no item after its own stalls until the tail is in the next segment, at a lower index than
// the head's. To seal that segment would be to skip its items, if the head arrived meanwhile.
func TestBacklogIsNotSealed(t *testing.T) {
	q := new(Queue[int])
	for !q.started() || !q.tail.Load().large {
		mustEnqueue(t, q, 0)
	}
	s := q.tail.Load()
	for q.tail.Load() == s {
		mustEnqueue(t, q, 0)
	}
	for q.head.Load() != s {
		mustDequeue(t, q, 0)
	}
	last, next := q.headView().window, q.tail.Load()
	mustDequeue(t, q, 0)
	if q.afterLast(s, last); !next.large || next.tail.load().sealed() {
		t.Errorf("with %d items inside, the tail's segment is large: %t; sealed: %t", q.Len(), next.large, next.tail.load().sealed())
	}
}

func TestReserveIsEnoughWithoutStalls(t *testing.T) {
	for _, capacity := range []int{1, 2, 3, 10, 11, 30, 1000, 1877, 1878, 5000} {
		q := newQueue(capacity)
		for i := range 3 * (capacity + mostCells) {
			var evicted int
			if ok := q.Force(&i, &evicted); ok != (i >= capacity) || ok && evicted != i-capacity {
				t.Fatalf("capacity %d: forcing %d evicted %d, %t", capacity, i, evicted, ok)
			}
			if offset := uintptr(unsafe.Pointer(q.tail.Load())) - uintptr(unsafe.Pointer(&q.bound.segments[0])); offset/unsafe.Sizeof(segment[int]{}) >= uintptr(len(q.bound.segments)) {
				t.Fatalf("capacity %d: item %d is outside the reserve", capacity, i)
			}
		}
	}
}

// Batch calls that look, stall and draw late must not wrap a shut counter round to open.
func TestRunawayCounterIsRewound(t *testing.T) {
	q := newQueue(1)
	mustEnqueue(t, q, 1)
	s := q.tail.Load()
	for range 4 * runaway / mostCells {
		s.tail.draw(mostCells - 1)
		if v := 2; q.enqueue(&v, s, s.tail.draw(1)) {
			t.Fatal("a full queue accepted an item")
		}
		if index := s.tail.load().index(); index > runaway+mostCells {
			t.Fatalf("the index has reached %d", index)
		}
	}
	mustDequeue(t, q, 1)
	mustEnqueue(t, q, 3)
}

// The allocator aligns an object of 128 bytes to 128, which the fields' order relies on.
func TestWhatCallsReadHasItsOwnLine(t *testing.T) {
	if unsafe.Sizeof(uintptr(0)) != 8 {
		t.Skip("laid out for 64-bit platforms")
	}
	var (
		q Queue[int]
		s segment[int]
	)
	const line = pad.Size / 2
	if unsafe.Sizeof(q) != pad.Size || unsafe.Offsetof(q.pace)+unsafe.Offsetof(q.pace.from) < line {
		t.Errorf("a Queue has %d bytes, with its trials at %d", unsafe.Sizeof(q), unsafe.Offsetof(q.pace)+unsafe.Offsetof(q.pace.from))
	}
	if unsafe.Sizeof(s) != pad.Size || (min(unsafe.Offsetof(s.next), unsafe.Offsetof(s.standing)) < line+8 || unsafe.Offsetof(s.swept) < line) {
		t.Errorf("a segment has %d bytes, with next at %d", unsafe.Sizeof(s), unsafe.Offsetof(s.next))
	}
}

// The steps are only quicker, so no other test would miss them.
func TestQueueStaysCalm(t *testing.T) {
	q := new(Queue[int])
	if q.Calm() {
		t.Error("a queue with no segment is calm")
	}
	mustEnqueue(t, q, 1)
	for range 100 {
		if q.Calm() == q.pace.is(blind) {
			t.Fatalf("Calm = %t with flags %b", q.Calm(), q.pace.flags.Load())
		}
		q.pace.set(contended)
		q.pace.endEpoch(20, 20*epoch)
	}
}
