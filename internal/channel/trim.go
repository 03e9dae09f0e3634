package channel

import (
	"runtime"
	"weak"

	"github.com/hotq/hotq/internal/seam"
)

// This file frees the seats of a long line that has emptied.
//
// Doing so every time would cost a pool of workers allocations for each round of jobs, so it is left until
// after a collection. But arranging that takes longer than a whole line of ten, and many Chans have just one
// long line, to gather some answers or to announce a close. So the first is freed by the last call to leave it.

// fewSeats are few enough for an idle Chan to keep.
const fewSeats = 4

// The values of shared.trimming.
const (
	neverLong = iota
	firstLong // the calls that leave the line see to it
	wasLong
	awaitingCollection
)

// leftFirstLong is for a call that has left the line while trimming was firstLong. That is set before a board
// with many seats is installed, and such a board starts with a call in line. A call that was served can leave the
// job to those still there, since each will come here afterwards, or has cancelled and so not left it to anyone.
func (c *Chan[T]) leftFirstLong(cancelled bool) {
	if _, s := c.look(); (cancelled || !s.is(waiting)) && c.trimming.CompareAndSwap(firstLong, wasLong) {
		c.trim()
	}
}

// trim frees a long line's seats now if it can, and otherwise later.
func (c *Chan[T]) trim() {
	if b, s := c.look(); b.seatCount() > fewSeats && !s.is(waiting|held|frozen) {
		// It counts as a join, which leaves the cells where they are.
		if last := s.final() | joining; b.swap(s, last) {
			c.replace(b, last)
		}
	}
	if c.installed().seatCount() > fewSeats {
		c.trimLater()
	}
}

// trimLater has trim called after the next collection, unless the job is in other hands.
func (c *Chan[T]) trimLater() {
	if !seam.Exploring && c.trimming.CompareAndSwap(wasLong, awaitingCollection) {
		runtime.AddCleanup(new(*byte), afterCollection, weak.Make(c))
	}
}

func afterCollection[T any](weakly weak.Pointer[Chan[T]]) {
	if c := weakly.Value(); c != nil {
		c.trimming.Store(wasLong)
		c.trim()
	}
}
