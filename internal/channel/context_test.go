package channel

import (
	"context"
	"testing"
	"time"
)

// mute is a context that never has an error.
type mute struct{ context.Context }

func (mute) Err() error { return nil }

// deaf is one whose Done is never closed.
type deaf struct{ context.Context }

func (deaf) Done() <-chan struct{} { return nil }

func TestContextsAreToldApart(t *testing.T) {
	root := context.Background()
	if !IsBackground(root) || HasEnded(root) {
		t.Error("Background was mistaken")
	}
	cancellable, cancel := context.WithCancel(root)
	defer cancel()
	timed, stop := context.WithTimeout(cancellable, time.Hour)
	defer stop()
	for _, ended := range []bool{false, true} {
		for _, ctx := range []context.Context{cancellable, timed, mute{timed}, deaf{timed}} {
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

func TestAskingMakesNoChannel(t *testing.T) {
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
		if got, want := allocs(HasEnded), allocs(IsBackground); got != want {
			t.Errorf("%s: %v allocations, where the context alone makes %v", name, got, want)
		}
	}
}
