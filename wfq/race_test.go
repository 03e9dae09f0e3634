//go:build race

package wfq

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/hotq/hotq/internal/lab/backport"
)

// spscRoleCalls returns, by name, calls that only one goroutine may make at a
// time. All are refused, so they touch no item that could race instead.
func spscRoleCalls() map[string]func() {
	full, empty, many := NewSPSC[int](1), NewSPSC[int](1), NewMPSC[int](1)
	full.TryEnqueue(1)
	return map[string]func(){
		"SPSC.TryEnqueue":      func() { full.TryEnqueue(1) },
		"SPSC.TryEnqueueBatch": func() { full.TryEnqueueBatch(nil) },
		"SPSC.TryDequeue":      func() { empty.TryDequeue() },
		"SPSC.TryDequeueBatch": func() { empty.TryDequeueBatch(nil) },
		"MPSC.TryDequeue":      func() { many.TryDequeue() },
	}
}

// A report fails the process that makes it, so the misuse runs in a child.
func TestSecondGoroutineInARoleIsReported(t *testing.T) {
	const variable = "WFQ_TEST_SHARED_ROLE"
	if call := spscRoleCalls()[os.Getenv(variable)]; call != nil {
		// The detector can miss two accesses made at the same instant, so the
		// calls are repeated. Nothing orders one goroutine after the other.
		var started, done backport.WaitGroup
		started.Add(2)
		for range 2 {
			done.Go(func() {
				started.Done()
				started.Wait()
				for range 1000 {
					call()
				}
			})
		}
		done.Wait()
		return
	}
	for name := range spscRoleCalls() {
		cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		cmd.Env = append(os.Environ(), variable+"="+name, "GORACE=halt_on_error=1 atexit_sleep_ms=0")
		out, err := cmd.CombinedOutput()
		if err == nil || !strings.Contains(string(out), "DATA RACE") || !strings.Contains(string(out), "claim") {
			t.Errorf("two goroutines in %s were not reported: %v\n%s", name, err, out)
		}
	}
}

// The detector fails this test if it objects.
func TestRoleMayBeHandedOver(t *testing.T) {
	for _, call := range spscRoleCalls() {
		var wg backport.WaitGroup
		for range 2 {
			wg.Go(call)
			wg.Wait()
		}
	}
}
