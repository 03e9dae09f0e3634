package conformance

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hotq/hotq/internal/lab/catalog"
	"github.com/hotq/hotq/internal/tune"
)

// fillAndDrain fills q to capacity and empties it, laps times over.
func fillAndDrain(t *testing.T, e entry, q catalog.Queue[uint64], capacity, laps int) {
	t.Helper()
	for lap := range laps {
		first := uint64(lap * capacity)
		mustBeEmpty(t, q)
		for i := range uint64(capacity) {
			mustEnqueue(t, q, first+i)
		}
		for range 3 {
			if e.Is(catalog.Bounded) && q.TryEnqueue(math.MaxUint64) {
				t.Fatalf("accepted more than %d items", capacity)
			}
		}
		if q.Len() != capacity {
			t.Fatalf("Len = %d, want %d", q.Len(), capacity)
		}
		for i := range uint64(capacity) {
			mustDequeue(t, q, first+i)
		}
	}
}

func TestCapacityIsExact(t *testing.T) {
	each(t, func(t *testing.T, e entry) {
		for _, n := range []int{1, 2, 3, 8, 30, 1000, 1025} {
			fillAndDrain(t, e, open(t, e, n), n, 5)
		}
	})
}

func TestMethodsMatchKind(t *testing.T) {
	eachPlain(t, func(t *testing.T, e entry) {
		q := e.New(3)
		if e.Is(catalog.Bounded) {
			if got := q.(interface{ Cap() int }).Cap(); got != 3 {
				t.Fatalf("Cap = %d, want 3", got)
			}
			return
		}
		for i := range uint64(5000) {
			q.(interface{ Enqueue(uint64) }).Enqueue(i)
		}
		for i := range uint64(5000) {
			mustDequeue(t, q, i)
		}
	})
}

func startingAt[T any](e catalog.Entry[T], origin uint64) catalog.Entry[T] {
	return e.Tuned(func(o *tune.Options) { o.Origin = origin })
}

func TestCounterWrap(t *testing.T) {
	each(t, func(t *testing.T, e entry) {
		for _, bit := range []int{16, 31, 32, 60, 61, 62, 63, 64} {
			e := startingAt(e, uint64(1)<<bit-50)
			fillAndDrain(t, e, open(t, e, 10), 10, 300)
		}
		transfer(t, startingAt(e, math.MaxUint64-500), flow{10, 2, 2, 3000}, words)
	})
}

// model runs random calls on a queue and on a slice.
type model struct {
	q        catalog.Queue[uint64]
	capacity int
	items    []uint64
}

var anyWord = rapid.OneOf(rapid.Uint64(), rapid.SampledFrom([]uint64{0, 1, 1 << 63, math.MaxUint64}))

func (m *model) enqueue(t *rapid.T) {
	for _, v := range rapid.SliceOfN(anyWord, 1, 6).Draw(t, "values") {
		want := len(m.items) < m.capacity
		if got := m.q.TryEnqueue(v); got != want {
			t.Fatalf("TryEnqueue = %t at length %d", got, len(m.items))
		}
		if want {
			m.items = append(m.items, v)
		}
	}
}

// taken checks that got is the front of the model, up to limit items.
func (m *model) taken(t *rapid.T, got []uint64, limit int) {
	n := min(limit, len(m.items))
	if !slices.Equal(got, m.items[:n]) {
		t.Fatalf("took %v, want %v", got, m.items[:n])
	}
	m.items = m.items[n:]
}

func (m *model) dequeue(t *rapid.T) {
	var got []uint64
	calls := rapid.IntRange(1, 6).Draw(t, "calls")
	for range calls {
		if v, ok := m.q.TryDequeue(); ok {
			got = append(got, v)
		}
	}
	m.taken(t, got, calls)
}

func (m *model) enqueueBatch(t *rapid.T) {
	vs := make([]uint64, rapid.IntRange(0, 300).Draw(t, "length"))
	for i, first := 0, anyWord.Draw(t, "first"); i < len(vs); i++ {
		vs[i] = first + uint64(i)
	}
	want := min(len(vs), m.capacity-len(m.items))
	if got := m.q.(catalog.Batcher[uint64]).TryEnqueueBatch(vs); got != want {
		t.Fatalf("TryEnqueueBatch = %d, want %d", got, want)
	}
	m.items = append(m.items, vs[:want]...)
}

func (m *model) dequeueBatch(t *rapid.T) {
	dst := slices.Repeat([]uint64{7}, rapid.IntRange(0, 300).Draw(t, "length"))
	n := m.q.(catalog.Batcher[uint64]).TryDequeueBatch(dst)
	m.taken(t, dst[:n], len(dst))
	if slices.ContainsFunc(dst[n:], func(v uint64) bool { return v != 7 }) {
		t.Fatalf("TryDequeueBatch wrote past the %d items it returned", n)
	}
}

func (m *model) force(t *rapid.T) {
	v := anyWord.Draw(t, "value")
	var got []uint64
	if evicted, ok := m.q.(catalog.Forcer[uint64]).ForceEnqueue(v); ok {
		got = append(got, evicted)
	}
	m.items = append(m.items, v)
	m.taken(t, got, max(0, len(m.items)-m.capacity))
}

func (m *model) checkLen(t *rapid.T) {
	if got := m.q.Len(); got != len(m.items) {
		t.Fatalf("Len = %d, want %d", got, len(m.items))
	}
}

// A failure prints its seed, which -rapid.seed replays.
func TestAgainstModel(t *testing.T) {
	each(t, func(t *testing.T, e entry) {
		rapid.Check(t, func(t *rapid.T) {
			capacity := rapid.IntRange(1, 70).Draw(t, "capacity")
			origin := rapid.SampledFrom([]uint64{0, math.MaxUint32 - 40, math.MaxUint64 - 40}).Draw(t, "origin")
			q, release := e.Attach(startingAt(e, origin).New(capacity))
			defer release()
			m := &model{q: q, capacity: math.MaxInt}
			if e.Is(catalog.Bounded) {
				m.capacity = capacity
			}
			actions := map[string]func(*rapid.T){"": m.checkLen, "enqueue": m.enqueue, "dequeue": m.dequeue}
			if _, ok := q.(catalog.Batcher[uint64]); ok {
				actions["enqueueBatch"], actions["dequeueBatch"] = m.enqueueBatch, m.dequeueBatch
			}
			if _, ok := q.(catalog.Forcer[uint64]); ok {
				actions["force"] = m.force
			}
			t.Repeat(actions)
		})
	})
}
