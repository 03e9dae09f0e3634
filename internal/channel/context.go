package channel

import (
	"context"
	"time"
	"unsafe"
)

// This file asks a context whether it has ended. Each question is an indirect call, and three of them
// take a quarter of a send. So the standard library's own contexts are known by type, and asked less.

var background, withCancel, withDeadline = standardTypes()

func standardTypes() (_, _, _ unsafe.Pointer) {
	root := context.Background()
	cancellable, cancel := context.WithCancel(root)
	defer cancel()
	expired, stop := context.WithDeadline(root, time.Time{}) // it starts no timer
	defer stop()
	return typeWord(&root), typeWord(&cancellable), typeWord(&expired)
}

// typeWord returns the first word of an interface, which stands for its dynamic type. Failing to
// recognize a type by it is always safe.
func typeWord(ctx *context.Context) unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(ctx)) }

// IsBackground reports whether ctx is [context.Background], which need not be asked anything.
// Its type has no other value.
func IsBackground(ctx context.Context) bool { return typeWord(&ctx) == background }

// Ask reports whether ctx has an error, or its Done is closed. The standard types never have the second
// without the first, and would allocate a channel if they were asked for it. It also reports whether ctx has no
// Done, so that a wait can ignore it.
func Ask(ctx context.Context) (ended, endless bool) {
	if t := typeWord(&ctx); t == withCancel || t == withDeadline {
		return ctx.Err() != nil, false
	}
	done := ctx.Done()
	if done == nil {
		return ctx.Err() != nil, true
	}
	select {
	case <-done:
		return true, false
	default:
		return ctx.Err() != nil, false
	}
}

// HasEnded is the first result of Ask.
func HasEnded(ctx context.Context) bool {
	ended, _ := Ask(ctx)
	return ended
}
