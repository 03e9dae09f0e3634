//go:build hotq_explore

package explore

import (
	"iter"
	"sync/atomic"
	"testing"
	"unsafe"

	"github.com/hotq/hotq/internal/seam"
)

// Script is a schedule written by hand, for what is too long or too deep to search for. The
// test's own goroutine makes whole calls, and moves others along a step at a time.
type Script struct {
	running *Stalled // nil while the test's own goroutine runs
	stalled []*Stalled
	steps   int
}

// Stalled is a call that moves only when it is told to.
type Stalled struct {
	script *Script
	left   int // the steps that it may still take
	resume func() (struct{}, bool)
	yield  func(struct{}) bool
}

// Play runs body under a script, and then finishes the calls that are still stalled.
func Play(body func(*Script)) {
	s := new(Script)
	seam.Current = s
	defer func() { seam.Current = nil }()
	body(s)
	s.finishAll()
}

// StallFunc runs a call up to the point at which it is to stall.
type StallFunc func(call func()) *Stalled

// EachStall plays scenario once for each point at which one call can stall. The scenario
// passes that call to stall.
func EachStall(t *testing.T, scenario func(s *Script, stall StallFunc)) {
	t.Helper()
	for steps, ended := 0, false; !ended; steps++ {
		Play(func(s *Script) {
			scenario(s, func(call func()) *Stalled {
				c := s.Start(call)
				ended = c.Step(steps)
				return c
			})
		})
		if t.Failed() {
			t.Fatalf("the call was stalled after %d steps", steps)
		}
	}
}

// Start returns a call that has yet to take a step.
func (s *Script) Start(call func()) *Stalled {
	c := &Stalled{script: s}
	c.resume, _ = iter.Pull(func(yield func(struct{}) bool) {
		c.yield = yield
		call()
	})
	s.stalled = append(s.stalled, c)
	return c
}

// Step lets c make n more shared accesses, and reports whether it has returned.
func (c *Stalled) Step(n int) (returned bool) {
	c.left, c.script.running = n, c
	defer func() { c.script.running = nil }()
	_, more := c.resume()
	return !more
}

// Finish lets c run to its end.
func (c *Stalled) Finish() {
	if !c.Step(endless) {
		panic(ErrSteps)
	}
}

func (s *Script) finishAll() {
	for _, c := range s.stalled {
		c.Finish()
	}
}

// Count makes a whole call, and returns its number of shared accesses.
func (s *Script) Count(call func()) int {
	s.steps = 0
	call()
	return s.steps
}

// Before is part of seam.Scheduler.
func (s *Script) Before(seam.Op, unsafe.Pointer) {
	c := s.running
	if c == nil {
		s.steps++
		return
	}
	for c.left == 0 {
		c.yield(struct{}{})
	}
	c.left--
}

// After is part of seam.Scheduler.
func (*Script) After(seam.Op, unsafe.Pointer, seam.Value, seam.Value) {}

// Buffer is part of seam.Scheduler. A release store is visible at once.
func (*Script) Buffer(s seam.Store) { s.Apply() }

// Read is part of seam.Scheduler.
func (*Script) Read(w *atomic.Uint64) uint64 { return w.Load() }

// Spin is part of seam.Scheduler. If the test's own call has to wait, the stalled ones finish.
func (s *Script) Spin() {
	if s.running == nil {
		s.finishAll()
	}
}

// Until is part of seam.Scheduler.
func (s *Script) Until(ready func() bool) {
	if s.Spin(); !ready() {
		panic(ErrDeadlock)
	}
}

// Choose is part of seam.Scheduler.
func (*Script) Choose(int) int { return 0 }
