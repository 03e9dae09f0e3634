package channel

import "github.com/hotq/hotq/internal/word"

// state is the word that says everything about a board. Each change is one compare-and-swap,
// but for the end of a reader's hold; see board.read.
//
// From the low end, it holds most flags, a count, held, the first buffered cell and the front seat.
// The count is of the calls in line if there are any, and otherwise of the buffered items.
// One number does for both, since receivers wait only on an empty buffer, and senders only
// on a full one.
type state uint64

// The flags.
const (
	joining   state = 1 << iota // any holder is only taking a seat, so others may be served, and the cells are at rest
	frozen                      // the board is being replaced, and its state is final
	closed                      // nothing more may be sent, or join the line
	receivers                   // the calls in line are receivers
	senders                     // they are senders

	// These are for a board whose items are in an engine.Queue. It has no first cell, and the last
	// two flags use that field's bits.
	idle                           // the queue is empty, and no enqueue may be published until this is cleared
	placed state = 1 << firstShift // the holder has drawn board.ticket for the front sender
	owed   state = 2 << firstShift // the front sender can no longer cancel, and has first call on any room

	// held says that a call is using the cells or the seats. It shares its byte with no flag that freezing sets.
	held state = 1 << heldShift

	waiting = receivers | senders
	// outgrown is for a frozen board with cells, which has no other use for the bit. Its items go to a queue.
	outgrown = idle
	// cramped is never stored. It tells Chan.replace that the holder has frozen the board for want of a seat.
	cramped = held
)

const (
	flagBits, cellBits, seatBits = 6, 11, 23

	// In this order, one short constant masks the flags and the count, and the front wraps by itself.
	countShift = flagBits
	heldShift  = word.FlagShift // just above the count
	firstShift = heldShift + 1
	frontShift = firstShift + cellBits

	countMask = positionMask << countShift
	firstMask = (1<<cellBits - 1) << firstShift
	frontMask = positionMask << frontShift

	positionMask = 1<<seatBits - 1

	// mostCells and mostSeats are what the fields can index and count.
	mostCells = 1 << cellBits
	mostSeats = 1 << (seatBits - 1)
)

// is reports whether s has any of the flags.
func (s state) is(flags state) bool { return s&flags != 0 }

func (s state) count() int { return int(s >> countShift & positionMask) }
func (s state) first() int { return int(s >> firstShift & (mostCells - 1)) }
func (s state) front() int { return int(s >> frontShift) }

func (s state) withFirst(i int) state { return s&^firstMask | state(i)<<firstShift }
func (s state) withCount(n int) state { return s&^countMask | state(n)<<countShift }
func (s state) plus(n int) state      { return s + state(n)<<countShift }

// inLine returns the number of calls in line, counting those that have cancelled.
func (s state) inLine() int {
	if s.is(waiting) {
		return s.count()
	}
	return 0
}

// back returns the position after the last call in line.
func (s state) back() int { return s.front() + s.inLine() }

// items returns the number of items in a buffer that holds room of them.
func (s state) items(room int) int {
	switch {
	case s.is(receivers):
		return 0
	case s.is(senders):
		return room
	default:
		return s.count()
	}
}

// joined returns s with one more call at the back of the line, on the given side, and without that call's hold.
func (s state) joined(side state) state {
	if s&waiting == 0 {
		s &^= countMask
	}
	return s&^(held|joining) + 1<<countShift | side
}

// popped returns s without the call at the front of the line.
func (s state) popped(room int) state {
	if s += 1<<frontShift - 1<<countShift; s&countMask == 0 {
		if s&senders != 0 {
			s |= state(room) << countShift
		}
		s &^= waiting
	}
	return s
}

// final returns s as frozen. It has no hold, so that the store that ends a stalled reader's leaves it as it is.
func (s state) final() state { return s&^held | frozen }

// poppable reports whether the front call may be taken out of line by one who is not the holder.
func (s state) poppable() bool { return !s.is(frozen) && (!s.is(held) || s.is(joining)) }
