package channel

import (
	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/engine"
)

// This file moves a Chan's items from cells to an engine.Queue, once and for all. A large Chan's queue
// takes three times the memory, and repays that wherever cores compete. A middling one's may take ten times
// or more, and is slower on a few cores. But a crowd at one word leaves some calls waiting for a millisecond.

// starving is how many pauses in a row, each made while others pause too, show a crowd. That takes
// at least three cores.
const starving = 3

// growable reports whether the cells may give way to a queue.
func (b *board[T]) growable() bool {
	return b.room() >= middling && itemSize[T]() <= growableBytes/b.room()
}

// eager reports whether they do so as soon as cores compete.
func (b *board[T]) eager() bool { return b.queue == nil && b.ticket != nil }

// grows reports whether the board that follows b, frozen in state s, has a queue in place of b's
// cells. Unless it was frozen for a join, they would have to be copied in any case.
func (b *board[T]) grows(s state) bool {
	return (b.eager() || b.queue == nil && s.is(outgrown)) && !s.is(joining|waiting|closed)
}

// grow is for a call that keeps losing races. It replaces b by a board with a queue, if its state allows. A core
// that is having a run on the ring wins most races, so grow tries several times.
func (c *Chan[T]) grow(b *board[T]) {
	const tries = 32
	for range tries {
		s := b.load()
		last := s.final() | outgrown
		if s.is(frozen) || !b.grows(last) {
			return
		}
		if b.swap(s, last) {
			c.replace(b, last)
			c.encourage()
			return
		}
	}
}

// help is replace for a call that has found b frozen. It gives another call time to finish a queue, or
// each core would build one.
func (c *Chan[T]) help(b *board[T], s state) {
	if b.grows(s) {
		for p := backoff.Patience(int(b.length) * (itemSize[T]() + cellOverhead)); c.installed() == b && p.Wait(); {
		}
	}
	c.replace(b, s)
}

// cellOverhead is about what a queue adds to the bytes of each item.
const cellOverhead = 24

// queued returns a new queue with the items of a ring that was frozen in state s.
func queued[T any](all []T, s state) *engine.Queue[T] {
	q := newQueue[T](len(all) - 1)
	before := min(s.count(), len(all)-s.first())
	q.EnqueueBatch(all[s.first():][:before])
	q.EnqueueBatch(all[:s.count()-before])
	return q
}
