//go:build !hotq_explore

package registry

import (
	"runtime"
	"testing"
	"time"
	"weak"

	"github.com/hotq/hotq/internal/lab/backport"
)

func TestRingVisitsEveryRecord(t *testing.T) {
	g := &Registry[int]{Prepare: func(n *int) { *n = 7 }}
	for n := 1; n <= 70; n++ {
		r := g.Borrow()
		if r.Index() != n-1 || g.Len() != n || r.Data != 7 {
			t.Fatalf("record %d of %d holds %d; want record %d, prepared", r.Index(), g.Len(), r.Data, n-1)
		}
		for i := range n {
			if r = g.Next(r); r != g.At(i) || r.Index() != i {
				t.Fatalf("step %d round %d records came to record %d", i, n, r.Index())
			}
		}
	}
}

func TestOneOwnerAtATime(t *testing.T) {
	const goroutines, turns = 32, 500
	var g Registry[int]
	var wg backport.WaitGroup
	for range goroutines {
		wg.Go(func() {
			for range turns {
				r := g.Borrow()
				uses := r.Data
				runtime.Gosched()
				r.Data = uses + 1
				r.Return()
			}
		})
	}
	wg.Wait()
	uses := 0
	for i := range g.Len() {
		uses += g.At(i).Data
	}
	if uses != goroutines*turns {
		t.Fatalf("%d uses counted, want %d", uses, goroutines*turns)
	}
}

func TestBorrowAllocatesNothingAcrossCollections(t *testing.T) {
	var g Registry[int]
	if n := testing.AllocsPerRun(10, func() { runtime.GC(); g.Borrow().Return() }); n != 0 || g.Len() != 1 {
		t.Fatalf("%v allocations a borrow, and %d records", n, g.Len())
	}
}

func TestReleasedLeasePanics(t *testing.T) {
	var g Registry[int]
	old, next := new(Lease[int]), new(Lease[int])
	old.Take(&g)
	r := old.Enter()
	old.Release()
	if next.Take(&g); next.Enter() != r {
		t.Fatal("the released record was not reused")
	}
	for name, use := range map[string]func(){"Enter": func() { old.Enter() }, "Release": old.Release} {
		func() {
			defer func() {
				if got := recover(); got != noLease {
					t.Errorf("%s after Release: panic %v", name, got)
				}
			}()
			use()
		}()
	}
	// Nor may the collector free the record a second time.
	runtime.GC()
	time.Sleep(10 * time.Millisecond)
	if g.Borrow() == r {
		t.Fatal("a leased record was lent")
	}
	next.Release()
}

func TestDroppedLeaseComesBack(t *testing.T) {
	var g Registry[int]
	var wrote backport.WaitGroup
	wrote.Go(func() {
		l := new(Lease[int])
		l.Take(&g)
		l.Enter().Data = 1
		l.Leave()
	})
	defer wrote.Wait() // not sooner: the record alone must order the write and the read
	for deadline := time.Now().Add(time.Minute); g.Len() == 0 || g.At(0).state.Load() != free; runtime.GC() {
		if time.Now().After(deadline) {
			t.Fatal("the record is still owned")
		}
	}
	if r := g.Borrow(); r.Data != 1 {
		t.Fatalf("borrowed record %d, which holds %d", r.Index(), r.Data)
	}
}

func TestLeaseDoesNotPinItsRegistry(t *testing.T) {
	g, l := new(Registry[any]), new(Lease[any])
	l.Take(g)
	l.Enter().Data = l
	w := weak.Make(g)
	runtime.GC()
	if w.Value() != nil {
		t.Fatal("a registry that refers to its own lease was not collected")
	}
}
