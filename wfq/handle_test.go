//go:build !hotq_explore

package wfq

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"
	"weak"

	"github.com/hotq/hotq/internal/tune"
)

func TestHandlePanicsAfterRelease(t *testing.T) {
	q := New[int]()
	released := q.Handle()
	released.Release()
	next := q.Handle()
	defer next.Release()
	if n := q.records.Len(); n != 1 {
		t.Fatalf("%d records, want the released one reused", n)
	}
	next.Enqueue(1)
	for _, h := range []*Handle[int]{released, {}} {
		for name, call := range map[string]func(){
			"Enqueue":    func() { h.Enqueue(2) },
			"TryEnqueue": func() { h.TryEnqueue(2) },
			"TryDequeue": func() { h.TryDequeue() },
			"Len":        func() { h.Len() },
			"Release":    h.Release,
		} {
			func() {
				defer func() {
					if text := fmt.Sprint(recover()); !strings.HasPrefix(text, "wfq: ") || !strings.Contains(text, "released") {
						t.Errorf("%s: panic %q", name, text)
					}
				}()
				call()
			}()
		}
	}
	ymcWantItems(t, q, 1)
}

func TestHandlePinsNoSegment(t *testing.T) {
	q := tune.Build(tune.Options{Tiny: true, Impatient: true}, New[int])
	var segments []weak.Pointer[ymcSegment[int]]
	// use takes a handle through both paths of both calls.
	use := func() *Handle[int] {
		h := q.Handle()
		for range 3 {
			h.Enqueue(1)
			h.TryDequeue()
			segments = append(segments, weak.Make(q.head.segment.Load()))
		}
		return h
	}
	idle, released := use(), use()
	use() // forgotten
	busy := q.Handle()
	released.Release()
	for range 2 * ymcTinyCells {
		busy.Enqueue(1)
		busy.TryDequeue()
	}
	runtime.GC()
	for i, s := range segments {
		if s.Value() != nil {
			t.Errorf("segment %d is still alive", i)
		}
	}
	runtime.KeepAlive(released)
	idle.Release()
	busy.Release()
}

func TestHandleForgottenComesBack(t *testing.T) {
	q := New[int]()
	q.Handle().Enqueue(1)
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); runtime.GC() {
		h := q.Handle()
		reused := h.lease.Enter().Index() == 0
		h.Release()
		if reused {
			ymcWantItems(t, q, 1)
			return
		}
	}
	t.Fatal("the record of a forgotten handle was never reused")
}
