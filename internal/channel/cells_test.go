//go:build !hotq_explore

package channel

import (
	"reflect"
	"testing"
	"unsafe"

	"github.com/hotq/hotq/internal/lab/backport/synctest"
)

func TestPointerFree(t *testing.T) {
	type mixed struct {
		_ int32
		_ [1]struct{ _ *int }
	}
	for want, values := range map[bool][]any{
		true:  {false, 0, uint8(0), uintptr(0), 0.5, 1i, [2]int32{}, struct{}{}, struct{ a, b float32 }{}},
		false: {new(int), "", []int{}, map[int]int{}, func() {}, make(chan int), unsafe.Pointer(nil), [1]any{}, mixed{}},
	} {
		for _, v := range values {
			if got := pointerFree(reflect.TypeOf(v)); got != want {
				t.Errorf("%T: got %t", v, got)
			}
		}
	}
}

// checkNook tries the capacities around the largest whose ring fits in a board.
func checkNook[T uint8 | uint16 | uint32 | uint64](t *testing.T) {
	most := int(unsafe.Sizeof(nook{}))/itemSize[T]() - 1
	for capacity := 1; capacity <= most+1; capacity++ {
		c := new(Chan[T])
		c.Init(capacity)
		// Every cell is used, on the first board and on a copy.
		for round := range 2 * (capacity + 1) {
			b := c.installed()
			if nested := b.array.Load() == nil; nested != (capacity <= most) {
				t.Fatalf("%T, capacity %d, round %d: in the nook: %t", T(0), capacity, round, nested)
			}
			for i := range capacity {
				v := ^T(i)
				c.Offer(&v)
			}
			if round == capacity {
				c.freeze(c.look())
			}
			for i := range capacity {
				if v := new(T); c.Poll(v) != Done || *v != ^T(i) {
					t.Fatalf("%T, capacity %d, round %d: item %d is %d", T(0), capacity, round, i, *v)
				}
			}
		}
	}
}

func TestRingsThatFitAreInTheBoard(t *testing.T) {
	checkNook[uint8](t)
	checkNook[uint16](t)
	checkNook[uint32](t)
	checkNook[uint64](t)
}

// The first board lasts as long as its Chan, however it comes to be replaced.
func TestFirstBoardLetsGo(t *testing.T) {
	park := func(c *Chan[int]) {
		go c.Wait(Receivers, new(int), nil, nil)
		synctest.Wait()
	}
	frozenJoin := func(c *Chan[int], done chan struct{}) *Waiter[int] {
		w, _ := c.Join(Receivers, new(int), done, false)
		c.freeze(c.look())
		return w
	}
	for name, replace := range map[string]func(*Chan[int]){
		"idle":           func(c *Chan[int]) { c.freeze(c.look()) },
		"one in line":    func(c *Chan[int]) { park(c); c.freeze(c.look()) },
		"a second joins": func(c *Chan[int]) { park(c); park(c) },
		"stalled in a join": func(c *Chan[int]) {
			w := frozenJoin(c, nil)
			w.Sleep()
			c.Leave(w, new(int))
		},
		"cancelled as well": func(c *Chan[int]) {
			w := frozenJoin(c, make(chan struct{}))
			w.Unlock()
			w.giveUp()
			c.Leave(w, new(int))
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			c := newChan(5)
			defer c.Close(new(error))
			b := &c.first
			for b.regular == nil {
				park(c)
				c.Offer(new(int))
				synctest.Wait()
			}
			if replace(c); c.installed() == b || b.array.Load() != nil || b.only.waiter != nil || b.regular != nil {
				t.Errorf("%s: the first board has ring %p, waiter %p and regular %p", name, b.array.Load(), b.only.waiter, b.regular)
			}
		})
	}
}
