package channel

import (
	"unsafe"

	"github.com/hotq/hotq/internal/word"
)

// The results of Glance for a Chan that is plainly empty, with nobody in line.
const Bare, BareAndClosed state = 0, closed

// Glance returns Bare, BareAndClosed or anything else. It is inlined, and spares a caller the call of Poll.
func (c *Chan[T]) Glance() state {
	b := c.board.Load()
	if b == nil {
		if b = &c.first; c.pool == nil {
			return frozen
		}
	}
	s := state(b.word.Load()) &^ (firstMask | frontMask)
	if b.queue != nil {
		s ^= idle
	}
	return s
}

// Poll moves an item to v if it can do so without waiting for a sender.
func (c *Chan[T]) Poll(v *T) Result {
	_, r := c.Recv(v, false)
	return r
}

// Recv is to Poll what Send is to Offer.
func (c *Chan[T]) Recv(v *T, waits bool) (*Waiter[T], Result) {
	b := c.board.Load()
	if b == nil {
		if b = &c.first; c.pool == nil {
			return nil, Closed
		}
	}
	switch s := state(b.word.Load()); {
	case b.queue != nil && s&(idle|frozen) == 0:
		ok := b.queue.Dequeue(v)
		switch now := b.load(); {
		case !ok && ((s | now).is(unsettled|closed) || c.watchers.Load() != nil):
			return nil, c.dequeue(b.queue, v, s)
		case !ok:
			return nil, Refused
		case now.is(unsettled) || c.watchers.Load() != nil:
			c.tend()
		}
		return nil, Done
	case s&(held|frozen|senders) != 0:
		if s&(held|frozen|closed) != 0 {
			break
		}
		if c.capacity > 0 {
			if c.relieve(b, s, v) {
				return nil, Done
			}
			break
		}
		// This is relieve, without the calls.
		if !b.swap(s, s.popped(0)) {
			break
		}
		st := b.seat(s.front())
		w := st.unseat()
		if release(&st.next, b.lapAfter(s.front())); w.cancellable {
			if !w.claimShared() {
				break
			}
		}
		if *v = w.value[0]; w.cold() || c.post.Load() != nil {
			c.rouse(b, s, &w.sleeper)
		} else {
			w.wake(Done)
		}
		return nil, Done
	case s&countMask == 0 || s&receivers != 0:
		switch {
		case s&closed != 0:
			return nil, Closed
		case waits:
			return c.sit(b, s, receivers, v, nil)
		}
		return nil, Refused
	default:
		next := s.plus(-1).withFirst(b.wrap(s.first() + 1))
		if itemSize[T]() == 0 { // as in Send
			if !b.swap(s, next) {
				b.pause.Wait()
				break
			}
		} else if ring := b.cells(); b.swap(s, next|held) {
			cell := ring.at(s.first()) // this is read, without the call or any needless wiping
			if *v = cell[0]; c.pool.wipes() {
				*cell = [1]T{}
			}
			word.Unflag(&b.word, uint64(next))
		} else {
			break
		}
		if s&firstMask == 0 {
			if p := c.counted(); p != nil {
				c.count(p, c.lap(s))
			}
		}
		if ws := c.watchers.Load(); ws != nil {
			c.notifyAll(ws)
		}
		return nil, Done
	}
	_, r := c.PollBatch(unsafe.Slice(v, 1)) // a slice of *v itself, which may be too large to copy
	return nil, r
}

// read is for a holder that has taken the oldest item of state s out of the buffer, leaving the
// state next. It moves the item to v, and ends the hold. The call has taken effect, and need not learn
// whether it has lost the hold. So a store will do, which spares it a locked instruction.
func (b *board[T]) read(ring cells[T], s, next state, v *T) {
	cell := ring.at(s.first())
	*v = cell[0]
	*cell = [1]T{}
	word.Unflag(&b.word, uint64(next))
}

// relieve is Poll for a board without a queue, in a state s in which its front sender may be served.
// It returns false if the state has changed, or that sender has cancelled.
func (c *Chan[T]) relieve(b *board[T], s state, v *T) bool {
	var w *Waiter[T]
	if c.capacity == 0 {
		if !b.swap(s, s.popped(0)) {
			return false
		}
		if w = b.vacate(s.front()); !w.claim() {
			return false
		}
		*v = w.value[0]
	} else {
		ring := b.cells()
		if !b.swap(s, s|held) {
			return false
		}
		// A claim cannot be undone. If the hold is lost, this call makes room on the next board.
		if w = b.seat(s.front()).late(); w == nil || !w.claim() {
			b.drop(s)
			return false
		}
		if !b.rotate(ring, s, s.popped(c.capacity), &w.value[0], v) {
			return false
		}
		b.vacate(s.front())
	}
	if w.cold() || c.post.Load() != nil {
		c.rouse(b, s, &w.sleeper)
	} else {
		w.wake(Done)
	}
	return true
}

// PollBatch fills as long a prefix of dst as it can without waiting for a sender, and returns
// its length, and why that is not longer.
func (c *Chan[T]) PollBatch(dst []T) (n int, _ Result) {
	for k := (contender{}); n < len(dst); {
		switch b, s := c.look(); {
		case s.is(frozen):
			c.contend(&k, b, s)
		case b.queue != nil && !s.is(idle):
			n += b.queue.DequeueBatch(dst[n:])
			if n == len(dst) {
				c.tend()
				break
			}
			if r := c.dequeue(b.queue, &dst[n], s); r != Done {
				return n, r
			}
			n++
		case s.is(senders) && s.is(closed):
			c.dismiss(&k, b, s)
		case s.is(senders):
			if (c.capacity == 0 && s.poppable() || !s.is(held)) && c.relieve(b, s, &dst[n]) {
				n++
			} else {
				c.contend(&k, b, s)
			}
		case s.is(receivers) || s.count() == 0:
			if s.is(closed) {
				return n, Closed
			}
			return n, Refused
		default:
			run := dst[n:][:min(len(dst)-n, s.count(), longestRun[T]())]
			next := s.plus(-len(run)).withFirst(b.wrap(s.first() + len(run)))
			ring := b.cells()
			if s.is(held) || !b.swap(s, next|held) {
				c.contend(&k, b, s)
				continue
			}
			all := b.all(ring)
			before := copy(run, all[s.first():])
			after := copy(run[before:], all)
			if c.pool.wipes() {
				clear(all[s.first():][:before])
				clear(all[:after])
			}
			word.Unflag(&b.word, uint64(next))
			n += len(run)
			if p := c.counted(); p != nil && (s.first() == 0 || after > 0) {
				c.count(p, len(all))
			}
			c.notify()
		}
	}
	return n, Done
}
