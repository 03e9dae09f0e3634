//go:build hotq_explore

package sim

import (
	"container/heap"
	"iter"
	"math"
	"math/rand/v2"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/hotq/hotq/internal/seam"
)

// Costs is what the machine charges, in nanoseconds.
type Costs struct {
	// Line is the time to move a cache line from one core to another.
	Line float64
	// Locked is the time of a read-modify-write on a line that the core holds.
	Locked float64
}

// The costs that differ little between processors.
const (
	loadCost    = 0.5
	releaseCost = 0.5
	callCost    = 2   // the instructions of a call, and of the loop around it
	yieldCost   = 100 // runtime.Gosched with nothing else to run
	// jitter varies each transfer by up to this fraction either way, or the cores
	// would fall into lockstep.
	jitter = 0.1
	// longestHold is how long a core may keep a line that others want, in locked instructions.
	// It lets a failed swap be retried in time now and then, and is fitted so that a swap loop
	// on 16 cores is as far behind a fetch-and-add as in published measurements.
	longestHold = 1.5
)

// machine is a seam.Clock.
type machine struct {
	Costs
	dice    *rand.Rand
	lines   map[uintptr]int // by address over lineSize, into table
	table   []line
	current *core
	behind  coreHeap // the other cores that have not finished
}

// core runs one goroutine.
type core struct {
	id      int
	now     nanos
	drained nanos // when its release stores will all have left the store buffer
	lands   nanos // when the transfer for its last release store begins
	arrival nanos // when the line of the access in progress arrives
	resume  func() (struct{}, bool)
	yield   func(struct{}) bool
}

// coreHeap has the core with the earliest clock on top.
type coreHeap []*core

func (h coreHeap) Len() int           { return len(h) }
func (h coreHeap) Less(i, j int) bool { return h[i].now < h[j].now }
func (h coreHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *coreHeap) Push(c any)        { *h = append(*h, c.(*core)) }
func (h *coreHeap) Pop() any {
	c := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return c
}

func newMachine(costs Costs, seed uint64) *machine {
	const lines = 1 << 15 // enough that the map seldom grows, which would move later objects
	return &machine{Costs: costs, dice: rand.New(rand.NewPCG(seed, seed)), lines: make(map[uintptr]int, lines)}
}

// add gives the machine a core that will run body.
func (m *machine) add(body func()) {
	c := &core{id: len(m.behind), now: m.dice.Float64() * m.Line}
	c.resume, _ = iter.Pull(func(yield func(struct{}) bool) {
		c.yield = yield
		body()
	})
	heap.Push(&m.behind, c)
}

// run runs the cores until all have finished.
func (m *machine) run() {
	seam.Current = m
	defer func() { seam.Current = nil }()
	for len(m.behind) > 0 {
		m.current = heap.Pop(&m.behind).(*core)
		if _, more := m.current.resume(); more {
			heap.Push(&m.behind, m.current)
		}
	}
}

// reach moves the current core's clock to t, and lets the cores behind it catch up.
func (m *machine) reach(t nanos) {
	c := m.current
	if c.now = max(c.now, t); len(m.behind) > 0 && m.behind[0].now < c.now {
		c.yield(struct{}{})
	}
}

func (m *machine) spend(d nanos) { m.current.now += d }

func (m *machine) vary(d nanos) nanos { return d * (1 + jitter*(2*m.dice.Float64()-1)) }

// request asks, for the current core, for the line at an address.
func (m *machine) request(address uintptr, write bool) transfer {
	i, ok := m.lines[address/lineSize]
	if !ok {
		i, m.table = len(m.table), append(m.table, line{})
		m.lines[address/lineSize] = i
	}
	return m.table[i].request(m.current.id, write, m.current.now, m.vary(m.Line), m.dice.Float64()*longestHold*m.Locked)
}

// Before is part of seam.Scheduler. An access takes effect as its transfer begins.
func (m *machine) Before(op seam.Op, addr unsafe.Pointer) {
	c := m.current
	m.reach(c.now)
	t := m.request(uintptr(addr), op != seam.Load)
	if op == seam.Release {
		c.drained, c.lands = max(c.drained, t.ends), t.begins
		return
	}
	m.reach(t.begins)
	c.arrival = t.ends
}

// After is part of seam.Scheduler.
func (m *machine) After(op seam.Op, _ unsafe.Pointer, _, _ seam.Value) {
	switch c := m.current; op {
	case seam.Load:
		c.now = c.arrival + loadCost
	case seam.Release:
		c.now += releaseCost
	default:
		c.now = max(c.arrival, c.drained) + m.Locked
	}
}

// Prefetch is part of seam.Clock.
func (m *machine) Prefetch(addr unsafe.Pointer, ahead uintptr) {
	m.reach(m.current.now)
	m.request(uintptr(addr)+ahead, true)
}

// Now is part of seam.Clock.
func (m *machine) Now() time.Duration { return time.Duration(m.current.now) }

// Pause is part of seam.Clock.
func (m *machine) Pause(d time.Duration) { m.spend(nanos(d)) }

// Buffer is part of seam.Scheduler. A release store to a whole word is visible at once. One to a part of a word shares
// it with other cores' swaps, which must not see it before it has its line. So the core waits, as for any other access.
func (m *machine) Buffer(s seam.Store) {
	if s.Mask != math.MaxUint64 {
		m.reach(m.current.lands)
	}
	s.Apply()
}

// Read is part of seam.Scheduler.
func (m *machine) Read(w *atomic.Uint64) uint64 { return w.Load() }

// Spin is part of seam.Scheduler.
func (m *machine) Spin() { m.spend(yieldCost) }

// Until is part of seam.Scheduler. A goroutine that would sleep polls instead.
func (m *machine) Until(ready func() bool) {
	for !ready() {
		m.reach(m.current.now + m.vary(m.Line+yieldCost))
	}
}

// Choose is part of seam.Scheduler.
func (m *machine) Choose(n int) int { return m.dice.IntN(n) }
