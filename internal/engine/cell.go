package engine

import (
	"unsafe"

	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// cell holds one item in each life of its segment.
type cell[T any] struct {
	// value is an array so that a literal can wipe it in place. A zero T would go to the
	// heap if it were large, and clear is a call if T has pointers. It is first because Go
	// pads a struct that ends in an empty field.
	value [1]T
	stamp seam.Uint64
}

// cellSize is a constant in each instantiation. Sizeof reads nothing.
func cellSize[T any]() int { return int(unsafe.Sizeof(*(*cell[T])(nil))) }

// stamp is a life, a state above it, and for a member its place in its run
// above that. Every cell is stamped in every life, so a stamp of the life before
// means blank, and zeroed memory is blank in life 1.
type stamp uint64

// state is what has become of a cell in one life.
type state uint64

const (
	// taken and abandoned are final: the cell is empty and has no owner.
	taken     state = iota // its item has been dequeued
	abandoned              // its enqueuer has left it without an item
	filled                 // it holds an item
	member                 // it holds an item if the leader of its run was published
	void                   // no item may be published in it; its enqueuer has yet to leave

	// These two are never stored.
	blank // nobody has stamped it yet
	gone  // the life is over

	stateBits     = 3
	distanceShift = lifeBits + stateBits
	lengthShift   = distanceShift + limitBits
)

func (l life) stamp(s state) stamp { return stamp(l) | stamp(s)<<lifeBits }

// usedUp is the stamp that a cell nearly always has at the start of life l.
func (l life) usedUp() stamp { return l.previous().stamp(taken) }

// member is the stamp of the cell that lies distance cells after the leader of a run of
// the given length.
func (l life) member(distance, length int) stamp {
	return l.stamp(member) | stamp(distance)<<distanceShift | stamp(length)<<lengthShift
}

func (s stamp) distance() int { return int(s >> distanceShift & mostCells) }

// rest returns how many cells of a member's run are left, counting its own.
func (s stamp) rest() int { return int(s>>lengthShift) - s.distance() }

// in returns what s means to a call with a ticket of life l.
func (s stamp) in(l life) state {
	switch life(s & lifeMask) {
	case l:
		return state(s >> lifeBits & (1<<stateBits - 1))
	case l.previous():
		return blank
	default:
		return gone
	}
}

// published reports whether s is filled or member, in life l.
func (s stamp) published(l life) bool { return uint32(s)&^(1<<lifeBits) == uint32(l.stamp(filled)) }

// final reports whether s is taken or abandoned, in life l.
func (s stamp) final(l life) bool { return s&^life(0).stamp(abandoned) == l.stamp(taken) }

func (c *cell[T]) load() stamp { return stamp(c.stamp.Load()) }

// decide moves a blank cell to the given state. It returns false if the cell was
// not blank. Publishing and voiding both go through here, so only one of them happens.
func (c *cell[T]) decide(l life, to state) bool {
	old := c.load()
	return old.in(l) == blank && c.stamp.CompareAndSwap(uint64(old), uint64(l.stamp(to)))
}

// release wipes a cell that the caller owns, and gives it up in a final state.
func (c *cell[T]) release(final stamp) {
	c.value = [1]T{}
	word.StoreRelease(&c.stamp, uint64(final))
}
