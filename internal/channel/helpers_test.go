package channel

import "runtime"

func newChan(capacity int) *Chan[int] {
	c := new(Chan[int])
	c.Init(capacity)
	return c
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
