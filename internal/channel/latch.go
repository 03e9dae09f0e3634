package channel

import (
	"unsafe"

	"github.com/hotq/hotq/internal/seam"
)

// latch is the open channel that the selects on one side of a Chan with a buffer share, or nil. The call that
// takes the channel off the latch closes it. No channel is put back, so it is closed once.
//
// A channel value is a pointer to the runtime's record of it. The latch keeps that pointer, and never
// follows it. A pointer to a channel value would be a second allocation for each wait.
type latch struct{ seam.Pointer[opaque] }

// opaque stands for the runtime's record of a channel.
type opaque struct{ _ byte }

func (o *opaque) channel() chan struct{} { return *(*chan struct{})(unsafe.Pointer(&o)) }

// set returns the channel on the latch.
func (l *latch) set() chan struct{} {
	for {
		if o := l.Load(); o != nil {
			return o.channel()
		}
		fresh := make(chan struct{})
		if l.CompareAndSwap(nil, *(**opaque)(unsafe.Pointer(&fresh))) {
			return fresh
		}
	}
}

// fire takes o, which is not nil, off the latch and closes it, unless another call has.
func (l *latch) fire(o *opaque) {
	if l.CompareAndSwap(o, nil) {
		close(o.channel())
	}
}
