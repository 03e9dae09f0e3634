package channel

import "unsafe"

// Offer sends *v if it can do so without waiting for a receiver.
func (c *Chan[T]) Offer(v *T) Result {
	_, r := c.Send(v, false)
	return r
}

// Send is Offer. If that is refused and the call waits, it may go on to a Join that cannot be cancelled.
// A Chan that has not been built reads as closed.
//
// Its body is the cases in which nobody else is in the way, and has no loop.
func (c *Chan[T]) Send(v *T, waits bool) (*Waiter[T], Result) {
	b := c.board.Load()
	if b == nil {
		if b = &c.first; c.pool == nil {
			return nil, Closed
		}
	}
	switch s := state(b.word.Load()); s & (held | frozen | closed | waiting) {
	case 0:
		switch {
		case b.queue != nil:
			if s.is(idle) && !b.swap(s, s&^idle) {
				break
			}
			if t, ok := b.queue.EnqueueUnless(v, &b.word, uint64(barred)); !ok {
				if r := c.enqueue(b.queue, v, t); r != again {
					return nil, r
				}
				break
			}
			if b.load().is(unsettled) || c.watchers.Load() != nil {
				c.tend()
			}
			return nil, Done
		case s.count() == c.capacity:
			if waits {
				return c.sit(b, s, senders, v, nil)
			}
			return nil, Refused
		case itemSize[T]() == 0:
			// There is no cell to write, and so no hold for other calls to see and stand aside for.
			if !b.swap(s, s.plus(1)) {
				b.pause.Wait()
				break
			}
			c.notify()
			return nil, Done
		default:
			ring := b.cells()
			if !b.swap(s, s|held) {
				break
			}
			if ring.at(b.wrap(s.first() + s.count()))[0] = *v; !b.swap(s|held, s.plus(1)) {
				break
			}
			if ws := c.watchers.Load(); ws != nil {
				c.notifyAll(ws)
			}
			return nil, Done
		}
	case senders:
		// A queue has room if a receiver has yet to serve the line. This call then does so.
		if b.queue != nil && (!waits || !b.stuck(senders)) {
			break
		}
		if waits {
			return c.sit(b, s, senders, v, nil)
		}
		return nil, Refused
	case receivers:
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
		if w.value[0] = *v; w.cold() || c.post.Load() != nil {
			c.rouse(b, s, &w.sleeper)
		} else {
			w.wake(Done)
		}
		return nil, Done
	}
	_, r := c.OfferBatch(unsafe.Slice(v, 1)) // a slice of *v itself, which may be too large to copy
	return nil, r
}

// OfferBatch sends as long a prefix of vs as it can without waiting for a receiver. It returns
// the prefix's length, and why that is not longer.
func (c *Chan[T]) OfferBatch(vs []T) (n int, r Result) {
	// Receivers are woken last, so that one that wants a batch finds the rest.
	var first, last *sleeper
	for k := (contender{}); n < len(vs) && (r == Done || r == again); {
		switch b, s := c.look(); {
		case s.is(frozen):
			c.contend(&k, b, s)
		case s.is(closed):
			r = Closed
		case s.is(receivers):
			if !s.poppable() || !b.pop(s) {
				c.contend(&k, b, s)
			} else if w := b.vacate(s.front()); w.claim() {
				if s.count() > deep {
					b.lookAhead(s)
				}
				if w.value[0], n = vs[n], n+1; first == nil {
					first, last = &w.sleeper, &w.sleeper
				} else {
					last.next, last = &w.sleeper, &w.sleeper
				}
			}
		case b.queue != nil:
			var added int
			added, r = c.enqueueBatch(vs[n:], b, s)
			n += added
		case s.is(senders) || s.count() == c.capacity:
			r = Refused
		default:
			ring := b.cells()
			if s.is(held) || !b.swap(s, s|held) {
				c.contend(&k, b, s)
				continue
			}
			all := b.all(ring)
			run, at := vs[n:][:min(len(vs)-n, c.capacity-s.count(), longestRun[T]())], b.wrap(s.first()+s.count())
			if copy(all, run[copy(all[at:], run):]); b.swap(s|held, s.plus(len(run))) {
				n += len(run)
			}
		}
	}
	for w := first; w != nil; w = first {
		first, w.next = w.next, nil
		w.warm()
		w.wake(Done)
		if p := c.counted(); p != nil {
			c.count(p, 1)
		}
	}
	if c.notify(); n == len(vs) {
		r = Done
	}
	return n, r
}

// Force sends *v. If the buffer is full, it moves the oldest item to evicted.
// It returns Done or Closed.
func (c *Chan[T]) Force(v, evicted *T) (dropped bool, r Result) {
	for k := (contender{}); ; {
		if r = c.Offer(v); r != Refused {
			return false, r
		}
		switch b, s := c.look(); {
		case c.capacity == 0:
			if c.Courts() {
				if r = c.Court(senders, v); r != Refused {
					return false, r
				}
			}
			*evicted = *v
			return true, Done
		case b.queue != nil:
			if dropped, r = c.overfill(b.queue, v, evicted); r == Done {
				return dropped, r
			}
		case s.is(closed) || s.items(c.capacity) < c.capacity:
		default:
			if ring := b.cells(); s.is(held|frozen) || !b.swap(s, s|held) {
				c.contend(&k, b, s)
			} else if b.rotate(ring, s, s, v, evicted) {
				return true, Done
			}
		}
	}
}

// rotate is for the holder of a full buffer, which was in state s. It adds *v, moves the oldest
// item to out, and ends the hold in the state next. It returns false if the hold was lost first.
func (b *board[T]) rotate(ring cells[T], s, next state, v, out *T) bool {
	ring.at(b.wrap(s.first() + b.room()))[0] = *v
	next = next.withFirst(b.wrap(s.first() + 1))
	if !b.swap(s|held, next|held) {
		return false
	}
	b.read(ring, s, next, out)
	return true
}
