package channel

import (
	"runtime"

	"github.com/hotq/hotq/internal/tune"
)

func newChan(capacity int) *Chan[int] {
	c := new(Chan[int])
	c.Init(capacity)
	return c
}

// newQueued returns a Chan whose items are in a queue, however few they are.
func newQueued(capacity int) *Chan[int] {
	return tune.Build(tune.Options{Tiny: true}, func() *Chan[int] { return newChan(capacity) })
}

// seatCall puts a call in line, with no goroutine behind it.
func seatCall(c *Chan[int], side Side, v int, done <-chan struct{}) *Waiter[int] {
	w, _ := c.Join(side, &v, done, false)
	w.Unlock()
	return w
}

// allocated returns the bytes that f allocates.
func allocated(f func()) uint64 {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}
