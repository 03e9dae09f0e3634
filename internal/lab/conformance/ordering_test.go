package conformance

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hotq/hotq/internal/lab/catalog"
	"github.com/hotq/hotq/internal/pad"
)

// meeting starts two goroutines at nearly the same instant, again and again.
type meeting struct {
	arrivals atomic.Int64
	_        pad.Rest
}

func (m *meeting) meet() {
	both := (m.arrivals.Add(1) + 1) &^ 1
	for spins := 0; m.arrivals.Load() < both; spins++ {
		if spins > 2000 {
			runtime.Gosched()
		}
	}
}

// handshake is how a program sleeps beside a queue. The waker makes its call and then looks for a
// sleeper; the sleeper announces itself and then polls. One must see the other.
type handshake struct {
	// reset, which the waker calls, leaves the queue refusing polls.
	reset, wake func(catalog.Queue[uint64])
	poll        func(catalog.Queue[uint64]) bool
}

// misses repeats the handshake for a while, and counts the rounds in which neither saw the other.
func (h handshake) misses(build func() catalog.Queue[uint64]) (missed int) {
	var (
		m              meeting
		q              catalog.Queue[uint64]
		asleep, polled atomic.Bool
		over           bool
	)
	// The deadline only limits the effort, where the two threads have to share a core.
	deadline := time.Now().Add(time.Duration(scaled(int(100 * time.Millisecond))))
	together(entry{}, nil, 2, func(id int, _ catalog.Queue[uint64]) {
		for round := 0; ; round++ {
			if id == 0 {
				if round%64 == 0 {
					q, over = build(), time.Now().After(deadline)
				}
				h.reset(q)
				asleep.Store(false)
			}
			if m.meet(); over {
				return
			}
			if id == 1 {
				asleep.Store(true)
				polled.Store(h.poll(q))
				m.meet()
				continue
			}
			for range round % 61 { // shifts one side against the other
				polled.Load()
			}
			h.wake(q)
			saw := asleep.Load()
			if m.meet(); !saw && !polled.Load() {
				missed++
			}
		}
	})
	return missed
}

// atomicsMiss reports whether a bare sync/atomic word loses the handshake too, which Go's memory
// model forbids. It does under qemu-aarch64 on x86, where an LDAR can overtake an STLR.
var atomicsMiss = sync.OnceValue(func() bool {
	var posted struct {
		atomic.Bool
		_ pad.Rest
	}
	bare := handshake{
		reset: func(catalog.Queue[uint64]) { posted.Store(false) },
		wake:  func(catalog.Queue[uint64]) { posted.Store(true) },
		poll:  func(catalog.Queue[uint64]) bool { return posted.Load() },
	}
	for start := time.Now(); time.Since(start) < 10*time.Second; {
		if bare.misses(func() catalog.Queue[uint64] { return nil }) > 0 {
			return true
		}
	}
	return false
})

func TestCallPrecedesNextAtomic(t *testing.T) {
	type queue = catalog.Queue[uint64]
	offer := func(q queue) bool { return q.TryEnqueue(1) }
	take := func(q queue) bool { _, ok := q.TryDequeue(); return ok }
	drain := func(q queue) {
		for take(q) {
		}
	}
	fill := func(q queue) {
		for offer(q) {
		}
	}
	each(t, func(t *testing.T, e entry) {
		cases := map[string]handshake{"enqueue": {drain, func(q queue) { offer(q) }, take}}
		if e.Is(catalog.Bounded) {
			cases["dequeue"] = handshake{fill, func(q queue) { take(q) }, offer}
		}
		if _, ok := e.New(1).(catalog.Batcher[uint64]); ok {
			in, out := make([]uint64, 2), make([]uint64, 2)
			cases["enqueue batch"] = handshake{drain, func(q queue) { q.(catalog.Batcher[uint64]).TryEnqueueBatch(in) }, take}
			if e.Is(catalog.Bounded) {
				cases["dequeue batch"] = handshake{fill, func(q queue) { q.(catalog.Batcher[uint64]).TryDequeueBatch(out) }, offer}
			}
		}
		for name, h := range cases {
			if missed := h.misses(func() queue { return e.New(2) }); missed > 0 {
				if atomicsMiss() {
					t.Skip("sync/atomic itself loses wake-ups on this machine, so it cannot judge a queue")
				}
				t.Errorf("%s: %d wake-ups were lost", name, missed)
			}
		}
	})
}
