package channel

import (
	"time"

	"github.com/hotq/hotq/internal/seam"
)

// Collect fills a prefix of dst until it is full, d has passed, the Chan is closed and drained,
// or done is closed. It returns the prefix's length.
//
// It leaves arrivals in the buffer, and sleeps until there are enough to finish, or half the
// capacity. The other half is for those that arrive while it wakes.
func (c *Chan[T]) Collect(dst []T, d time.Duration, done <-chan struct{}) (n int) {
	timer := seam.NewTimer(d)
	defer timer.Stop()
	for late := false; ; {
		got, r := c.PollBatch(dst[n:])
		if n += got; r != Refused || late {
			return n
		}
		if level := min(len(dst)-n, c.capacity/2); level > 1 {
			late = c.doze(level, done, timer.C)
		} else if r, late = c.Wait(receivers, &dst[n], done, timer.C); r == Done {
			n++
		}
	}
}

// doze sleeps until the Chan, which must have a buffer, may have level items or be closed. It reports
// whether done or due ended the sleep first.
func (c *Chan[T]) doze(level int, done <-chan struct{}, due <-chan time.Time) (late bool) {
	w := &c.watched().batch
	s := w.set(level)
	if c.notify(); seam.Await(s.fired, done, due) {
		return false
	}
	w.fire(s) // or senders would go on counting for it
	return true
}
