package channel

import (
	"time"
	"unsafe"

	"github.com/hotq/hotq/internal/race"
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// Waiter is one parked call. It is pooled, so a park allocates nothing.
type Waiter[T any] struct {
	sleeper
	after *Waiter[T] // the next in its board's circle, if this is a regular
	// value is the item to send, or the one received. Until a receiver is Done, it may be an earlier call's.
	// It is an array so that a literal can wipe it in place. A zero T would go to the heap if it were large,
	// and clear is a call if T has pointers.
	value [1]T
}

// sleeper is the part of a waiter that does not depend on T. Its fields are ordered so that a
// waiter for a word has 128 bytes, and so shares no cache line.
type sleeper struct {
	// joins is the board, for Unlock. If Unlock fails, it leaves it for Chan.clearAfter.
	joins *status
	// note is the state that the join left, until Unlock replaces it with the address of the call's stack, for warm.
	// scout may put another call's there.
	note uint64

	// left is the last visit that is over, if this is a board's regular.
	left seam.Uint64

	// next chains calls that have been served, and have yet to be woken. In one that has been woken, it is nil or from scout.
	next *sleeper

	// A call that cannot be cancelled sleeps on cond, and any other on bell. Only a Cond may
	// be reused across testing/synctest bubbles, and only a channel can be in a select.
	bell *bell
	cond seam.Cond

	// fate decides between a cancellable call's cancellation and its being served.
	fate seam.Uint32
	// moved says that a sender was first in line for room when its board was replaced. A call that stalled on
	// the old one may then still read it, so it is neither wiped nor reused.
	moved seam.Bool

	side        uint8 // the flags that its joining sets
	visit       uint8 // 1 and 2 by turns for a board's regular, and otherwise 0
	cancellable bool
	timed       bool   // it has promised to return on time, so it is never a lookout or benched
	watched     bool   // its bell has an audience
	era         uint8  // in which it parked; see era.go
	parks       uint8  // how often it has, plus a random number
	result      Result // written by the call that wakes it, or Ended by one that has been cancelled
}

// The values of sleeper.fate.
const (
	undecided = iota
	claimed   // it will be served, unless the Chan closes first
	cancelled
)

// assign gives w a call on the given side.
func (w *Waiter[T]) assign(side Side, v *T) {
	if w.side = uint8(side); side == senders {
		w.value[0] = *v
	}
}

// deliver is for a call that has been woken. It moves any item that the call has received to v.
func (w *Waiter[T]) deliver(v *T) {
	if Side(w.side) != senders && w.result == Done {
		*v = w.value[0]
	}
}

// claim keeps the call from being cancelled. It returns false if it has been.
func (w *sleeper) claim() bool { return !w.cancellable || w.claimShared() }

// claimShared is claim for a caller that may be late.
func (w *sleeper) claimShared() bool {
	return w.fate.CompareAndSwap(undecided, claimed) || w.fate.Load() == claimed
}

func (w *sleeper) cancelled() bool { return w.fate.Load() == cancelled }

// warm is for a call that has claimed w, and has yet to wake or bench it. Among thousands of goroutines, one that wakes
// has its stack out of the cache, and would miss on one frame after another. This fetches them all at once.
// After scout, it fetches the stack of the next call in line.
func (w *sleeper) warm() { word.WarmStack(uintptr(w.note)) }

// stackAddress returns about where the caller's frame is. It is no pointer, and the stack may move.
func stackAddress() uintptr {
	var here byte
	return uintptr(unsafe.Pointer(&here))
}

// wake ends the wait of a call that is out of line, and has been claimed.
func (w *sleeper) wake(r Result) {
	if w.result = r; w.cancellable {
		w.bell.rung <- struct{}{}
		return
	}
	if race.Enabled {
		w.fate.Add(0) // shows the detector the order that cond.Signal keeps without telling it
	}
	w.cond.Signal()
}

// Unlock ends the hold of a call that has taken a seat, and so puts it in line. cond.Wait calls it
// once a Signal can no longer be missed. If the board is frozen, the call wakes itself.
func (w *sleeper) Unlock() {
	b, s := w.joins, state(w.note)
	w.joins, w.note, w.era = nil, uint64(stackAddress()), eras.current()
	if w.parks++; w.parks == 0 || w.watched || !b.swap(s, s.joined(Side(w.side))) {
		w.commit(b)
	}
}

// commit is the general case of Unlock, in which calls ahead may be served meanwhile, selects may be watching,
// and an era may end.
func (w *sleeper) commit(b *status) {
	side, ws := Side(w.side), (*watchers)(nil)
	if w.watched { // a waiter that is never reused must keep nothing of the Chan alive
		ws, w.bell.audience, w.watched = w.bell.audience, nil, false
	}
	for s := b.load(); !s.is(frozen); s = b.load() {
		if b.swap(s, s.joined(side)) {
			if ws != nil {
				ws.meet(side)
			}
			w.age()
			return
		}
	}
	w.joins = b
	w.wake(Refused)
}

// announce has Unlock tell the watchers of a rendezvous. The holder calls it if there are any; see Chan.watch.
func (w *sleeper) announce(ws *watchers) {
	if w.bell == nil {
		w.bell = new(bell)
	}
	w.bell.audience, w.watched = ws, true
}

// Lock completes sync.Locker.
func (*sleeper) Lock() {}

// Sleep waits until the call has been served. It is inlined.
func (w *sleeper) Sleep() { w.cond.Wait() }

// sleepUntil is Sleep for a cancellable call. It reports whether done or due ended the wait. Inlined, it would
// add a hundred bytes to the stack of every call that waits on a context.
//
//go:noinline
func (w *sleeper) sleepUntil(done <-chan struct{}, due <-chan time.Time) (late bool) {
	w.Unlock()
	return !seam.Await(w.bell.rung, done, due) && w.giveUp()
}

// giveUp is for a cancellable call whose context or time has ended. It returns true. If it is too late to
// cancel, it first waits until the call has been served.
func (w *sleeper) giveUp() bool {
	if w.fate.CompareAndSwap(undecided, cancelled) {
		w.result = Ended
	} else {
		seam.Await(w.bell.rung, nil, nil)
	}
	return true
}
