package engine

import (
	"time"

	"github.com/hotq/hotq/internal/backoff"
	"github.com/hotq/hotq/internal/seam"
)

// This file decides how calls treat each other. Apart from the flag begun, it affects speed and
// nothing else.
//
// Moving a cache line costs as much as ten calls, so a few busy cores do best by taking
// turns: a call reads the counter before it draws, and if it then gets another ticket
// than it read, it finishes and stands aside while the other core has a run. With many
// cores, or with work between calls, the line moves all the same, and the read and the
// pause are waste. Which holds depends on the processor and the program, so a queue times
// both manners now and then, and keeps the better.

// The bits of pacer.flags. With none set, the queue takes turns.
const (
	hasty     = 1 << iota // no call pauses
	contended             // a call has met another
	crowded               // many calls meet at a counter
	jostled               // they have done so since the last trial was due

	// These are the top two bits, so that [Queue.Calm] tests both in one comparison.
	begun = 1 << 30 // the queue has a head and a tail, which Calm relies on
	blind = 1 << 31 // calls draw without reading the counter; set with hasty, until a refusal
)

const (
	// A long turn lasts turnFactor times as long as the raced call took to finish, which shows how
	// far apart the cores are. The whole call, reckoned at three times that, stays within longestCall.
	// A longer one would raise throughput further, and put the 99.9th percentile call behind a channel's.
	turnFactor  = 20
	longestCall = 3200 * time.Nanosecond
	// longestTrail gives the other side a lead of about a hundred items.
	longestTrail = 1500 * time.Nanosecond
	// crowd is how many calls must overshoot one limit to count as many.
	crowd = 4
	// epoch is the fewest calls that are timed together.
	epoch = 1000
	// The hasty manner must be clearly faster to be chosen. But calls that are sparse nanoseconds
	// apart have work between them, and turns must then be much faster to be worth their pauses.
	clearly, much = 1.08, 1.2
	sparse        = 40
	// A trial comes early if the present manner would lose it by more than noise.
	noise = 1.15
	// Trials of a slower manner may waste one part in thrift of the time, and come at
	// least every longestWait.
	thrift      = 64
	longestWait = float32(50 * time.Millisecond)
)

// pacer holds a queue's manner.
type pacer struct {
	flags seam.Uint32

	mu    seam.Mutex  // only ever tried; it guards the rest
	from  seam.Uint64 // the position at which the present epoch began
	since time.Duration
	trial bool // this epoch is trying the other manner
	// These are in nanoseconds a call: of the last epoch, of the present manner, and of
	// the other when it was last timed.
	last, own, other float32
	// These are in nanoseconds: between two trials, and until the next.
	wait, left float32
	_          [16]byte
}

func (p *pacer) is(flags uint32) bool { return p.flags.Load()&flags != 0 }

// set and unset write only to change something, since every call reads the flags.

func (p *pacer) set(flags uint32) {
	if p.flags.Load()&flags != flags {
		p.flags.Or(flags)
	}
}

func (p *pacer) unset(flags uint32) {
	if p.is(flags) {
		p.flags.And(^flags)
	}
}

// met is for a call that has met another, and holds no ticket. It pauses for d if the
// queue takes turns.
func (p *pacer) met(d time.Duration) {
	if p.set(contended); !p.is(hasty) {
		backoff.For(d)
	}
}

// Raced follows a call that another has overtaken since began.
func (q *Queue[T]) Raced(began time.Duration) {
	turn := backoff.Turn
	// With both ends in one segment, a collision tends to move both counters and the cells.
	if q.head.Load() == q.tail.Load() {
		took := seam.Now() - began
		turn = max(min(turnFactor*took, longestCall-3*took), turn)
	}
	q.pace.met(turn)
}

// trail is for a call that has caught up with the other side while that is at work.
// Following on its heels would move a cache line for every item. The pause is shorter if
// the other side would get through the whole capacity in it.
func (q *Queue[T]) trail() {
	const perItem = 8 * time.Nanosecond
	d := longestTrail
	if q.Bounded() {
		d = min(d, time.Duration(q.Cap())*perItem)
	}
	q.pace.met(d)
}

// refused makes calls look before they draw, so that polling writes nothing.
func (p *pacer) refused() { p.unset(blind) }

// tick is called as either end enters a segment of the given size. position is the sum of
// the two ends' segments' bases, and so moves in steps of about that size.
func (p *pacer) tick(position uint64, size int) {
	// The explorer has no clock.
	if !seam.Timed() || int64(position-p.from.Load()) < int64(max(epoch, 2*size)) || !p.mu.TryLock() {
		return
	}
	now := seam.Now()
	elapsed := float32(max(now-p.since, 1))
	cost := elapsed / float32(position-p.from.Swap(position))
	p.since = now
	p.endEpoch(cost, elapsed)
	p.mu.Unlock()
}

// endEpoch sets the manner for the next epoch, given the cost of a call in the last.
func (p *pacer) endEpoch(cost, elapsed float32) {
	flags, decide := p.flags.Load(), p.consider
	if p.trial {
		decide = p.conclude
	}
	if next := decide(flags, cost, elapsed) | begun; next != flags {
		p.flags.Store(next)
	}
}

// opposite returns the flags that start the other manner.
func opposite(flags uint32) uint32 {
	if flags&hasty != 0 {
		return 0
	}
	return flags | hasty | blind
}

// consider ends an ordinary epoch, and returns the flags for the next.
func (p *pacer) consider(flags uint32, cost, elapsed float32) uint32 {
	// The better of two epochs discounts a goroutine that was descheduled.
	p.own, p.last = min(cost, p.last), cost
	p.left = min(p.left, longestWait) - elapsed
	worse := float32(noise * clearly)
	if flags&hasty != 0 && p.other >= sparse {
		worse = noise * much
	}
	switch due := p.left <= 0 || p.own > worse*p.other; {
	case flags&jostled != 0 && (due || flags&hasty == 0):
		// Turns cannot help a crowd, and trying them would lengthen its slowest calls.
		const epochs = 16
		p.left, p.other = epochs*elapsed, longestWait
		return flags&^jostled | hasty | blind
	case due && p.own > 0:
		p.trial = true
		return opposite(flags)
	default:
		return flags
	}
}

// conclude ends a trial, and returns the flags for the next epoch.
func (p *pacer) conclude(flags uint32, cost, elapsed float32) uint32 {
	p.trial = false
	hastily, inTurns := cost, p.own
	if flags&hasty == 0 {
		hastily, inTurns = inTurns, hastily
	}
	haste := clearly*hastily < inTurns || inTurns >= sparse && hastily < much*inTurns
	won := haste == (flags&hasty != 0) || flags&(hasty|contended) == 0 // one core alone needs no pacing
	if won {
		// A win may be luck, so the loser gets another trial soon.
		const epochs = 4
		p.other, p.last, p.wait = p.own, cost, epochs*elapsed
	} else {
		// A trial of turns counts in full, or its pauses would set the 99.9th percentile call.
		wasted := elapsed
		if flags&hasty != 0 {
			wasted *= 1 - p.own/cost
		}
		p.other, p.wait = cost, min(max(thrift*wasted, 2*p.wait, elapsed), longestWait)
		flags = opposite(flags) | contended
	}
	p.left = p.wait
	return flags
}
