package channel

import (
	"context"
	"time"
	"unsafe"
)

// This file asks a context whether it has ended. Each question is an indirect call, and three of them
// take a quarter of a send. So the standard library's own contexts are known by type, and asked less.

var background, withCancel, withDeadline, withValue = standardTypes()

func standardTypes() (_, _, _, _ unsafe.Pointer) {
	root := context.Background()
	cancellable, cancel := context.WithCancel(root)
	defer cancel()
	expired, stop := context.WithDeadline(root, time.Time{}) // it starts no timer
	defer stop()
	valued := context.WithValue(root, new(int), nil)
	return typeWord(&root), typeWord(&cancellable), typeWord(&expired), typeWord(&valued)
}

// typeWord returns the first word of an interface, which stands for its dynamic type. Failing to
// recognize a type by it is always safe.
func typeWord(ctx *context.Context) unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(ctx)) }

// IsBackground reports whether ctx is [context.Background], which need not be asked anything.
// Its type has no other value.
func IsBackground(ctx context.Context) bool { return typeWord(&ctx) == background }

// isStandard reports whether ctx is of a type that gets its error as its Done is closed, so that either answers for both.
func isStandard(ctx context.Context) bool {
	t := typeWord(&ctx)
	return t == withCancel || t == withDeadline
}

// withoutValues returns the context whose Done and Err are those of ctx. It is only for Go 1.24, in which
// context.WithValue is known to return a pointer to a struct that begins with the parent.
func withoutValues(ctx context.Context) context.Context {
	for typeWord(&ctx) == withValue {
		ctx = *(*[2]*context.Context)(unsafe.Pointer(&ctx))[1]
	}
	return ctx
}

// Ask reports whether ctx has an error, or its Done is closed. A standard context is asked only for the first,
// unless errLocks, since the second would have it allocate a channel. Ask also reports whether ctx has no
// Done, so that a wait can ignore it.
func Ask(ctx context.Context) (ended, endless bool) {
	if !errLocks && isStandard(ctx) {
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
	}
	if errLocks && isStandard(withoutValues(ctx)) {
		return false, false
	}
	return ctx.Err() != nil, false
}

// HasEnded is the first result of Ask.
func HasEnded(ctx context.Context) bool {
	ended, _ := Ask(ctx)
	return ended
}
