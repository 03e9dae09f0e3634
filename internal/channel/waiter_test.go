//go:build !hotq_explore

package channel

import (
	"runtime/debug"
	"testing"
)

func TestAParkedCallNotesItsStack(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection may move the stack
	w, _ := newChan(0).Join(Receivers, new(int), nil, false)
	w.Unlock()
	// The test's frame is just above that of Unlock.
	if here, noted := stackAddress(), uintptr(w.note); here-noted > 1<<10 {
		t.Errorf("noted %#x, and the stack is at %#x", noted, here)
	}
}
