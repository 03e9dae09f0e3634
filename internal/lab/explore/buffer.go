//go:build hotq_explore

package explore

import (
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/hotq/hotq/internal/seam"
)

// storeBuffer holds a goroutine's release stores, oldest first, as an x86 core's
// does. Its own loads see them, and any other kind of access drains it. Nobody
// can tell when a store left until another goroutine touches the same word, so
// that is when the policy decides.
type storeBuffer struct {
	stores []seam.Store
	// overtaken counts the stores that a load has passed. To miss any other is
	// only to run before it, which some other schedule does.
	overtaken int
}

// Buffer is part of seam.Scheduler.
func (r *Run) Buffer(s seam.Store) {
	b := &r.current.buffer
	b.stores = append(b.stores, s)
	r.buffered++
}

// Read is part of seam.Scheduler.
func (r *Run) Read(w *atomic.Uint64) uint64 {
	v := w.Load()
	for _, s := range r.current.buffer.stores {
		if s.Word == w {
			v = s.Over(v)
		}
	}
	return v
}

// Return marks the end of a call. The caller's next step may be an atomic load, which
// overtakes whatever the call has left in the buffer, so calls that begin later may miss it.
func (r *Run) Return() {
	g := r.current
	if g == &r.scenario {
		r.Fence()
	}
	g.buffer.overtaken = len(g.buffer.stores)
}

// Fence makes the caller's release stores visible.
func (r *Run) Fence() {
	r.checkLive()
	g := r.current
	if len(g.buffer.stores) == 0 {
		return
	}
	if !g.switched {
		r.point()
	}
	r.drain(g, len(g.buffer.stores))
}

// order carries out the buffered stores that precede an access.
func (r *Run) order(op seam.Op, addr unsafe.Pointer) {
	switch g := r.current; op {
	case seam.Load:
		g.buffer.overtaken = len(g.buffer.stores)
	case seam.Release:
	default:
		r.drain(g, len(g.buffer.stores))
	}
	for _, owner := range r.goroutines {
		if owner != r.current {
			r.expose(owner, addr)
		}
	}
}

// expose drains owner's stores to addr, up to the first that the policy delays.
func (r *Run) expose(owner *goroutine, addr unsafe.Pointer) {
	for b := &owner.buffer; ; {
		i := slices.IndexFunc(b.stores, func(s seam.Store) bool { return unsafe.Pointer(s.Word) == addr })
		if i < 0 {
			return
		}
		if i < b.overtaken && r.policy.delay() {
			r.note("misses a store still in the buffer of " + owner.String())
			return
		}
		r.drain(owner, i+1)
	}
}

// drain carries out g's oldest n stores.
func (r *Run) drain(g *goroutine, n int) {
	b := &g.buffer
	for _, s := range b.stores[:n] {
		s.Apply()
		r.changed(g, unsafe.Pointer(s.Word))
	}
	b.stores = slices.Delete(b.stores, 0, n)
	b.overtaken = max(b.overtaken-n, 0)
	r.buffered -= n
}
