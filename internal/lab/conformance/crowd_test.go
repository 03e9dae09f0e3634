package conformance

import (
	"os"
	"runtime"
	"runtime/metrics"
	"sync/atomic"
	"testing"

	"github.com/hotq/hotq/internal/lab/catalog"
)

// With far more busy goroutines than processors, most are descheduled inside a call.
//
// A concurrent collection counts all that is allocated while it marks as live, which on a busy machine can be
// several times what is reachable. So the test runs where collections stop the world. An emulated test cannot
// start itself, but a short run allocates too little for that to matter.
func TestDescheduledCallsPinLittle(t *testing.T) {
	const goroutines, backlog, most = 128, 4096, 24 << 20
	const exact = "gcstoptheworld=1"
	eachPlain(t, func(t *testing.T, e entry) {
		if e.Is(catalog.Bounded) {
			return
		}
		if !testing.Short() && os.Getenv("GODEBUG") != exact {
			t.Log(again(t, "TestDescheduledCallsPinLittle", e.Name, []string{"GODEBUG=" + exact}))
			return
		}
		q, pairs := e.New(0), int64(scaled(2_000_000))
		for range backlog {
			q.TryEnqueue(1)
		}
		runtime.GC()
		var made, peak atomic.Int64
		together(e, q, goroutines, func(_ int, q catalog.Queue[uint64]) {
			const stride = 1000
			live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
			for made.Add(stride) <= pairs {
				for range stride {
					q.TryEnqueue(1)
					q.TryDequeue()
				}
				if metrics.Read(live); int64(live[0].Value.Uint64()) > peak.Load() {
					peak.Store(int64(live[0].Value.Uint64()))
				}
			}
		})
		if t.Logf("the live heap reached %d KiB", peak.Load()>>10); peak.Load() > most {
			t.Errorf("want at most %d", most>>10)
		}
	})
}
