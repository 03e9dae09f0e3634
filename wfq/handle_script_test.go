//go:build hotq_explore

package wfq

import (
	"runtime"
	"testing"
	"weak"

	"github.com/hotq/hotq/internal/lab/explore"
)

// outlastsLastCall stalls a call on a handle that nothing else refers to.
func outlastsLastCall[H any](t *testing.T, take func() *H, call func(*H)) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		h, returned := take(), false
		weakly := weak.Make(h)
		stall(func() {
			last := h
			h = nil
			call(last)
			returned = true
		})
		if runtime.GC(); !returned && weakly.Value() == nil {
			t.Error("the handle was collected in mid-call")
		}
	})
}

// The record of a handle that is collected goes to another goroutine. These calls use theirs to the end.
func TestHandleOutlastsItsLastCall(t *testing.T) {
	bounded := func() *BoundedHandle[int] {
		q := NewBounded[int](2)
		q.TryEnqueue(1)
		return q.Handle()
	}
	unbounded := func() *Handle[int] {
		q := ymcImpatient()
		q.Enqueue(1)
		q.tail.calls.Store(0) // so the next call at either end is slow
		return q.Handle()
	}
	outlastsLastCall(t, bounded, func(h *BoundedHandle[int]) { h.TryEnqueue(2) })
	outlastsLastCall(t, bounded, func(h *BoundedHandle[int]) { h.TryDequeue() })
	outlastsLastCall(t, unbounded, func(h *Handle[int]) { h.Enqueue(2) })
	outlastsLastCall(t, unbounded, func(h *Handle[int]) { h.TryDequeue() })
}
