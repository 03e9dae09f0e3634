package channel

import "github.com/hotq/hotq/internal/seam"

// This file wakes the goroutines that watch a Chan without standing in line: selects, and
// receivers that are collecting a batch.
//
// A watcher sets a latch or a signal, and then looks at the Chan. Any other call changes the Chan and then
// looks for those. One of them sees the other. A call that joins the line of a rendezvous decides
// whether to look while it has the hold, so a watcher there waits for holds to end.

// watchers holds the latches and signals that have yet to fire.
type watchers struct {
	item, room       latch // for selects on a Chan with a buffer
	sender, receiver watch // for selects on a rendezvous, by the call that they wait for
	batch            watch
}

// watch is a signal that every watcher of one kind shares, or nil.
type watch struct{ seam.Pointer[signal] }

// signal is a channel that is closed once it is off its watch, and nobody is nudging it.
type signal struct {
	fired   chan struct{}
	level   int        // for a batch: how many items it waits for
	holders seam.Int64 // the calls that are nudging it, less one once it is off its watch
	pursued seam.Bool
	delay   seam.Int64 // the last that pursue used
}

func (s *signal) release() {
	if s.holders.Add(-1) < 0 {
		close(s.fired)
	}
}

// fire takes s off the watch and closes it, unless another call has.
func (w *watch) fire(s *signal) {
	if s != nil && w.CompareAndSwap(s, nil) {
		s.release()
	}
}

// set returns a signal on the watch whose level is at most the given one.
func (w *watch) set(level int) *signal {
	for {
		s := w.Load()
		if s != nil && s.level <= level {
			return s
		}
		// Those who wait for more will come back, and share the new signal.
		if w.fire(s); s == nil {
			s = &signal{fired: make(chan struct{}), level: level}
			if w.CompareAndSwap(nil, s) {
				return s
			}
		}
	}
}

func (c *shared) watched() *watchers {
	if c.watchers.Load() == nil {
		c.watchers.CompareAndSwap(nil, new(watchers))
	}
	return c.watchers.Load()
}

// notify follows any change that may have given a watcher what it waits for.
func (c *Chan[T]) notify() {
	if ws := c.watchers.Load(); ws != nil {
		c.notifyAll(ws)
	}
}

func (c *Chan[T]) notifyAll(ws *watchers) {
	if c.capacity == 0 {
		if s := ws.sender.Load(); s != nil && c.canRecv() {
			ws.sender.fire(s)
		}
		if s := ws.receiver.Load(); s != nil && c.canSend() {
			ws.receiver.fire(s)
		}
		return // Collect never dozes on a rendezvous
	}
	if o := ws.item.Load(); o != nil && c.canRecv() {
		ws.item.fire(o)
	}
	if o := ws.room.Load(); o != nil && c.canSend() {
		ws.room.fire(o)
	}
	// Len counts items in flight, for which a receiver would wake in vain again and again.
	if s := ws.batch.Load(); s != nil && (c.Len() >= s.level && c.canRecv() || c.current().is(closed)) {
		ws.batch.fire(s)
	}
}

// meet follows a call's joining the line of a rendezvous, which makes the other side ready.
func (ws *watchers) meet(side state) {
	w := ws.facing(side)
	w.fire(w.Load())
}

// current returns the state of a board that has not been replaced.
func (c *Chan[T]) current() state {
	_, s := c.live()
	return s
}

// live is look for a board that has not been replaced.
func (c *Chan[T]) live() (*board[T], state) {
	for {
		b, s := c.look()
		if !s.is(frozen) {
			return b, s
		}
		c.help(b, s)
	}
}

func (c *Chan[T]) canRecv() bool {
	b, s := c.live()
	if b.queue != nil {
		return s.is(closed) || !s.is(idle) && b.queue.HasItem()
	}
	return s.is(closed|senders) || s.items(c.capacity) > 0
}

// Len is not a snapshot, but it can only understate, which releases a watcher early.
func (c *Chan[T]) canSend() bool { return c.current().is(closed|receivers) || c.Len() < c.capacity }

// RecvReady returns a channel that is closed once Poll would not be refused.
func (c *Chan[T]) RecvReady() <-chan struct{} {
	if c.canRecv() {
		return always()
	}
	return c.watch(receivers)
}

// SendReady returns a channel that is closed once Offer would not be refused.
func (c *Chan[T]) SendReady() <-chan struct{} {
	if c.canSend() {
		return always()
	}
	return c.watch(senders)
}

func (c *Chan[T]) watch(side Side) <-chan struct{} {
	ws := c.watched()
	if c.capacity == 0 {
		s := ws.facing(waiting &^ side).set(0)
		c.settled() // a call that began to join before there were watchers will tell none
		c.notify()  // such a call, or a close, may have come before the signal was set
		ws.introduce(side)
		return s.fired
	}
	l := &ws.item
	if side == senders {
		l = &ws.room
	}
	fired := l.set()
	c.notify() // the Chan may have changed before the latch was set
	return fired
}
