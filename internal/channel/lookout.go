package channel

import (
	"runtime"
	"sync/atomic"
	"time"

	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/seam"
)

// This file keeps a crowd of goroutines from slowing a small Chan down. It delays some calls,
// and changes the result of none.
//
// Goroutines that do little between calls spend their time moving cache lines, as idle cores steal
// each one that is woken. One sender and one receiver on one core can then move items three times
// as fast. So a call that would queue behind others may become the lookout instead. During its
// shift, a call that is served with others still behind it is benched: complete, but not yet woken.
// Soon only one goroutine is awake on each side. The lookout spins and counts the items. It wakes the
// bench as soon as they come no faster than they did before, and in any case at the end of its shift.
//
// Dice's "Malthusian Locks" (EuroSys 2017) set surplus threads aside for a like reason.

const (
	// timing is how long items are counted for before a shift.
	timing = 40 * time.Microsecond
	// uncrowded ends a count that no volunteer has come to read.
	uncrowded = 1 << 13
	// sluggish is a time for each item that is due to the goroutines' own work.
	sluggish = 1500 * time.Nanosecond
	// The lookout's looks are this far apart. Each costs the working core a cache miss, and the bench
	// waits for up to two once items stop.
	firstLook, longestLook = 4 * time.Microsecond, 16 * time.Microsecond
	// lookPerCell is added for each cell, since buffered items are counted a lap at a time.
	lookPerCell = 60 * time.Nanosecond
	// settling is time for the crowd to reach the bench. A shift has paid if it lasts twice as long.
	settling = 100 * time.Microsecond
	// shift is the most that a lookout stays. The calls on the bench then get their turn. A sync.Mutex
	// lets its waiters be passed over for as long.
	shift = time.Millisecond
	// absent is how long a lookout may go unheard before it is taken for descheduled.
	absent = 100 * time.Microsecond
	// rollCall is how many items pass between two checks of that.
	rollCall = 1 << 8

	// A call volunteers for an idle post if its position in line has all the bits of a mask. These are the masks of a
	// new Chan, and of one on which shifts do not pay.
	firstPost, rarestPost = 1<<8 - 1, 1<<15 - 1
)

// post is the lookout's place. Only bench bears on correctness; any other field may be stale. On a 32-bit
// machine, the smallest buffered Chan has no room for a larger one.
type post struct {
	// bench is nil while the post is idle, counting before a shift, and during one a stack of calls
	// that ends in nobody. Whoever swaps a stack out wakes it.
	bench seam.Pointer[sleeper]
	moved tally      // items since the counting began, but for those of benched calls
	heard seam.Int64 // when the counting began, or the lookout last looked
}

// roster holds the mask by which calls volunteer. Its zero value stands for firstPost.
type roster struct{ changed seam.Uint32 }

func (r *roster) mask() uint32 { return r.changed.Load() ^ firstPost }

// set writes only to make a change, since every call reads this cache line.
func (r *roster) set(mask uint32) {
	if mask != r.mask() {
		r.changed.Store(mask ^ firstPost)
	}
}

var counting, nobody = new(sleeper), new(sleeper)

// volunteers reports whether a call that would take this position, behind others, should go to keepWatch.
func (c *shared) volunteers(at int) bool {
	if p := c.post.Load(); p != nil {
		if top := p.bench.Load(); top != nil {
			return top == counting
		}
	}
	return c.roster.mask()&^uint32(at) == 0 && c.capacity < large
}

// counted returns the post, if it is counting items.
func (c *shared) counted() *post {
	if p := c.post.Load(); p != nil && p.bench.Load() != nil {
		return p
	}
	return nil
}

func (c *shared) count(p *post, items int) {
	was := p.moved.Load()
	moved := was + total(items)
	if release(&p.moved, moved); moved/rollCall == was/rollCall {
		return
	}
	switch top := p.bench.Load(); {
	case top == counting && moved > uncrowded:
		c.endWatch(p, unpaid)
	case top != counting && top != nil && p.deserted():
		c.endWatch(p, unknown)
	}
}

// deserted is for a shift. A testing/synctest bubble has its own clock, so it is true across a bubble's edge.
func (p *post) deserted() bool {
	heard := time.Duration(p.heard.Load())
	return (seam.Now() - heard).Abs() > absent
}

// lap returns what an item taken in state s counts for: a whole lap of the ring at its first cell,
// and nothing at the others. A rendezvous is always at its first.
func (c *shared) lap(s state) int {
	if s.first() != 0 {
		return 0
	}
	return c.capacity + 1
}

