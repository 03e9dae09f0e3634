package backoff

import (
	"time"

	"github.com/hotq/hotq/internal/pad"
	"github.com/hotq/hotq/internal/seam"
)

// Shared paces all the calls that lose races on one word, from two cores to many. The zero
// value is ready.
//
// A stray loss should cost little, since the loser may have work that others wait for. But when
// losses come one after another, the word's cache line is moving for every call, and the losers do
// best to stay away for long. So a pause doubles if it closely follows the last, whoever made that,
// and otherwise shrinks. It is random, so that losers do not return together.
type Shared struct {
	// last is when the last pause ends, with its doublings in the low bits. Losing a write is harmless. So is
	// its wrapping every four seconds, which makes about one old pause in 70,000 seem recent.
	last seam.Uint32
}

// Losers is a Shared for a queue that advances by compare-and-swap. Its pauses start at about a
// Turn, which suits two cores, and it keeps the fields after it off its cache line.
type Losers struct {
	shared Shared
	_      pad.Rest
}

// Wait stands aside after a lost race.
func (l *Losers) Wait() { l.shared.wait(turnDoublings, turnDoublings+1) }

const (
	// shortest is about one trip of a cache line.
	shortest = 120 * time.Nanosecond
	// closely is time for a few calls that each have to fetch the line.
	closely = time.Microsecond
	// Two cores go up to a few turns. Only a pause that begins during another goes further, up to
	// where 64 cores each stay away for longer than the calls of all the rest take.
	pairDoublings, mostDoublings = 6, 8
	turnDoublings                = 4
	doublingsMask                = 15
	// farthest is beyond the end of any pause that has begun.
	farthest = 2 * shortest << mostDoublings
)

// Wait stands aside after a lost race. It reports whether several calls are doing so.
func (s *Shared) Wait() (crowded bool) {
	end, d, doublings := s.wait(0, pairDoublings)
	return d > closely && makeUp(end, d) && doublings > pairDoublings
}

// Wasted follows a pause that outlasted the work that others had. The next is shorter, however soon it comes.
func (s *Shared) Wasted() {
	if seam.Timed() {
		last := s.last.Load()
		s.last.Store(last - min(last&doublingsMask, 2))
	}
}

// Busy reports whether the latest losses came one after another.
func (s *Shared) Busy() bool { return seam.Timed() && s.last.Load()&doublingsMask >= turnDoublings }

// wait pauses, and returns when that should have ended, its length and its doublings.
func (s *Shared) wait(fewestDoublings, forPair int64) (_, _ time.Duration, _ int64) {
	if !seam.Timed() {
		return 0, 0, 0
	}
	last := s.last.Load()
	now, doublings := seam.Now(), int64(last&doublingsMask)
	switch since := time.Duration(int32(uint32(now) - last)); {
	case since < -farthest || since >= closely:
		doublings -= 2
	case since < -closely:
		doublings = min(doublings+1, mostDoublings)
	default:
		doublings = min(doublings+1, forPair)
	}
	doublings = max(doublings, fewestDoublings)
	d := shortest << doublings
	d = d/2 + time.Duration(seam.Random(int(d)))
	s.last.Store(uint32(now+d)&^doublingsMask | uint32(doublings))
	For(d)
	return now + d, d, doublings
}

// makeUp follows a pause of d that was meant to last until end. [For] may fall short, and the caller's
// next pause would then seem to begin during another's. So would it if the clock stands still, as
// under testing/synctest, and makeUp then returns false.
func makeUp(end, d time.Duration) bool {
	for left := end - seam.Now(); left >= shortest; left = end - seam.Now() {
		if left >= d {
			return false
		}
		For(left)
		d = left // it falls in each round, which bounds their number
	}
	return true
}
