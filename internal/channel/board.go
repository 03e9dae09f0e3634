package channel

import (
	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// board is a Chan's line of waiting calls and, for a small Chan, its buffer.
type board[T any] struct {
	status
	// seats is a ring whose length is a power of two.
	seats []seat[T]
	only  [1]seat[T] // the seats, until two calls wait at once
	// regular is a waiter that stays out of the pool, or nil. It belongs to the holder, and to the call that
	// the holder has seated in it until that call leaves. The next board starts without one.
	regular *Waiter[T]
	pause   backoff.Shared
	// queue is the buffer of a Chan that has no cells. Once a board has one, every later board has the same.
	queue *engine.Queue[T]
	// cells is a ring that is one longer than the buffer, so that an item can be added before
	// the oldest is read. It is nil at capacity 0, and where there is a queue.
	cells []T
	// ticket belongs to the holder, and may be read by anyone once the state is placed. It is nil
	// unless the Chan has a bounded queue, or is eager for one.
	ticket *engine.Ticket[T]
}

// status is the part of a board that does not depend on T.
type status struct{ word seam.Uint64 }

func (st *status) load() state { return state(st.word.Load()) }
func (st *status) swap(old, next state) bool {
	return st.word.CompareAndSwap(uint64(old), uint64(next))
}

// seat is one place in line.
type seat[T any] struct {
	// waiter is written by the call that joins, and then by the one that takes it out of line.
	waiter *Waiter[T]
	// next is the position for which the seat may next be taken.
	next seam.Uint64
}

// free reports whether the call that sat here a lap before the given position has left.
func (st *seat[T]) free(at int) bool { return st.next.Load() == uint64(at)&positionMask }

// room returns the most items that the cells hold.
func (b *board[T]) room() int { return max(len(b.cells)-1, 0) }

// wrap returns the index of a cell, given one that may be up to a lap too large.
func (b *board[T]) wrap(i int) int {
	if i >= len(b.cells) {
		return i - len(b.cells)
	}
	return i
}

// seat returns the seat at a position in line.
func (b *board[T]) seat(at int) *seat[T] { return &b.seats[at&(len(b.seats)-1)] }

// vacate is for the call that has just taken the waiter at this position out of line.
func (b *board[T]) vacate(at int) *Waiter[T] {
	w, next, lapLater := b.unseat(at)
	word.Release(next, lapLater)
	return w
}

// unseat is vacate up to the store that frees the seat. Unlike vacate, it is inlined.
func (b *board[T]) unseat(at int) (w *Waiter[T], next *seam.Uint64, lapLater uint64) {
	st := &b.seats[at&(len(b.seats)-1)]
	w, st.waiter = st.waiter, nil
	return w, &st.next, uint64(at+len(b.seats)) & positionMask
}

// pop takes the front call out of line. It returns false if the state is no longer s.
func (b *board[T]) pop(s state) bool { return b.swap(s, s.popped(b.room())) }
