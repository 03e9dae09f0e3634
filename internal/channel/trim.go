package channel

import (
	"runtime"
	"weak"

	"github.com/hotq/hotq/internal/seam"
)

// This file frees the seats of a long line that has emptied, or nearly.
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
	// sparse is the seats for each call from which a line is copied to fewer. A copy has four at most.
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
// with many seats is installed, and so before the calls counted for it have left. A call that was served can leave the
// job to those still there, since each will come here afterwards, or has cancelled and so not left it to anyone.
func (c *Chan[T]) leftFirstLong(cancelled bool) {
	if _, s := c.look(); (cancelled || !s.is(waiting)) && c.trimming.CompareAndSwap(firstLong, wasLong) {
		c.trim()
	}
}

// trim frees a long line's seats now if it can, and otherwise later.
func (c *Chan[T]) trim() {
	if b, s := c.look(); b.seatCount() > fewSeats && b.seatCount() >= sparse*s.inLine() && !s.is(held|frozen) {
		// It counts as a join, which leaves the cells where they are.
		if last := s.final() | joining; b.swap(s, last) {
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
	c := weakly.Value()
	if c == nil {
		return
	}
	// Serving a call can leave cancelled ones at the front.
	for b, s := c.look(); s.is(waiting) && !s.is(held|frozen) && b.swap(s, s|held); b, s = c.look() {
		if dropped, _ := b.dropCancelled(s); dropped == nil {
			break
		}
	}
	c.trimming.Store(wasLong)
	c.trim()
}
