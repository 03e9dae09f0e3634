package wfq

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"weak"
)

func TestBoundedHandlePanicsOnceReleased(t *testing.T) {
	q := NewBounded[int](2)
	released := q.Handle()
	released.Release()
	successor := q.Handle()
	if n := q.peers.Len(); n != 1 {
		t.Fatalf("%d records, want the first to be reused", n)
	}
	for _, h := range []*BoundedHandle[int]{released, {}} {
		for name, use := range map[string]func(){
			"TryEnqueue": func() { h.TryEnqueue(1) },
			"TryDequeue": func() { h.TryDequeue() },
			"Len":        func() { h.Len() },
			"Cap":        func() { h.Cap() },
			"Release":    h.Release,
		} {
			func() {
				defer func() {
					if text := fmt.Sprint(recover()); !strings.HasPrefix(text, "wfq: ") || !strings.Contains(text, "released") {
						t.Errorf("%s: panic = %s", name, text)
					}
				}()
				use()
			}()
		}
	}
	if !successor.TryEnqueue(7) || successor.Len() != 1 || successor.Cap() != 2 {
		t.Fatal("the misuse disturbed the record's next owner")
	}
	wcqDrain(t, q, 7)
}

func TestBoundedIdleHandleWithholdsNothing(t *testing.T) {
	q := NewBounded[*[64]byte](1)
	h := q.Handle()
	item := new([64]byte)
	seen := weak.Make(item)
	h.TryEnqueue(item)
	h.TryDequeue()
	runtime.GC()
	if seen.Value() != nil {
		t.Error("the item is still alive")
	}
	if !q.TryEnqueue(nil) {
		t.Error("the only slot is withheld")
	}
	h.Release()
}

func TestBoundedReleasedHandleDoesNotKeepItsQueue(t *testing.T) {
	q := NewBounded[int](1)
	seen, h := weak.Make(q), q.Handle()
	h.Release()
	runtime.GC()
	if seen.Value() != nil {
		t.Error("the queue is still alive")
	}
	runtime.KeepAlive(h)
}
