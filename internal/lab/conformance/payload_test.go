package conformance

import (
	"math"
	"runtime/debug"
	"strconv"
	"testing"

	"github.com/hotq/hotq/internal/lab/catalog"
)

// big is a 128-byte payload whose words all agree, unless a copy was torn.
type big [16]uint64

func newBig(n uint64) (b big) {
	for i := range b {
		b[i] = n
	}
	return b
}

func (b big) number() uint64 {
	if b != newBig(b[0]) {
		return math.MaxUint64
	}
	return b[0]
}

var (
	structs = codec[big]{newBig, big.number}
	texts   = codec[string]{
		func(n uint64) string { return strconv.FormatUint(n, 10) },
		func(s string) uint64 {
			n, err := strconv.ParseUint(s, 10, 64)
			if err != nil {
				return math.MaxUint64
			}
			return n
		},
	}
	// The producer writes the payload just before the hand-off and the consumer
	// just after, so -race reports a queue that does not order the two.
	pointers = codec[*big]{
		func(n uint64) *big { b := newBig(n); return &b },
		func(p *big) uint64 {
			if p == nil {
				return math.MaxUint64
			}
			n := p.number()
			*p = newBig(math.MaxUint64)
			return n
		},
	}
)

func carries[T comparable](t *testing.T, c codec[T]) {
	each(t, func(t *testing.T, e catalog.Entry[T]) {
		var zero T
		q, v := open(t, e, 3), c.wrap(5)
		for _, item := range []T{zero, v, zero} {
			mustEnqueue(t, q, item)
		}
		for _, item := range []T{zero, v, zero} {
			mustDequeue(t, q, item)
		}
		mustBeEmpty(t, q)
		transfer(t, e, flow{16, 3, 3, scaled(16_000)}, c)
	})
}

func TestPointerPayload(t *testing.T) { carries(t, pointers) }
func TestStringPayload(t *testing.T)  { carries(t, texts) }
func TestStructPayload(t *testing.T)  { carries(t, structs) }

func TestEmptyPayload(t *testing.T) {
	each(t, func(t *testing.T, e catalog.Entry[struct{}]) {
		q := e.New(300)
		for range 3 {
			mustBeAsNew(t, e, q, 300, struct{}{})
			for range 300 {
				mustDequeue(t, q, struct{}{})
			}
			mustBeEmpty(t, q)
		}
	})
}

// A pointer stored without a write barrier is freed while it is in the queue.
func TestSurvivesCollector(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(1))
	each(t, func(t *testing.T, e catalog.Entry[*big]) {
		transfer(t, e, flow{256, 2, 2, scaled(8000)}, pointers)
	})
}

// The collector's own checks can only be turned on at start-up.
func TestSurvivesCheckedCollector(t *testing.T) {
	if testing.Short() {
		t.Skip("an emulated test cannot start itself; .ci/run sets GODEBUG there instead")
	}
	eachPlain(t, func(t *testing.T, e catalog.Entry[*big]) {
		again(t, "TestSurvivesCollector", e.Name, []string{"GOGC=1", "GODEBUG=gccheckmark=1,clobberfree=1"}, "-test.short")
	})
}
