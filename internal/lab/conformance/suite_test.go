package conformance

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/backport"
	"github.com/hotq/hotq/internal/lab/catalog"
)

func TestMain(m *testing.M) {
	got := hotq.Backend().String()
	if want := os.Getenv("HOTQ_EXPECT_BACKEND"); want != "" && got != want {
		fmt.Printf("FAIL: running on backend %s, want %s\n", got, want)
		os.Exit(1)
	}
	// More threads than cores lets the kernel stop a call at any instruction.
	runtime.GOMAXPROCS(max(4, runtime.GOMAXPROCS(0)))
	os.Exit(m.Run())
}

type entry = catalog.Entry[uint64]

// eachPlain runs test on every queue of T, as users get it.
func eachPlain[T any](t *testing.T, test func(*testing.T, catalog.Entry[T])) {
	for _, e := range catalog.All[T]() {
		t.Run(e.Name, func(t *testing.T) { test(t, e) })
	}
}

// each also runs it with tiny segments and no patience.
func each[T any](t *testing.T, test func(*testing.T, catalog.Entry[T])) {
	eachPlain(t, func(t *testing.T, e catalog.Entry[T]) {
		test(t, e)
		if cramped, ok := e.Cramped(); ok {
			t.Run("cramped", func(t *testing.T) { test(t, cramped) })
		}
	})
}

// again runs one queue's part of a test in a new process, with more in its environment, and returns what that printed.
func again(t *testing.T, test, queue string, env []string, flags ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), os.Args[0], append(flags, "-test.v", "-test.run=^"+test+"$/^"+regexp.QuoteMeta(queue)+"$")...)
	cmd.Env = append(append(os.Environ(), "GORACE=atexit_sleep_ms=0"), env...)
	out, err := cmd.CombinedOutput()
	if err != nil || !strings.Contains(string(out), "--- PASS: "+test+"/"+queue+" ") {
		t.Fatalf("the new process did not pass: %v\n%s", err, out)
	}
	return string(out)
}

// open makes a queue for use by the test's own goroutine.
func open[T any](t *testing.T, e catalog.Entry[T], capacity int) catalog.Queue[T] {
	q, release := e.Attach(e.New(capacity))
	t.Cleanup(release)
	return q
}

// scaled shrinks an amount of work under -short.
func scaled(n int) int {
	if testing.Short() {
		return n / 8
	}
	return n
}

// atMost returns n, or 1 if the queue has the trait that forbids more.
func atMost[T any](e catalog.Entry[T], single catalog.Traits, n int) int {
	if e.Is(single) {
		return 1
	}
	return n
}

// together runs n goroutines on q, started close together, and waits for them.
func together[T any](e catalog.Entry[T], q catalog.Queue[T], n int, body func(id int, q catalog.Queue[T])) {
	var wg backport.WaitGroup
	var arrived atomic.Int64
	for id := range n {
		wg.Go(func() {
			h, release := e.Attach(q)
			defer release()
			// Waiting without limit would cost a kernel time slice on a busy machine.
			arrived.Add(1)
			for turns := 0; turns < 200 && arrived.Load() < int64(n); turns++ {
				runtime.Gosched()
			}
			body(id, h)
		})
	}
	wg.Wait()
}

func mustEnqueue[T any](t *testing.T, q catalog.Queue[T], v T) {
	if !q.TryEnqueue(v) {
		t.Helper()
		t.Fatalf("enqueue of %v refused at length %d", v, q.Len())
	}
}

func mustDequeue[T comparable](t *testing.T, q catalog.Queue[T], want T) {
	if got, ok := q.TryDequeue(); !ok || got != want {
		t.Helper()
		t.Fatalf("dequeue = %v, %t; want %v", got, ok, want)
	}
}

func mustBeEmpty[T comparable](t *testing.T, q catalog.Queue[T]) {
	t.Helper()
	var zero T
	if v, ok := q.TryDequeue(); ok || v != zero || q.Len() != 0 {
		t.Fatalf("dequeue = %v, %t and Len = %d on an empty queue", v, ok, q.Len())
	}
}

// codec turns item numbers into payloads and back; an intact payload gives its
// number, and a damaged one gives some other.
type codec[T any] struct {
	wrap   func(uint64) T
	unwrap func(T) uint64
}

var words = codec[uint64]{func(n uint64) uint64 { return n }, func(n uint64) uint64 { return n }}

// flow is a run of producers and consumers through one queue.
type flow struct{ capacity, producers, consumers, items int }

// transfer checks that every item arrives once, and in its producer's order.
func transfer[T any](t *testing.T, e catalog.Entry[T], f flow, c codec[T]) {
	t.Helper()
	producers, consumers := atMost(e, catalog.OneProducer, f.producers), atMost(e, catalog.OneConsumer, f.consumers)
	seen := make([]atomic.Bool, f.items)
	var producing atomic.Int64
	producing.Store(int64(producers))
	// A deadline turns a queue that is stuck full into a failure, not a hang.
	var stop atomic.Bool
	defer time.AfterFunc(5*time.Minute, func() { stop.Store(true) }).Stop()

	produce := func(id int, q catalog.Queue[T]) {
		defer producing.Add(-1)
		for n := id; n < f.items; n += producers {
			for v := c.wrap(uint64(n)); !q.TryEnqueue(v) && !stop.Load(); {
				runtime.Gosched()
			}
		}
	}
	consume := func(q catalog.Queue[T]) {
		next := make([]uint64, producers)
		for !stop.Load() {
			finished := producing.Load() == 0
			v, ok := q.TryDequeue()
			if !ok {
				if finished {
					return
				}
				runtime.Gosched()
				continue
			}
			n := c.unwrap(v)
			from := n % uint64(producers)
			if n >= uint64(f.items) || n < next[from] || seen[n].Swap(true) {
				t.Errorf("%+v: item %d is damaged, repeated or out of order", f, n)
				stop.Store(true)
			}
			next[from] = n + 1
		}
	}
	q := e.New(f.capacity)
	together(e, q, producers+consumers, func(id int, q catalog.Queue[T]) {
		if id < producers {
			produce(id, q)
		} else {
			consume(q)
		}
	})
	for n := range seen {
		if !seen[n].Load() {
			t.Fatalf("%+v: item %d never arrived", f, n)
		}
	}
	mustBeAsNew(t, e, q, f.capacity, c.wrap(0))
}

// mustBeAsNew checks that a drained queue has lost none of its capacity.
func mustBeAsNew[T any](t *testing.T, e catalog.Entry[T], q catalog.Queue[T], capacity int, v T) {
	t.Helper()
	for n := range capacity {
		if !q.TryEnqueue(v) {
			t.Fatalf("refilling to %d: refused after %d items", capacity, n)
		}
	}
	if got := q.Len(); got != capacity {
		t.Fatalf("refilled to %d, but Len = %d", capacity, got)
	}
	if e.Is(catalog.Bounded) && q.TryEnqueue(v) {
		t.Fatalf("accepted more than %d items", capacity)
	}
}
