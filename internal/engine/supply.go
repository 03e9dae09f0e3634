package engine

import (
	"weak"

	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/pad"
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/vacant"
)

// This file is where segments come from, and where they go between lives.

const (
	// smallCells keep an empty queue of words under 1 KiB. Larger items get as many, within
	// smallBytes, since each move between segments costs as much as five items.
	smallCells, smallBytes = 32, 16 << 10
	// leanCells are the smallCells of a lean queue.
	leanCells = 16
	// largeCells of words fill the allocator's 12 KiB class, header included.
	largeCells = 767
	// segmentBytes bounds what a stalled call pins, unless its item is larger.
	segmentBytes = 256 << 10
	// fewestCells is the size of a segment of huge items.
	fewestCells = 2
	// tinyCells, in tests, is just enough for a run with a member in the middle.
	tinyCells = 3

	// The spares that an unbounded queue keeps until the next collection.
	smallSpares, largeSpares = 4, 20
)

// cellsIn returns how many cells fit in the given bytes, but no more than most.
func cellsIn[T any](bytes, most int) int { return max(min(bytes/cellSize[T](), most), fewestCells) }

// segmentCells returns the size of an unbounded queue's segments.
func (q *Queue[T]) segmentCells(large bool) int {
	switch tiny := q.options().Tiny; {
	case tiny && large:
		return tinyCells
	case tiny:
		return 1
	case large:
		return cellsIn[T](segmentBytes, largeCells)
	case q.lean:
		return cellsIn[T](smallBytes, leanCells)
	default:
		return cellsIn[T](smallBytes, smallCells)
	}
}

func (q *Queue[T]) firstLife() life { return life(q.options().Origin).next() }

// obtain returns a segment at the start of a life, which nobody else holds. It may
// return nil once another call has set the link that the segment is wanted for.
func (q *Queue[T]) obtain(large bool, wanted *link[T]) *segment[T] {
	if q.bound != nil {
		return q.bound.obtain(q.firstLife(), wanted)
	}
	large = large && q.segmentCells(true) > q.segmentCells(false)
	if spares := q.spares.peek(); spares != nil {
		if s := spares.of(large).take(largeSpares); s != nil {
			return s
		}
	}
	s := newSegment[T](q.segmentCells(large), large, q.firstLife())
	s.large = large
	return s
}

// recycle takes a segment that the caller holds.
func (q *Queue[T]) recycle(s *segment[T]) {
	if q.bound != nil {
		q.bound.spares.put(s)
	} else {
		q.spares.get().of(s.large).put(s)
	}
}

// newSegment allocates a segment. One that is not padded has its counters together.
func newSegment[T any](cells int, padded bool, first life) *segment[T] {
	if padded {
		b := new(struct {
			segment[T]
			_        pad.Line
			counters apart
		})
		return b.init(make([]cell[T], cells), &b.counters.tail, &b.counters.head, first)
	}
	b := new(struct {
		segment[T]
		tail counter
		_    [pad.Size/2 - 8]byte
		head counter
		_    [pad.Size/2 - 8]byte
	})
	return b.init(make([]cell[T], cells), &b.tail, &b.head, first)
}

// reserve is a bounded queue's memory. A segment is first touched when no used one is
// free, so what is resident follows the longest backlog and not the capacity.
type reserve[T any] struct {
	size     int // cells in a segment
	segments []segment[T]
	counters []apart
	cells    []cell[T]
	begun    seam.Int64 // the segments that have been handed out; it may pass their number
	spares   pool[T]
}

