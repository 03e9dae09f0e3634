package channel

import (
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/hotq/hotq/internal/pad"
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// This file guesses whether a parked call's stack has left the cache. It affects speed and nothing else.
//
// Fetching the stack speeds a call that has slept while thousands of others ran, and slows one that has only just
// parked. Reading a clock would cost more than the fetch. So a call notes the era in which it parks, and every
// 256th park of a waiter may begin a new one. Without the assembly nothing is fetched, and the first era never ends.

// shortestEra bounds how often each core must load the era afresh, however many cores are parking calls.
const shortestEra = 50 * time.Microsecond

// calendar counts eras.
type calendar struct {
	_     pad.Line
	era   atomic.Uint32
	_     pad.Line
	began atomic.Int64
	_     pad.Line
}

// eras is for all Chans, since they share the caches.
var eras calendar

func (c *calendar) current() uint8 { return uint8(c.era.Load()) }

// advance begins an era, unless the last has only just begun. A testing/synctest bubble's clock may be far behind.
func (c *calendar) advance(now time.Duration) {
	began := c.began.Load()
	if (now-time.Duration(began)).Abs() >= shortestEra && c.began.CompareAndSwap(began, int64(now)) {
		c.era.Add(1)
	}
}

// cold is for a call that has claimed w. It reports whether w parked in an earlier era. Eras wrap, so it misses
// one long sleep in 256.
func (w *sleeper) cold() bool { return w.era != eras.current() }

// stagger is for a new waiter. Otherwise thousands that park by turns would all reach their 256th park together.
func (w *sleeper) stagger() {
	if word.Fused() {
		w.parks = uint8(rand.Uint32())
	}
}

// age follows a park that may have been a 256th.
func (w *sleeper) age() {
	if w.parks == 0 && word.Fused() {
		eras.advance(seam.Now())
	}
}
