//go:build !race

package hotq_test

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"syscall"
	"testing"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/misuse"
)

func residentBytes(t *testing.T) int {
	var mapped, resident int
	text, err := os.ReadFile("/proc/self/statm")
	if err == nil {
		_, err = fmt.Sscan(string(text), &mapped, &resident)
	}
	if err != nil {
		t.Fatal(err)
	}
	return resident * os.Getpagesize()
}

// The items are words because the collector reads all memory that may hold pointers, and
// some kernels count a page that was only read.
func TestUnusedCapacityIsNotResident(t *testing.T) {
	if testing.Short() {
		t.Skip("an emulator's own memory would count")
	}
	debug.FreeOSMemory()
	// Go clears, and so touches, memory that it has handed out before, unless it has returned all of that
	// to the system. It returns none while the collector is off.
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	// If Go has cleared this block too, it must not stay resident, or the queue could use it unseen.
	_ = syscall.Madvise(make([]byte, 200e6), syscall.MADV_DONTNEED) // it is refused only with pages of over 8 KB
	runtime.GC()
	before := residentBytes(t)
	q := hotq.NewBounded[uint64](min(10_000_000, misuse.MaxCapacity[uint64]()))
	q.TryEnqueue(1)
	for range 2_000_000 { // enough to touch 32 MB, if segments were not reused
		q.TryEnqueue(1)
		q.TryDequeue()
	}
	runtime.GC()
	if grown := residentBytes(t) - before; grown >= 16e6 || q.Len() != 1 {
		t.Errorf("%d MB are resident for %d item", grown/1e6, q.Len())
	}
}
