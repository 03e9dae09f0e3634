package channel

import (
	"context"
	"reflect"
	"sync"
	"testing"
	"time"
)

// mute is a context that never has an error.
type mute struct{ context.Context }

func (mute) Err() error { return nil }

// deaf is one whose Done is never closed.
type deaf struct{ context.Context }

func (deaf) Done() <-chan struct{} { return nil }

// failed has an error, while its Done stays open.
type failed struct{ context.Context }

func (failed) Err() error { return context.Canceled }

// valued wraps ctx in two values.
func valued(ctx context.Context) context.Context {
	type key int
	return context.WithValue(context.WithValue(ctx, key(0), 0), key(1), 1)
}

func TestContextsAreToldApart(t *testing.T) {
	root := context.Background()
	if !IsBackground(root) || HasEnded(root) {
		t.Error("Background was mistaken")
	}
	cancellable, cancel := context.WithCancel(root)
	defer cancel()
	timed, stop := context.WithTimeout(cancellable, time.Hour)
	defer stop()
	if !HasEnded(failed{timed}) || !HasEnded(valued(failed{timed})) {
		t.Error("an error was overlooked")
	}
	for _, ended := range []bool{false, true} {
		for _, ctx := range []context.Context{cancellable, timed, mute{timed}, deaf{timed}, valued(timed), valued(mute{timed}), valued(deaf{timed})} {
			if IsBackground(ctx) || HasEnded(ctx) != ended {
				t.Errorf("a %T was mistaken; it has ended: %t", ctx, ended)
			}
		}
		cancel()
	}
}

func TestOnlyAContextWithoutDoneIsEndless(t *testing.T) {
	type key struct{}
	cancellable, cancel := context.WithCancel(context.Background())
	defer cancel()
	for ctx, want := range map[context.Context]bool{
		context.TODO(): true, context.WithoutCancel(cancellable): true, context.WithValue(context.Background(), key{}, 0): true,
		cancellable: false, context.WithValue(cancellable, key{}, 0): false,
	} {
		if ended, endless := Ask(ctx); ended || endless != want {
			t.Errorf("%v: ended = %t, endless = %t", ctx, ended, endless)
		}
	}
}

func TestAskingMakesNoNeedlessChannel(t *testing.T) {
	for name, derive := range map[string]func(context.Context) (context.Context, context.CancelFunc){
		"WithCancel": context.WithCancel,
		"WithTimeout": func(ctx context.Context) (context.Context, context.CancelFunc) {
			return context.WithTimeout(ctx, time.Hour)
		},
	} {
		allocs := func(ask func(context.Context) bool) float64 {
			return testing.AllocsPerRun(20, func() {
				ctx, cancel := derive(context.Background())
				ask(ctx)
				cancel()
			})
		}
		want := allocs(IsBackground)
		if errLocks { // the channel is then the lesser cost
			want++
		}
		if got := allocs(HasEnded); got != want {
			t.Errorf("%s: %v allocations, want %v", name, got, want)
		}
	}
}

// Many goroutines share one context, and would all take turns at its lock.
func TestAskingTakesNoLock(t *testing.T) {
	cancellable, cancel := context.WithCancel(context.Background())
	defer cancel()
	timed, stop := context.WithTimeout(context.Background(), time.Hour)
	defer stop()
	for _, inner := range []context.Context{cancellable, timed} {
		inner.Done() // the first such call does lock
		mu := (*sync.Mutex)(reflect.ValueOf(inner).Elem().FieldByName("mu").Addr().UnsafePointer())
		mu.Lock()
		ended := make(chan bool, 1)
		go func() { ended <- HasEnded(inner) || HasEnded(valued(inner)) }()
		select {
		case wrong := <-ended:
			if wrong {
				t.Errorf("a live %T has ended", inner)
			}
		case <-time.After(10 * time.Second):
			t.Errorf("asking a %T waits for its lock", inner)
		}
		mu.Unlock()
	}
}
