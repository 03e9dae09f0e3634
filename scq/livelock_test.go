//go:build hotq_explore

package scq

import (
	"iter"
	"sync/atomic"
	"testing"
	"unsafe"

	"github.com/hotq/hotq/internal/seam"
)

// afterHead suspends the running coroutine after each load of head.
type afterHead struct {
	seam.Scheduler
	head    unsafe.Pointer
	suspend func(struct{}) bool
}

func (*afterHead) Before(seam.Op, unsafe.Pointer) {}
func (*afterHead) Read(w *atomic.Uint64) uint64   { return w.Load() }
func (s *afterHead) After(op seam.Op, addr unsafe.Pointer, _, _ seam.Value) {
	if me := s.suspend; me != nil && op == seam.Load && addr == s.head {
		s.suspend = nil
		if me(struct{}{}) {
			s.suspend = me
		}
	}
}

// Each poll finds, at its stale head, the entry that the other has just passed.
func TestPollersOfAnEmptyQueueFinish(t *testing.T) {
	a, b, c := New[uint64](4), NewUint64(4), NewUnbounded[uint64]()
	for name, tc := range map[string]struct {
		q interface {
			TryEnqueue(uint64) bool
			TryDequeue() (uint64, bool)
		}
		head *seam.Uint64
	}{"Queue": {a, &a.used.head}, "Uint64": {b, &b.head}, "Unbounded": {c, &c.head.Load().used.head}} {
		t.Run(name, func(t *testing.T) {
			tc.q.TryEnqueue(1)
			s := &afterHead{head: unsafe.Pointer(tc.head)}
			seam.Current = s
			defer func() { seam.Current = nil }()
			poll := func(yield func(struct{}) bool) {
				s.suspend = yield
				tc.q.TryDequeue()
				s.suspend = nil
			}
			first, stopFirst := iter.Pull(poll)
			defer stopFirst()
			second, stopSecond := iter.Pull(poll)
			defer stopSecond()
			first()
			tc.q.TryDequeue()
			second()
			for range 100_000 {
				if _, running := first(); !running {
					return
				}
				if _, running := second(); !running {
					return
				}
			}
			t.Errorf("neither poll returned; %d tickets drawn", tc.head.Load()/step)
		})
	}
}
