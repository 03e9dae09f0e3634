//go:build unix

package versus

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/hotq/hotq"
)

// pipe is one kind of channel or the other, so that each program is written once. The test of
// which it is costs both the same.
type pipe struct {
	builtin chan int
	ours    *hotq.Chan[int]
}

// kind says which a run uses.
type kind bool

const builtin, ours kind = false, true

func (k kind) make(capacity int) pipe {
	if k == ours {
		return pipe{ours: hotq.NewChan[int](capacity)}
	}
	return pipe{builtin: make(chan int, capacity)}
}

func (k kind) makeAll(n, capacity int) []pipe {
	all := make([]pipe, n)
	for i := range all {
		all[i] = k.make(capacity)
	}
	return all
}

var background = context.Background()

func (p pipe) send(v int) {
	if p.ours == nil {
		p.builtin <- v
	} else if p.ours.Send(background, v) != nil {
		panic("send on a closed Chan")
	}
}

func (p pipe) recv() (v int, ok bool) {
	if p.ours == nil {
		v, ok = <-p.builtin
		return v, ok
	}
	v, err := p.ours.Recv(background)
	return v, err == nil
}

func (p pipe) sendUntil(ctx context.Context, v int) bool {
	if p.ours != nil {
		return p.ours.Send(ctx, v) == nil
	}
	select {
	case p.builtin <- v:
		return true
	case <-ctx.Done():
		return false
	}
}

func (p pipe) recvUntil(ctx context.Context) (v int, ok bool) {
	if p.ours != nil {
		v, err := p.ours.Recv(ctx)
		return v, err == nil
	}
	select {
	case v, ok = <-p.builtin:
	case <-ctx.Done():
	}
	return v, ok
}

// poll reports whether a receive would not have waited.
func (p pipe) poll() bool {
	if p.ours != nil {
		_, err := p.ours.TryRecv()
		return err != hotq.ErrEmpty //nolint:errorlint // it is never wrapped
	}
	select {
	case <-p.builtin:
		return true
	default:
		return false
	}
}

func (p pipe) offer(v int) bool {
	if p.ours != nil {
		return p.ours.TrySend(v) == nil
	}
	select {
	case p.builtin <- v:
		return true
	default:
		return false
	}
}

func (p pipe) close() {
	if p.ours == nil {
		close(p.builtin)
	} else {
		p.ours.Close()
	}
}

func closeAll(all []pipe) {
	for _, p := range all {
		p.close()
	}
}

// drain receives until p is closed, and returns the number of items.
func (p pipe) drain() (n int) {
	for _, ok := p.recv(); ok; _, ok = p.recv() {
		n++
	}
	return n
}

// together runs body on n goroutines, and waits for them.
func together(n int, body func(id int)) {
	var wg sync.WaitGroup
	wg.Add(n)
	for id := range n {
		go func() {
			defer wg.Done()
			body(id)
		}()
	}
	wg.Wait()
}

// compute stands for a program's own work.
//
//go:noinline
func compute(steps int) {
	var x uint32
	for i := range uint32(steps) {
		x += x>>3 + i
	}
	runtime.KeepAlive(x)
}

// program makes one run, and returns how many items it moved.
type program func(kind) (items int)

// uncounted is the nanoseconds that senders have spun for in order to keep to a rate.
var uncounted atomic.Int64

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano() - uncounted.Load())
}

// startClock is called before each run. A program calls it again to leave its preparations out.
var startClock func()

// compare runs a sub-benchmark of p.
func compare(b *testing.B, name string, p program) {
	b.Run(name, func(b *testing.B) {
		figures := map[string][]float64{}
		for i := range b.N {
			wall, cpu, items := map[kind]float64{}, map[kind]float64{}, map[kind]int{}
			for _, k := range []kind{i%2 == 0, i%2 != 0} {
				var used time.Duration
				var began time.Time
				startClock = func() { used, began = cpuTime(b), time.Now() }
				startClock()
				items[k] = p(k)
				wall[k] = float64(time.Since(began)) / float64(items[k])
				cpu[k] = math.Max(1, float64(cpuTime(b)-used)) / float64(items[k])
			}
			if items[ours] != items[builtin] {
				b.Fatalf("moved %d items, where the channel moved %d", items[ours], items[builtin])
			}
			for unit, x := range map[string]float64{
				"ns/op": wall[ours], "chan-ns/op": wall[builtin], "x-speed": wall[builtin] / wall[ours],
				"cpu-ns/op": cpu[ours], "x-cpu": cpu[ours] / cpu[builtin],
			} {
				figures[unit] = append(figures[unit], x)
			}
		}
		for unit, xs := range figures {
			slices.Sort(xs)
			b.ReportMetric(xs[len(xs)/2], unit)
		}
	})
}
