package channel

import (
	_ "sync/atomic" // without it, neither this package nor its importers can inline the accesses

	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/seam"
)

// Chan is a queue that can be waited on and closed. Calls only read it, but for its first board,
// cancellations and rare changes.
//
// At rest, nothing that it points to points back into it. Such a cycle may keep a finalizer from running.
type Chan[T any] struct {
	board seam.Pointer[board[T]] // nil while that is first
	shared
	pool  *poolOf[T] // of waiters
	cause seam.Pointer[error]
	first board[T]
}

// shared is the part of a Chan that does not depend on T.
type shared struct {
	capacity int
	watchers seam.Pointer[watchers] // nil until somebody watches
	post     seam.Pointer[post]     // nil until a call volunteers
	spinner
	roster   roster
	trimming seam.Uint32 // see trim.go
	stranded seam.Uint32 // calls that have cancelled and been left in line since it was last copied to drop them; some may have gone
}

// Result is how a call ended.
type Result uint8

// The results.
const (
	Done    Result = iota // the item has moved
	Refused               // the Chan is full or empty
	Closed
	Ended // the call was cancelled, or its time ran out

	again // nothing has happened, and the call must start over
)

// Built reports whether Init has been called.
func (c *Chan[T]) Built() bool { return c.pool != nil }

// installed returns the board.
func (c *Chan[T]) installed() *board[T] {
	if b := c.board.Load(); b != nil {
		return b
	}
	return &c.first
}

// look returns the board and its state.
func (c *Chan[T]) look() (*board[T], state) {
	b := c.installed()
	return b, b.load()
}

// queue returns the queue, if the Chan has one yet.
func (c *Chan[T]) queue() *engine.Queue[T] { return c.installed().queue }

// Cap returns the capacity.
func (c *Chan[T]) Cap() int { return c.capacity }

// Len returns the number of buffered items.
func (c *Chan[T]) Len() int {
	b := c.installed()
	if b.queue != nil {
		return b.queue.Len()
	}
	return b.load().items(c.capacity)
}

// Close makes later sends fail, and wakes every waiter. The first call decides what Cause returns.
func (c *Chan[T]) Close(cause *error) {
	if c.cause.Load() == nil {
		c.cause.CompareAndSwap(nil, cause)
	}
	for k := (contender{}); ; {
		switch b, s := c.look(); {
		case s.is(frozen), s.is(held) && !s.is(closed):
			c.contend(&k, b, s)
		case !s.is(closed):
			b.swap(s, s|closed)
		case s.is(waiting):
			c.dismiss(&k, b, s)
		default:
			if p := c.counted(); p != nil {
				c.endWatch(p, unknown)
			}
			c.notify()
			return
		}
	}
}

// dismiss fails the front call of a closed Chan. Any call may, so that none waits for the closer.
func (c *Chan[T]) dismiss(k *contender, b *board[T], s state) {
	if !s.poppable() {
		c.contend(k, b, s)
	} else if b.pop(s) {
		if w := b.vacate(s.front()); w.claim() {
			if s.count() > deep {
				b.scout(s, &w.sleeper)
			}
			w.wake(Closed)
		}
	}
}

// Cause is for a Chan that has been built, and that a call has found closed.
func (c *Chan[T]) Cause() error { return *c.cause.Load() }

// This instantiation lets importers inline the accesses; see the one in package hotq.
var _ = (*Chan[int]).Len
