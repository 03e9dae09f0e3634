//go:build unix

package hotq_test

import (
	"context"
	"syscall"
	"testing"
	"time"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/backport"
)

func cpuTime(t *testing.T) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		t.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// This counts processor time, not elapsed time, so a busy machine cannot fail it.
func TestIdleWaitersUseNoCPU(t *testing.T) {
	empty, full := hotq.NewChan[int](1), hotq.NewChan[int](1)
	wantErr(t, full.TrySend(1), nil)
	var wg backport.WaitGroup
	for range 4 {
		wg.Go(func() { wantErr(t, errOf(empty.Recv(context.Background())), hotq.ErrClosed) })
		wg.Go(func() { wantErr(t, full.Send(t.Context(), 2), hotq.ErrClosed) })
	}
	liveBytes() // so that no collection is under way
	before := cpuTime(t)
	time.Sleep(time.Second)
	if used := cpuTime(t) - before; used > 100*time.Millisecond {
		t.Errorf("waiting for a second took %v of processor time", used)
	}
	empty.Close()
	full.Close()
	wg.Wait()
}
