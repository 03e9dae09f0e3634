// Package tune lets tests build queues in states that are slow or rare to
// reach, without widening the public API. Only constructors read it.
package tune

import (
	"sync"
	"sync/atomic"
)

// Options says how to build a queue. The zero value is what users get, and a
// queue ignores the fields that do not apply to it.
type Options struct {
	// Origin is roughly where position counters and tags start, so that a test
	// can cross a wrap. A queue may round it down to a whole lap.
	Origin uint64
	// Tiny shrinks segments, rings and batches of retired nodes to a few slots.
	// A Chan of any capacity above 0 then keeps its items in segments.
	Tiny bool
	// Impatient makes a wait-free queue take its slow path as early as it can. Without Tiny, a
	// Chan of any capacity above 0 then moves from its ring to segments when it loses a hold, and
	// the first call that queues behind another volunteers as a lookout.
	Impatient bool
	// Hasty makes calls on the ticket engine draw without looking, until one is refused. Impatient
	// does too, but also makes them act as a crowd, which never takes a lap.
	Hasty bool
}

var (
	building sync.Mutex
	current  atomic.Pointer[Options]
)

// Current returns the options for a queue that is being constructed.
func Current() Options {
	if o := current.Load(); o != nil {
		return *o
	}
	return Options{}
}

// Build calls construct with o in force. The setting is process-wide, so tests
// that use it must not run in parallel with others.
func Build[Q any](o Options, construct func() Q) Q {
	building.Lock()
	defer building.Unlock()
	current.Store(&o)
	defer current.Store(nil)
	return construct()
}
