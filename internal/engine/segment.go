package engine

import (
	"github.com/hotq/hotq/internal/pad"
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// segment is a block of cells and the counters that hand them out. A call may hold
// a pointer to one for any length of time: whatever it draws there is either a real
// ticket of the present life, or none.
//
// Its first cache line seldom changes while it is in the queue. The fields that often do
// are on the second.
type segment[T any] struct {
	// These never change.
	cells      []cell[T]
	tail, head *counter
	large      bool // it is too big for an empty, unbounded queue to keep

	// used says that the counters are those of a life that is over. It belongs to whoever holds the
	// segment while it is in neither the queue nor a pool.
	used bool
	duties

	// origin is where life 0 would have begun, had each life followed the last in place.
	// It changes only while the segment is out of the queue.
	origin seam.Uint64

	swept seam.Uint64 // holds a mark

	// next is nil until a successor is linked. If the head leaves while some call is
	// stalled here, it becomes the segment itself, or that call would keep every later
	// segment alive.
	next link[T]
	// standing holds a status. A life starts with a swap of it, and the counters follow.
	standing seam.Uint64
	_        [40]byte
}

// status is a segment's life, and a count of pins: the calls that are moving the head or the
// tail off it. No life starts while there is one, so their pointer swaps cannot succeed late.
type status uint64

// leavingFlag is set by the first pin, and stays for the rest of the life.
const leavingFlag = 1 << (lifeShift - 1)

func (l life) unpinned() status { return status(l) << lifeShift }
func (s status) life() life     { return life(s >> lifeShift) }
func (s status) pinned() bool   { return s%leavingFlag != 0 }
func (s status) pin() status    { return s + 1 | leavingFlag }

func (s *segment[T]) status() status { return status(s.standing.Load()) }
func (s *segment[T]) swap(old, next status) bool {
	return s.standing.CompareAndSwap(uint64(old), uint64(next))
}

// base returns the position of the first cell in life l, counted from the queue's start.
func (s *segment[T]) base(l life) uint64 { return s.origin.Load() + uint64(l)*uint64(len(s.cells)) }

// place sets the base of a segment that the caller holds.
func (s *segment[T]) place(base uint64) {
	word.StoreRelease(&s.origin, base-uint64(s.status().life())*uint64(len(s.cells)))
}

// apart is a segment's counters, each on a line of its own.
type apart struct {
	tail counter
	_    pad.Rest
	head counter
	_    pad.Rest
}

// init readies zeroed memory for its first life, which is 1 outside tests.
func (s *segment[T]) init(cells []cell[T], tail, head *counter, first life) *segment[T] {
	s.cells, s.tail, s.head = cells, tail, head
	if first.usedUp() != 0 {
		stampAll(cells, first.usedUp())
	}
	word.StoreRelease(&s.standing, uint64(first.unpinned()))
	s.reset(first)
	return s
}

// reset shuts both counters at the start of life l.
func (s *segment[T]) reset(l life) {
	s.assign(false)
	word.StoreRelease(&s.tail.word, uint64(l.window(0, 0)))
	word.StoreRelease(&s.head.word, uint64(l.window(0, 0)))
}

// renew starts the next life of a segment that the caller holds. It returns false if
// some call is still using the present one.
func (s *segment[T]) renew() bool {
	if !s.used {
		return true
	}
	old := s.status()
	l := old.life()
	if !s.finished(l) || old.pinned() || !s.swap(old, l.next().unpinned()) {
		return false
	}
	s.used = false
	s.reset(l.next())
	s.next.Store(nil)
	return true
}

// state returns the state of cell i in life l. A member counts as filled if its
// leader was published, and as blank or void while its leader is.
func (s *segment[T]) state(l life, i int) state {
	st := s.cells[i].load()
	if now := st.in(l); now != member {
		return now
	}
	switch leader := s.cells[i-st.distance()].load().in(l); leader {
	case taken:
		return filled
	case abandoned:
		return void
	default:
		return leader
	}
}
