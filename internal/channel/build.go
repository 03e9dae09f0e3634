package channel

import (
	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/tune"
	"github.com/hotq/hotq/internal/word"
)

const (
	// smallItem is the largest for which a buffer of one shares its board's allocation.
	smallItem = 256
	// large is the capacity from which tickets are worth their memory, where cores compete. From
	// middling they are worth it in a crowd. Below that, a crowd would use up the room at once.
	large, middling = 512, 64
	// growableBytes bounds what a call copies when it moves the items from cells to a queue.
	growableBytes = 256 << 10
)

// Init readies a new Chan. The capacity is 0, engine.NoLimit, or has passed misuse.CheckCapacity.
//
// The board is an allocation of its own. One that has been replaced cannot be wiped, since a stalled call
// may read it, so it must be left to the collector.
func (c *Chan[T]) Init(capacity int) {
	var b *board[T]
	o := tune.Current()
	switch {
	case capacity == 0:
		b = new(board[T])
	case capacity == engine.NoLimit:
		b = &board[T]{queue: newQueue[T](capacity)}
		b.queue.Lean()
	case capacity >= mostCells || capacity >= large && itemSize[T]() > growableBytes/capacity || o.Tiny:
		b = &board[T]{queue: newQueue[T](capacity), ticket: new(engine.Ticket[T])}
	case capacity >= large || o.Impatient:
		b = &board[T]{cells: make([]T, capacity+1), ticket: new(engine.Ticket[T])}
	case capacity == 1 && itemSize[T]() <= smallItem:
		both := new(struct {
			board[T]
			ring [2]T
		})
		b = &both.board
		b.cells = both.ring[:]
	default:
		b = &board[T]{cells: make([]T, capacity+1)}
	}
	if o.Impatient && !o.Tiny {
		c.post.Store(new(post))
	}
	b.seats, c.capacity, c.pool = b.only[:], capacity, findPool[T]()
	word.Preset(&c.board, b)
}

func newQueue[T any](capacity int) *engine.Queue[T] {
	q := new(engine.Queue[T])
	q.Init(capacity)
	return q
}
