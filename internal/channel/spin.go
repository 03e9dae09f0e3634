package channel

import (
	"time"

	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/seam"
)

// This file decides whether a refused call spins before it joins the line. It affects speed and
// nothing else.
//
// Spinning pays only while another core is moving items fast. It then spares that core a wake-up
// for each item, and lets a backlog build that both sides can work through without waiting. More
// often the other side is asleep, or waiting for this very processor. So a Chan starts by not
// spinning, and lets one call in a great many find out. A large Chan parks so seldom that this takes
// up to a million items, so the races that make it grow count as a first success.

const (
	// glance is how long a spinning call leaves the board's cache line alone, and glances is how
	// often it does so at most.
	glance, glances = 3 * time.Microsecond, 8
	// A glance has paid if others did this much during it. An item that they buffer counts as one,
	// and a call that they wake as wakeWorth.
	worthwhile, wakeWorth = 16, 8
	// Below a capacity of roomy, a spin cannot build a backlog that outlasts it. It is then worth
	// trying only from a capacity of snug, to let a line of at least longLine calls drain.
	roomy, snug, longLine = 32, 8, 12
	// rarest keeps the spins that do not pay to 3 ns for each park.
	rarest = 1<<10 - 1
)

// spinner holds what a Chan has learned.
type spinner struct {
	// A call spins if its position in line would have all the bits of rarest that this lacks.
	waived seam.Uint32
}

// probes reports whether a call should spin before it takes the given position in line.
func (sp *spinner) probes(at int) bool { return (uint32(at)|sp.waived.Load())&rarest == rarest }

// encourage makes every call spin, until a spin fails to pay.
func (sp *spinner) encourage() { sp.waived.Store(rarest) }

// spin waits for as long as that pays. It reports whether the call need no longer wait.
func (c *Chan[T]) spin(side Side, s state) (ready bool) {
	if c.capacity < snug || c.capacity < roomy && s.inLine() < longLine {
		return false
	}
	useful := false
	for range glances {
		backoff.For(glance)
		_, now := c.look()
		n := c.Len()
		if side == senders {
			n = c.capacity - n
		}
		woken := (now.front() - s.front()) & positionMask
		if ready = n > 0 || now.is(closed|waiting&^side); n+wakeWorth*woken < worthwhile {
			break
		}
		if useful, s = true, now; ready {
			break
		}
	}
	// One success makes every call spin, and each failure makes spins four times as rare.
	was, next := c.waived.Load(), uint32(rarest)
	if !useful {
		next = was << 2 & rarest
	}
	if next != was {
		c.waived.Store(next)
	}
	return ready
}
