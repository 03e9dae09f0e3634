package channel

import "unsafe"

// This file is a line that is too long for one array. Its ring of seats is cut into pages, which the board finds
// through a directory, and which the joining calls allocate as they first reach them.
//
// The next board then shares most of the pages. Copying them would be slow. Worse, a large allocation may park
// to help the collector, and each call that came meanwhile would start its own copy.

const (
	// flatSeats are the most seats in one array.
	flatSeats = 2 * pageSeats
	// manyPages are the most to pass on if there are fewer calls than pages. Their directory takes 8 KB.
	manyPages = 1 << 10
)

type page[T any] [pageSeats]seat[T]

func (b *board[T]) paged() bool { return b.lastSeat >= flatSeats }

// entry returns where the directory has the page for a position.
func (b *board[T]) entry(at int) **page[T] {
	return (**page[T])(unsafe.Add(b.seats, uintptr(uint32(at)&b.lastSeat/pageSeats)*unsafe.Sizeof(b.seats)))
}

// pageStart returns the first position in the page of another.
func pageStart(at int) int { return at &^ (pageSeats - 1) }

// provide is for the holder of a paged board, or its builder. It sees that there is a seat at the back of the line.
func (b *board[T]) provide(back int) {
	if *b.entry(back) != nil {
		return
	}
	p := new(page[T])
	for i := range p {
		lap := b.lap(back)
		if i < back%pageSeats {
			lap = b.lapAfter(back)
		}
		if lap != 0 {
			release(&p[i].next, lap)
		}
	}
	*b.entry(back) = p
}

// What becomes of a paged board's line. All who replace it must agree, or one might read a page as the next board
// writes it. Such a board has no use for its only seat, so the plan is in that seat's turn.
const (
	unplanned position = iota
	sharePages
	copyCalls // which drops those that have cancelled, and the seats that are not needed
)

// decide gives a paged board a plan, unless it has one, and returns its plan.
func (b *board[T]) decide(plan position) position {
	b.only.next.CompareAndSwap(unplanned, plan)
	return b.only.next.Load()
}

// sharesPages reports whether the board after b, which was frozen in state s, keeps b's positions and pages.
func (c *Chan[T]) sharesPages(b *board[T], s state) bool {
	if !b.paged() || b.grows(s) || s.inLine() >= mostSeats/2 {
		return false
	}
	plan, stranded := sharePages, c.stranded.Load()
	if pages := b.seatCount() / pageSeats; mostlyCancelled(stranded, s) || pages > max(manyPages, s.inLine()) {
		plan = copyCalls
	}
	if b.decide(plan) == sharePages {
		return true
	}
	// Once b is replaced, the count may be of a later line. A call that stalls after this check may still clear
	// an equal count. Those cancelled calls then stay until they reach the front, or the line is copied.
	if c.installed() == b {
		c.stranded.CompareAndSwap(stranded, 0)
	}
	return false
}

// relink gives b, which has more than two seats for each call, the line of the frozen board old in state s.
//
// A stalled holder may yet read the front seat or write the back one, so the pages at the two ends are copied.
// A stalled call may also have yet to vacate a seat in a free page. It marks that for a ring of the old size.
func (b *board[T]) relink(old *board[T], s state) {
	front, back := s.front(), s.back()
	for at := front; at < back; {
		end := pageStart(at) + pageSeats
		if at > front && end <= back {
			*b.entry(at), at = *old.entry(at), end
			continue
		}
		for b.provide(at); at < min(end, back); at++ {
			b.seat(at).waiter = old.seat(at).late()
		}
	}
	if b.lastSeat == old.lastSeat {
		// This stops short of the seat before the front, whose sender replace may just have taken out of line.
		for at := pageStart(back) + pageSeats; at < pageStart(front-1)+b.seatCount(); at += pageSeats {
			*b.entry(at) = *old.entry(at)
		}
	}
}
