package engine

import (
	"math"
	"sync/atomic"

	"github.com/hotq/hotq/internal/word"
)

// This file says which tickets of a segment's life carry an extra step. Any mixture of what assign
// sets is safe, so the explorer need not see it. Nothing else would be: Sweep needs a whole stretch behind it,
// and the other two steps need assembly.

// rota is a set of tickets: those whose index, modulo 32, is one of its bits. A test takes one instruction.
type rota struct{ bits uint32 }

func (r *rota) has(t window) bool { return atomic.LoadUint32(&r.bits)&(1<<(t%32)) != 0 }

// set writes only to change something, since every call reads the rotas.
func (r *rota) set(bits uint32) {
	if atomic.LoadUint32(&r.bits) != bits {
		atomic.StoreUint32(&r.bits, bits)
	}
}

// every returns the bits of one ticket in n, from the first. n is a power of two.
func every(n int) uint32 { return math.MaxUint32 / (1<<n - 1) }

// duties are a segment's rotas.
type duties struct {
	fetchers rota // enqueuers that ask for a later cache line
	callers  rota // dequeuers that give their cell up by storeAndFetch, and not by an atomic store
	sweepers rota // dequeuers that sweep
}

// callsPay is written once, during package initialization.
var callsPay = word.CallsPay()

// assign sets the duties of s. A core that is alone has the cells in its cache, and need
// fetch none. A few cores together do not sweep, since their pauses take far longer than the end of a life.
func (s *segment[T]) assign(alone bool) {
	var fetchers, callers, sweepers uint32
	if alone {
		sweepers = every(stretch) << (stretch - 1)
	} else if fused() {
		fetchers = every(max(lineSize/cellSize[T](), 1)) // one in each line is enough
	}
	if callers = fetchers; callsPay && fused() {
		callers = every(1)
	}
	s.fetchers.set(fetchers)
	s.callers.set(callers)
	s.sweepers.set(sweepers)
}

// alone returns what assign was last told.
func (d *duties) alone() bool { return d.sweepers.has(stretch - 1) }