func (r *reserve[T]) init(capacity int, tiny bool) {
	// The slack gives dequeuers time to finish with a segment before it is needed again.
	// It also lengthens a small queue's segments, so that moves between them are rare.
	const slackEach, mostSlack, slackBytes = 16, 168, 64 << 10
	slack := min(slackEach*min(capacity, mostSlack), cellsIn[T](slackBytes, mostSlack))
	span := capacity + 1 + slack // Force goes one beyond the capacity
	parts := max(2, ceilDiv(span, cellsIn[T](segmentBytes, mostCells)))
	switch r.size = ceilDiv(span, parts); {
	case tiny:
		r.size, parts = tinyCells, ceilDiv(capacity+1, tinyCells)
	case parts == 2 && slack > 8*stretch:
		r.size -= r.size % stretch // out of the slack, so that the last sweep leaves a lap nothing to check
	}
	count := parts + 1 // the head may stand anywhere in its segment
	r.segments, r.counters = make([]segment[T], count), make([]apart, count)
	r.cells = vacant.Make[cell[T]](count * r.size)
	const replacements = 4 // room for segments that come back from a stall
	r.spares.slots = make([]link[T], count+replacements)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func (r *reserve[T]) obtain(first life, wanted *link[T]) *segment[T] {
	const recent = 8 // a growing queue must not search a long, empty pool each time
	if s := r.spares.take(recent); s != nil {
		return s
	}
	if count := int64(len(r.segments)); r.begun.Load() < count {
		if i := r.begun.Add(1) - 1; i < count {
			cells := r.cells[int(i)*r.size:][:r.size]
			return r.segments[i].init(cells, &r.counters[i].tail, &r.counters[i].head, first)
		}
	}
	// Some call holds the segment that is due. Replace it only if that call has stalled.
	for p := backoff.Patience(r.size * cellSize[T]()); wanted.Load() == nil; {
		if s := r.spares.take(len(r.spares.slots)); s != nil {
			return s
		}
		if !p.Wait() {
			return newSegment[T](r.size, true, first)
		}
	}
	return nil
}

// pool holds segments between lives. Whoever swaps one out of its slot holds it.
type pool[T any] struct {
	slots []link[T]
	top   seam.Int64 // a hint: where the last put or take happened
}

func (p *pool[T]) mark(top, i int) {
	if i != top {
		p.top.Store(int64(i))
	}
}

// put adds s. A full pool drops another segment for it, since a pool that stalled
// calls had filled would otherwise never hold a free one.
func (p *pool[T]) put(s *segment[T]) {
	top := int(p.top.Load())
	for k := range p.slots {
		if i := (top + k) % len(p.slots); p.slots[i].Load() == nil && p.slots[i].CompareAndSwap(nil, s) {
			p.mark(top, i)
			return
		}
	}
	p.slots[top].Store(s)
}

// take returns a renewed segment from the reach slots that were used last, or nil.
func (p *pool[T]) take(reach int) *segment[T] {
	top := int(p.top.Load())
	for k := range min(reach, len(p.slots)) {
		i := (top + len(p.slots) - k) % len(p.slots)
		s := p.slots[i].Load()
		if s == nil || !p.slots[i].CompareAndSwap(s, nil) {
			continue
		}
		if s.renew() {
			p.mark(top, i)
			return s
		}
		if !p.slots[i].CompareAndSwap(nil, s) {
			p.put(s)
		}
	}
	return nil
}

// pools is an unbounded queue's spares.
type pools[T any] struct {
	small, large pool[T]
	slots        [smallSpares + largeSpares]link[T]
}

func (p *pools[T]) of(large bool) *pool[T] {
	if large {
		return &p.large
	}
	return &p.small
}

// weakPools holds the spares weakly, so that the collector takes those of a queue
// that has gone quiet.
type weakPools[T any] struct{ hold seam.Pointer[weakHold[T]] }

type weakHold[T any] struct {
	weak   weak.Pointer[pools[T]]
	pinned *pools[T] // only under the explorer, whose runs must not depend on the collector
}

// peek returns the spares, or nil if there are none.
func (w *weakPools[T]) peek() *pools[T] {
	if hold := w.hold.Load(); hold != nil {
		return hold.weak.Value()
	}
	return nil
}

// get returns the spares, which it creates if need be. If two calls do so at once,
// the collector takes what one of them put there.
func (w *weakPools[T]) get() *pools[T] {
	if p := w.peek(); p != nil {
		return p
	}
	p := new(pools[T])
	p.small.slots, p.large.slots = p.slots[:smallSpares], p.slots[smallSpares:]
	hold := &weakHold[T]{weak: weak.Make(p)}
	if seam.Exploring {
		hold.pinned = p
	}
	w.hold.Store(hold)
	return p
}
