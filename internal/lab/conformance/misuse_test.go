package conformance

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/hotq/hotq/internal/lab/catalog"
	"github.com/hotq/hotq/internal/misuse"
)

// panicText returns what f panics with, or "" if it returns.
func panicText(f func()) (text string) {
	defer func() {
		if r := recover(); r != nil {
			text = fmt.Sprint(r)
		}
	}()
	f()
	return ""
}

// prefix returns how the panics of a queue's package begin.
func prefix(name string) string {
	pkg, _, _ := strings.Cut(name, ".")
	return pkg + ": "
}

func refusesBadCapacity[T any](t *testing.T) {
	eachPlain(t, func(t *testing.T, e catalog.Entry[T]) {
		if !e.Is(catalog.Bounded) {
			return
		}
		most := misuse.MaxCapacity[T]()
		least := 1
		if e.Is(catalog.Rendezvous) {
			least = 0
		}
		for n, limit := range map[int]int{least - 1: least, -2: least, math.MinInt: least, most + 1: most, math.MaxInt: most} {
			before := memStats().TotalAlloc
			text := panicText(func() { e.New(n) })
			if !strings.HasPrefix(text, prefix(e.Name)) ||
				!strings.Contains(text, " "+strconv.Itoa(n)+" ") || !strings.Contains(text, "of "+strconv.Itoa(limit)) {
				t.Errorf("capacity %d: panic %q does not name the package, the value and the limit", n, text)
			}
			if used := memStats().TotalAlloc - before; used > 1<<20 {
				t.Errorf("capacity %d: allocated %d bytes before refusing", n, used)
			}
		}
	})
}

func TestBadCapacity(t *testing.T)         { refusesBadCapacity[uint64](t) }
func TestBadCapacityOfStruct(t *testing.T) { refusesBadCapacity[big](t) }

func TestZeroValueWorksOrPanics(t *testing.T) {
	eachPlain(t, func(t *testing.T, e entry) {
		typ := reflect.TypeOf(e.New(1)).Elem()
		for name, works := range map[string]func(q catalog.Queue[uint64]) bool{
			"TryEnqueue": func(q catalog.Queue[uint64]) bool {
				ok := q.TryEnqueue(7)
				v, _ := q.TryDequeue()
				return ok && v == 7
			},
			"TryDequeue": func(q catalog.Queue[uint64]) bool { _, ok := q.TryDequeue(); return !ok },
			"Len":        func(q catalog.Queue[uint64]) bool { return q.Len() == 0 },
		} {
			q := reflect.New(typ).Interface().(catalog.Queue[uint64])
			for range 2 { // the first panic must not leave a lock held
				ok := false
				text := panicText(func() { ok = works(q) })
				clearPanic := strings.HasPrefix(text, prefix(e.Name)) && strings.Contains(text, "zero-value")
				if !ok && !clearPanic {
					t.Errorf("%s on a zero value neither worked nor panicked clearly: %q", name, text)
				}
			}
		}
	})
}

// holdsLock follows go vet's rule: a value must not be copied if it contains a
// struct whose pointer is a sync.Locker.
func holdsLock(typ reflect.Type) bool {
	for typ.Kind() == reflect.Array {
		typ = typ.Elem()
	}
	if typ.Kind() != reflect.Struct {
		return false
	}
	for i := range typ.NumField() {
		if holdsLock(typ.Field(i).Type) {
			return true
		}
	}
	return reflect.PointerTo(typ).Implements(reflect.TypeFor[sync.Locker]())
}

func TestVetFlagsACopy(t *testing.T) {
	eachPlain(t, func(t *testing.T, e entry) {
		if typ := reflect.TypeOf(open(t, e, 1)).Elem(); !holdsLock(typ) {
			t.Fatalf("go vet would let a %v be copied", typ)
		}
	})
}
