package tagged

import (
	"math"
	"runtime"
	"testing"
	"weak"

	"github.com/hotq/hotq/internal/lab/backport"
)

// item gives a node an odd number of 8-byte words, so neighbours differ in alignment.
type item struct {
	number, _ uint64
	boxed     *uint64
}

func (a *Arena) New() Ref { return New[item](a) }

// newRefCell returns a cell on the heap, as AtomicRef requires.
func newRefCell(a *Arena) *AtomicRef { return &a.New().Node().Next }

func TestRefComparesEveryPart(t *testing.T) {
	var a Arena
	cell := newRefCell(&a)
	if got := a.Load(cell); got != (Ref{}) {
		t.Fatalf("a zero cell holds %v", got)
	}
	held, other := a.New().Plus(1<<40), a.New()
	cell.Store(held)
	for part, wrong := range map[string]Ref{
		"node": held.To(other), "nil": held.ToNil(), "mark": held.Mark(),
		"tag": held.Plus(1), "top of the tag": held.Plus(1 << 62),
	} {
		if cell.CompareAndSwap(wrong, other) || cell.Swing(wrong, other) {
			t.Fatalf("swapped despite a different %s", part)
		}
	}
	if !cell.Swing(held, other) || !cell.CompareAndSwap(held.Plus(1).To(other), held.Plus(1).To(other).Mark()) {
		t.Fatal("a swap of the right reference failed")
	}
	if got := a.Load(cell); got.Node() != other.Node() || got.Since(held) != 1 || !got.Marked() || held.Marked() {
		t.Fatalf("the cell holds %v after a swing and a mark of %v", got, held)
	}
}

func TestRefTagWraps(t *testing.T) {
	for _, origin := range []uint64{0, math.MaxUint32, math.MaxInt64 >> 1, math.MaxInt64} {
		r := Ref{}.Plus(origin)
		later := r.Mark().Plus(3)
		if later.Since(r) != 3 || r.Since(later) != -3 || !later.Marked() || r.Plus(3).Marked() {
			t.Errorf("from %#x: three steps lead to %v", origin, later)
		}
	}
}

// Each swing moves to the other node, so a tag's parity names its node.
func TestRefIsNeverTorn(t *testing.T) {
	var a Arena
	cell, nodes := newRefCell(&a), [2]Ref{a.New(), a.New()}
	cell.Store(nodes[0])
	const swings = 200_000
	var wg backport.WaitGroup
	defer wg.Wait()
	wg.Go(func() {
		for i := range swings {
			cell.Swing(a.Load(cell), nodes[(i+1)%2])
		}
	})
	for loads, tag := 1, int64(0); tag < swings; loads++ {
		r := a.Load(cell)
		if tag = r.Since(nodes[0]); r.Node() != nodes[tag%2].Node() {
			t.Fatal("a load mixed two references")
		}
		if loads%4096 == 0 {
			runtime.Gosched() // there may be only one thread
		}
	}
}

// The nodes are held by nothing but cells and their arena.
func TestRefSurvivesCollector(t *testing.T) {
	const count = 3 * largestChunk
	a := new(Arena)
	top := newRefCell(a)
	var watched []weak.Pointer[uint64]
	for i := range uint64(count) {
		n := a.New()
		boxed := &[4]uint64{i}
		*Value[item](n) = item{number: i, boxed: &boxed[0]}
		watched = append(watched, weak.Make(&boxed[0]))
		n.Node().Next.Store(a.Load(top))
		top.Swing(a.Load(top), n)
	}
	runtime.GC()
	for i, w := range watched {
		if w.Value() == nil {
			t.Fatalf("node %d was collected", i)
		}
	}
	want := uint64(count)
	for r := a.Load(top); r.Node() != nil; r = a.Load(&r.Node().Next) {
		n := Value[item](r)
		if want--; n.number != want || *n.boxed != want {
			t.Fatalf("node %d holds %d and %d", want, n.number, *n.boxed)
		}
	}
	if want != 0 {
		t.Fatalf("%d nodes are missing", want)
	}
	runtime.GC()
	if watched[count-1].Value() != nil {
		t.Fatal("the nodes outlived their arena")
	}
}
