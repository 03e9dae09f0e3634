package channel

import (
	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/tune"
	"github.com/hotq/hotq/internal/word"
)

const (
	// large is the capacity from which tickets are worth their memory, where cores compete. From
	// middling they are worth it in a crowd. Below that, a crowd would use up the room at once.
	large, middling = 512, 64
	// growableBytes bounds what a call copies when it moves the items from cells to a queue.
	growableBytes = 256 << 10
)

// Init readies a new Chan. The capacity is 0, engine.NoLimit, or has passed misuse.CheckCapacity.
func (c *Chan[T]) Init(capacity int) {
	pool, o := findPool[T](), tune.Current()
	c.capacity, c.pool = capacity, pool
	b := &c.first
	switch {
	case capacity == 0:
	case capacity == engine.NoLimit:
		b.queue = newQueue[T](capacity)
		b.queue.Lean()
	case capacity >= mostCells || capacity >= large && itemSize[T]() > growableBytes/capacity || o.Tiny:
		// The first board would keep the segment of its last ticket for ever.
		b = &board[T]{queue: newQueue[T](capacity), ticket: new(engine.Ticket[T])}
		word.Preset(&c.board, b)
	default:
		if b.furnish(capacity+1, pool.flat); capacity >= large || o.Impatient {
			b.ticket = new(engine.Ticket[T])
		}
	}
	b.openings = b.mostRegulars(pool.flat)
	if o.Impatient && !o.Tiny {
		c.post.Store(new(post))
		c.roster.set(0)
	}
}

func newQueue[T any](capacity int) *engine.Queue[T] {
	q := new(engine.Queue[T])
	q.Init(capacity)
	return q
}
