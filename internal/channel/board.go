package channel

import (
	"unsafe"

	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/seam"
)

// board is a Chan's line of waiting calls and, for a small Chan, its buffer.
type board[T any] struct {
	status
	// length is that of the ring, which is one longer than the buffer, so that an item can be added
	// before the oldest is read. It is 0 at capacity 0, and where there is a queue.
	length uint16
	// openings is how many more regulars it may adopt. It belongs to the holder.
	openings uint16
	// lastSeat is one less than the number of seats, which is a power of two.
	lastSeat uint32
	// queue is the buffer of a Chan that has no cells. Once a board has one, every later board has the same.
	queue *engine.Queue[T]
	// array is the ring, unless that is in the nook, or Chan.clearOut has run. Read it through cells.
	array seam.Pointer[T]
	nook  nook
	// seats is the start of a ring of them, or of a directory of pages; see pages.go. It is nil, and there is only
	// one, until two calls wait at once.
	seats unsafe.Pointer
	// regular is nil, or the next to use in a circle of waiters that stay out of the pool. Each belongs to the holder,
	// and to the call that the holder has seated in it until that call leaves. The next board starts without
	// any, and the first loses its own in Chan.clearOut.
	regular *Waiter[T]
	// ticket belongs to the holder, and may be read by anyone once the state is placed. It is nil
	// unless the Chan has a bounded queue, or is eager for one.
	ticket *engine.Ticket[T]
	pause  backoff.Shared
	// only must end the board, with no padding after it; see shortBoard.
	only seat[T]
}

// shortBoard is a board with few seats, of which only is the first. That spares an allocation, and keeps the
// smallest buffered Chan within three times a channel's bytes.
type shortBoard[T any] struct {
	board[T]
	others [fewSeats - 1]seat[T]
}

// This compiles only if the others directly follow only.
var _ [0]byte = [unsafe.Offsetof(shortBoard[int]{}.others) - unsafe.Offsetof(board[int]{}.only) - unsafe.Sizeof(seat[int]{})]byte{}

// newBoard returns a board for n seats. If they are more than few, the caller must addSeats.
func newBoard[T any](n int) *board[T] {
	if n != fewSeats {
		return new(board[T])
	}
	b := &new(shortBoard[T]).board
	b.seats, b.lastSeat = unsafe.Pointer(&b.only), fewSeats-1
	return b
}

func (b *board[T]) rendezvous() bool { return b.length == 0 && b.queue == nil }

// status is the part of a board that does not depend on T.
type status struct{ word seam.Uint64 }

func (st *status) load() state { return state(st.word.Load()) }
func (st *status) swap(old, next state) bool {
	return st.word.CompareAndSwap(uint64(old), uint64(next))
}

// seat is one place in line.
type seat[T any] struct {
	// waiter is written by the call that joins, and then by the one that takes it out of line. If
	// the first board is frozen before that, Chan.clearOut or clearAfter empties the seat.
	waiter *Waiter[T]
	// next is the lap in which the seat may next be taken, given as that lap's first position. So it is zero for the first lap.
	next turn
}

// late returns the waiter, for a call whose board may have been replaced. It may then be nil.
func (st *seat[T]) late() *Waiter[T] { return st.shared().Load() }

func (st *seat[T]) shared() *seam.Pointer[Waiter[T]] {
	return (*seam.Pointer[Waiter[T]])(unsafe.Pointer(&st.waiter))
}

// addSeats gives n seats, a power of two, to a board that nobody else can reach.
func (b *board[T]) addSeats(n int) {
	if b.lastSeat = uint32(n - 1); n > flatSeats {
		b.seats = unsafe.Pointer(&make([]*page[T], n/pageSeats)[0])
	} else {
		b.seats = unsafe.Pointer(&make([]seat[T], n)[0])
	}
}

// seatCount returns the number of seats.
func (b *board[T]) seatCount() int { return int(b.lastSeat) + 1 }

// seat returns the seat at a position in line.
func (b *board[T]) seat(at int) *seat[T] {
	switch {
	case b.seats == nil:
		return &b.only
	case b.paged():
		return &(*b.entry(at))[uint(at)%pageSeats]
	default:
		return (*seat[T])(unsafe.Add(b.seats, uintptr(uint32(at)&b.lastSeat)*unsafe.Sizeof(b.only)))
	}
}

// free reports whether the call that had the seat st a lap before the given position has left.
func (b *board[T]) free(st *seat[T], at int) bool { return st.next.Load() == b.lap(at) }

// lap returns the first position in the lap of another.
func (b *board[T]) lap(at int) position { return position(uint32(at) &^ b.lastSeat & positionMask) }

// hasSeat is for the holder. It reports whether a call may take the position at the back of the line.
func (b *board[T]) hasSeat(back int) bool {
	if b.paged() {
		b.provide(back)
	}
	return b.free(b.seat(back), back)
}

// lapAfter returns the lap that follows that of a position.
func (b *board[T]) lapAfter(at int) position {
	return (position(uint32(at)|b.lastSeat) + 1) & positionMask
}

// vacate is for the call that has just taken the waiter at this position out of line.
func (b *board[T]) vacate(at int) *Waiter[T] {
	st := b.seat(at)
	w := st.unseat()
	release(&st.next, b.lapAfter(at))
	return w
}

// unseat is vacate up to the store that frees the seat. Unlike vacate, it is inlined.
func (st *seat[T]) unseat() (w *Waiter[T]) {
	w, st.waiter = st.waiter, nil
	return w
}

// pop takes the front call out of line. It returns false if the state is no longer s.
func (b *board[T]) pop(s state) bool { return b.swap(s, s.popped(b.room())) }
