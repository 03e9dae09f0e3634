package engine

import (
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// A fused routine is generated assembly that makes several steps in one call. The Go
// code beside each call is its twin, which the explorer and the other backends run.

// fetches is written once, during package initialization. It stands for two flags, to save each call a test.
var fetches = word.Fused() && word.CanPrefetch()

// fused reports whether the routines may be called.
func fused() bool { return !seam.Exploring && fetches }

// A cell's line was last written by the other side, so a call asks for a later one while
// it works. Looking further ahead takes lines that the other side is still using.
const (
	enqueueAhead = 128 // bytes
	dequeueAhead = 64
	// An enqueuer fetches a later cell whole if it is larger than a line.
	lineSize, cellsAhead = 64, 2
)

// fetchDue reports whether the enqueuer with ticket t asks for a later line. One in each line does, and
// the others make no call.
func fetchDue[T any](t window) bool {
	return cellSize[T]() <= lineSize && t%window(lineSize/cellSize[T]()) == 0
}

// noteEnqueue is noteFetch for the enqueuer with ticket t.
func (s *segment[T]) noteEnqueue(t window) {
	if fetchDue[T](t) {
		s.noteFetch(t, enqueueAhead)
	}
}

// noteFetch tells the simulator of the fetch that a routine would have made. One past the
// segment's end is left out, since what lies there differs from run to run.
func (s *segment[T]) noteFetch(t window, ahead int) {
	if seam.Exploring && (len(s.cells)-1-t.index())*cellSize[T]() >= ahead {
		seam.Prefetch(&s.cells[t.index()].stamp, uintptr(ahead))
	}
}

// publishRun stamps the members of a run from the last to the first, and then swaps the
// leader from the usual blank stamp to filled.
func publishRun[T any](run []cell[T], l life) bool {
	last, old, next := len(run)-1, uint64(l.usedUp()), uint64(l.stamp(filled))
	const step = 1 << distanceShift
	if last > 0 && fused() {
		return stampAndSwap(word.Raw(&run[last].stamp), uint64(cellSize[T]()), uint64(last), uint64(l.member(last, len(run))), step, old, next)
	}
	for i := last; i > 0; i-- {
		word.StoreRelease(&run[i].stamp, uint64(l.member(i, len(run))))
	}
	return run[0].stamp.CompareAndSwap(old, next)
}

// fetchRun asks for all the lines of a run at once, for writing. Otherwise a dequeuer
// would move each twice: to read it, and to stamp it.
func fetchRun[T any](run []cell[T]) {
	if len(run) > 1 && fused() {
		fetchLines(word.Raw(&run[0].stamp), uint64(min((len(run)-1)*cellSize[T](), runBytes)))
	}
}

// fetchCell asks for the lines of cell i, if there is one, for writing.
func (s *segment[T]) fetchCell(i int) {
	const mostBytes = 512 // the processor's own prefetcher follows a longer copy
	if i < len(s.cells) && fused() {
		fetchLines(word.Raw(&s.cells[i-1].stamp), uint64(min(cellSize[T](), mostBytes)))
	}
}

// foursOf counts the leading cells that have stamp s, in whole groups of four.
func foursOf[T any](cells []cell[T], s stamp) (n int) {
	if len(cells) >= 4 && fused() {
		return 4 * int(countFours(word.Raw(&cells[0].stamp), uint64(cellSize[T]()), uint64(len(cells)/4), uint64(s)))
	}
	for ; n < len(cells)-3; n += 4 {
		if differ(&cells[n].stamp, 0, cellSize[T](), uint64(s)) != 0 {
			break
		}
	}
	return n
}

// stampAll makes a release store of one stamp to each cell, from the last to the first.
func stampAll[T any](run []cell[T], s stamp) {
	if last := len(run) - 1; last > 0 && fused() {
		stampDown(word.Raw(&run[last].stamp), uint64(cellSize[T]()), uint64(len(run)), uint64(s))
		return
	}
	for i := len(run) - 1; i >= 0; i-- {
		word.StoreRelease(&run[i].stamp, uint64(s))
	}
}
