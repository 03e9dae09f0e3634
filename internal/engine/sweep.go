package engine

import (
	"unsafe"

	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// A life may end only once all its cells are final. A call that checked them all could be among the slowest
// in a thousand. So in a lone core's lap, and in a crowd, the dequeuer at the end of each stretch of cells
// sweeps: it checks those behind it, and leaves a mark. A batch moves the mark over its own cells.
//
// A cell that is final stays so for the rest of the life, and a mark names its life. So a late one is still
// true. One that is missing or overwritten only leaves more to check.

// mark is a life, and a number of leading cells that are final in it.
type mark uint64

func (l life) mark(cells int) mark { return mark(l.window(cells, 0)) }

// A stretch is for a core alone. A crowd's is longer, since each sweep moves the mark's cache line.
const stretch, crowdStretch = 16, 64

var _ [16]int = [stretch]int{} // Sweep spells out that many cells

// Sweeps reports whether the call must Sweep, in place of Take and Release.
func (c Cell[T]) Sweeps() bool { return c.segment.sweepers.has(c.ticket) }

// Sweep is Take and Release for a ticket that ends a stretch, followed by its sweep.
func (c Cell[T]) Sweep(v *T) {
	c.Take(v).Release()
	s, l, end := c.segment, c.ticket.life(), c.ticket.index()+1
	last, size, usual := &c.cell.stamp, -int(unsafe.Sizeof(*c.cell)), uint64(l.stamp(taken))
	if seam.Exploring && unsafe.Add(unsafe.Pointer(last), (stretch-1)*size) != unsafe.Pointer(&s.cells[end-stretch].stamp) {
		panic("engine: a sweep strays from its stretch")
	}
	// This is the usual case of sweep, without its loops.
	if (end == stretch || mark(s.swept.Load()) == l.mark(end-stretch)) &&
		differ(last, 0, size, usual)|differ(last, 4, size, usual)|differ(last, 8, size, usual)|differ(last, 12, size, usual) == 0 {
		word.Release(&s.swept, uint64(l.mark(end)))
	} else {
		s.sweep(l, end, 2*stretch)
	}
}

// differ returns 0 if four stamps are all as usual. They are the given number of bytes apart, and the first is
// skip stamps on from w.
func differ(w *seam.Uint64, skip, apart int, usual uint64) uint64 {
	p := unsafe.Add(unsafe.Pointer(w), skip*apart)
	return ((*seam.Uint64)(p).Load() ^ usual) | ((*seam.Uint64)(unsafe.Add(p, apart)).Load() ^ usual) |
		((*seam.Uint64)(unsafe.Add(p, 2*apart)).Load() ^ usual) | ((*seam.Uint64)(unsafe.Add(p, 3*apart)).Load() ^ usual)
}

// sweepOwn is the sweep of a batch, which has just given up n cells from ticket t. It checks no others, so it
// moves the mark only if that stands at t.
func (s *segment[T]) sweepOwn(t window, n int) {
	if l, first := t.life(), t.index(); first == 0 || mark(s.swept.Load()) == l.mark(first) {
		word.StoreRelease(&s.swept, uint64(l.mark(first+n)))
	}
}

// sweepsInCrowd reports whether the dequeuer with ticket t of s sweeps for a crowd. With a backlog none does: that
// would slow the side that is behind, and a full queue is slower still.
func (q *Queue[T]) sweepsInCrowd(s *segment[T], t window) bool {
	return (t+1)%crowdStretch == 0 && q.pace.is(crowded) && q.tail.Load() == s
}

// sweep moves the mark of life l over final cells, up to end and by no more than most. It returns where the mark is.
func (s *segment[T]) sweep(l life, end, most int) (n int) {
	if was := window(s.swept.Load()); was.life() == l {
		n = was.index()
	}
	if n < end {
		n += countFinal(s.cells[n:min(end, n+most)], l)
		word.Release(&s.swept, uint64(l.mark(n)))
	}
	return n
}

// finished reports whether every cell is final in life l. It replaces the mark of any other life, so none
// lasts until the lives wrap.
func (s *segment[T]) finished(l life) bool {
	return s.sweep(l, len(s.cells), mostCells) == len(s.cells)
}

// countFinal counts the leading cells that are final in life l.
func countFinal[T any](cells []cell[T], l life) int {
	n := foursOf(cells, l.stamp(taken)) // nearly all were taken
	for n < len(cells) && cells[n].load().final(l) {
		n++
	}
	return n
}