// rouse is for a call that has served w, the first in the line of b in state s. It wakes w, or benches it.
// Unless w is cold or the Chan has a post, w.wake does the same.
func (c *Chan[T]) rouse(b *board[T], s state, w *sleeper) {
	switch {
	case !w.cold():
	case s.count() > deep:
		b.scout(s, w)
	default:
		w.warm()
	}
	items := 1
	if s.is(senders) {
		items = c.lap(s)
	}
	if p := c.counted(); p == nil || !c.benches(p, w, s, items) {
		w.wake(Done)
	}
}

// benches is for a call that has served w, the first in line in state s, and has some items to
// count. If it returns true, waking w is no longer that call's job.
func (c *shared) benches(p *post, w *sleeper, s state, items int) bool {
	for s.count() > 1 && !w.timed {
		top := p.bench.Load()
		if top == nil || top == counting {
			break
		}
		if p.deserted() {
			c.endWatch(p, unknown)
			break
		}
		if w.next = top; p.bench.CompareAndSwap(top, w) {
			return true
		}
		w.next = nil
	}
	c.count(p, items)
	return false
}

// verdict is how a shift, or a count, has ended.
type verdict uint8

const (
	paid    verdict = iota // the next comes at once
	unpaid                 // they become four times as rare
	unknown                // it was cut short, or had no core
)

// endWatch leaves the post idle, and wakes the bench. Any call may, at any time.
func (c *shared) endWatch(p *post, v verdict) {
	switch {
	case v == paid || !seam.Timed():
		c.roster.set(0)
	case v == unpaid:
		c.roster.set((c.roster.mask()<<2 | 3) & rarestPost)
	default:
		c.roster.set(c.roster.mask() | firstPost)
	}
	w := p.bench.Swap(nil)
	if w == nil || w == counting {
		return
	}
	for lookouts.Add(-1); w != nobody; {
		next := w.next
		w.next = nil
		w.wake(Done)
		w = next
	}
}

// keepWatch is for a volunteer. It starts the counting, or follows that with a shift, which it reports.
func (c *Chan[T]) keepWatch() bool {
	p := c.post.Load()
	if p == nil {
		if p = new(post); !c.post.CompareAndSwap(nil, p) {
			return false
		}
		c.makeWayForPost()
	}
	now := seam.Now()
	if p.bench.Load() == nil {
		p.moved.Store(0)
		p.heard.Store(int64(now))
		p.bench.CompareAndSwap(nil, counting)
	}
	longer := time.Duration(c.capacity) * lookPerCell
	counted := now - time.Duration(p.heard.Load())
	if counted >= 0 && counted < timing+longer && seam.Timed() || !p.bench.CompareAndSwap(counting, nobody) {
		return false
	}
	p.heard.Store(int64(now))
	usual := counted / time.Duration(max(p.moved.Load(), 1))
	v := unknown
	if onDuty := lookouts.Add(1); usual > sluggish {
		v = unpaid
	} else if affordable(onDuty) {
		v, _ = p.watch(usual, longer)
	}
	c.endWatch(p, v)
	return true
}

// lookouts counts the shifts under way on all Chans.
var lookouts atomic.Int64

// affordable reports whether so many lookouts may spin at once: one on two cores, and about a quarter of more.
func affordable(n int64) bool {
	return !seam.Timed() || n <= int64(min(runtime.GOMAXPROCS(0), runtime.NumCPU())+2)/4
}

// watch is a shift, on a Chan that had been taking the usual time for each item. It also returns
// how long the pace held.
func (p *post) watch(usual, longer time.Duration) (_ verdict, kept time.Duration) {
	// The count falls if a stalled call writes an old one back, so a difference has a sign.
	worth := func(items total) time.Duration { return time.Duration(int32(items)) * usual }
	began, first, top := seam.Now(), p.moved.Load(), nobody
	for look, moved := firstLook, first; kept < shift; look = min(2*look, longestLook) {
		backoff.For(look + longer)
		now, wasMoved, wasTop := seam.Now(), moved, top
		if moved, top = p.moved.Load(), p.bench.Load(); top == nil || top == counting {
			return unknown, kept
		}
		p.heard.Store(int64(now))
		lasted := max(now-began, kept+look/2) // the second term is for a clock that stands still
		stalled := top == wasTop && worth(moved-wasMoved) <= (look+longer)/2
		// It must gain an eighth, to be worth the lookout's core.
		lagging := lasted > settling && worth(moved-first) < (lasted-settling/2)*9/8
		if stalled || lagging {
			break
		}
		kept = lasted
	}
	if kept < 2*settling {
		return unpaid, kept
	}
	return paid, kept
}
