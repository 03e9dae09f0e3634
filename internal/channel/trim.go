package channel

import (
	"runtime"
	"weak"

	"github.com/hotq/hotq/internal/seam"
)

// This file frees the seats of a long line that has emptied, or nearly, and the cancelled calls that are left in one.
//
// Doing so every time would cost a pool of workers allocations for each round of jobs, so it is left until
// after a collection. But arranging that takes longer than a whole line of ten, and many Chans have just one
// long line, to gather some answers or to announce a close. So the first is freed by the last call to leave it,
// unless it grows very long or a call in it cancels.

const (
	// fewSeats are few enough for an idle Chan to keep.
	fewSeats = 4
	// manySeats are the most to keep for a call that stays parked. They weigh about as much as its stack.
	manySeats = 256
	// sparse is the seats for each call from which a line is copied to fewer. A copy has up to four for each.
	sparse = 8
)

// The values of shared.trimming.
const (
	neverLong = iota
	firstLong // the calls that leave the line see to it
	wasLong
	awaitingCollection
)

// leftFirstLong is for a call that has left the line while trimming was firstLong. That is set before a board
// with many seats is installed, and so before the calls counted for it have left. A call that was served leaves the
// job to any still in line, which will come here too. One that has cancelled does it at once, since its seat may outlast it.
func (c *Chan[T]) leftFirstLong(cancelled bool) {
	if _, s := c.look(); (cancelled || !s.is(waiting)) && c.trimming.CompareAndSwap(firstLong, wasLong) {
		c.trim()
	}
}

// wasteful reports whether the line of b, in state s, has far more seats than calls, or may be half cancelled calls.
// In the second case a copy is paid for by those cancellations.
func (c *Chan[T]) wasteful(b *board[T], s state) bool {
	return b.seatCount() >= sparse*s.inLine() || mostlyCancelled(c.stranded.Load(), s)
}

func mostlyCancelled(stranded uint32, s state) bool { return stranded > uint32(s.inLine()/2) }

// trim copies a long line now if that may free enough, and otherwise looks again later.
func (c *Chan[T]) trim() {
	if b, s := c.look(); b.seatCount() > fewSeats && c.wasteful(b, s) && !s.is(held|frozen) {
		// The freeze is marked as a join, so that the next board shares the ring.
		last, stranded := s.final()|joining, c.stranded.Swap(0)
		froze := b.swap(s, last)
		if !froze || b.paged() && b.decide(copyCalls) != copyCalls {
			c.stranded.Add(stranded)
		}
		if froze {
			c.replace(b, last)
		}
	}
	if b := c.installed(); b.seatCount() > fewSeats {
		c.trimLater(b)
	}
}

// trimLater has trim called after the next collection, unless the job is in other hands. b has a long line.
func (c *Chan[T]) trimLater(b *board[T]) {
	if b.seatCount() > manySeats {
		c.trimming.CompareAndSwap(firstLong, wasLong)
	}
	if !seam.Exploring && c.trimming.CompareAndSwap(wasLong, awaitingCollection) {
		runtime.AddCleanup(new(*byte), afterCollection, weak.Make(c))
	}
}

// afterCollection runs outside any testing/synctest bubble, so it must wake nobody. It therefore never takes
// a hold away, or helps a call that has.
func afterCollection[T any](weakly weak.Pointer[Chan[T]]) {
	if c := weakly.Value(); c != nil {
		c.trimming.Store(wasLong)
		c.trim()
	}
}
