package channel

import (
	"reflect"
	"unsafe"

	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// This file fetches what the calls in a very long line will need, before they need it. It affects speed and
// nothing else.
//
// By the time such a call is served, its waiter, the runtime's record of its sleep and its stack have all left the
// cache. Each is found through the last, so the misses would come one after another. But the seats say who is next.
//
// The waiters further back belong to others, who may serve and reuse them meanwhile. So what is read from them
// may be stale, and is used only as an address to prefetch. Without the assembly, as under the race detector,
// nothing is read.

const (
	// deep is the longest line whose calls are left to the cache, in which each takes about 2 KB.
	deep = 128
	// A waiter is fetched this many calls before its turn, and then what it points to.
	waiterAhead, sleepAhead = 8, 4
)

// scout takes the place of w.warm for a call that has claimed w, the first in a line of more than deep in state s.
//
// Many calls may be woken before w runs, and its stack would leave the cache again. But they tend to run in the order
// of the line. So w is told where the next one is, and fetches that in relay.
func (b *board[T]) scout(s state, w *sleeper) {
	if !word.Fused() {
		return
	}
	b.lookAhead(s)
	if heir := b.seat(s.front() + 1).late(); heir != nil {
		w.next, w.note = &heir.sleeper, heir.note
	}
}

// lookAhead is the part of scout that speeds the calls that serve the line.
func (b *board[T]) lookAhead(s state) {
	if !word.Fused() {
		return
	}
	if w := b.seat(s.front() + waiterAhead).late(); w != nil {
		w.fetch()
	}
	switch w := b.seat(s.front() + sleepAhead).late(); {
	case w == nil:
	case w.cancellable:
		word.Prefetch(w.bell)
	default:
		word.Prefetch(*(**byte)(unsafe.Add(unsafe.Pointer(&w.cond), sleepOffset)))
	}
}

// relay is for a call that has been woken, and finds its next set.
func (w *sleeper) relay() {
	w.next.fetch()
	w.warm()
	w.next = nil
}

// fetch asks for both cache lines of w.
func (w *sleeper) fetch() {
	word.Prefetch(&w.joins)
	word.Prefetch(&w.result)
}

// sleepOffset is where a Cond points to the runtime's record of its first sleeper. That is private to package
// sync. If it is not found, this is the offset of L, whose fetching gains nothing and does no harm.
var sleepOffset = findSleep(reflect.TypeFor[seam.Cond]())

func findSleep(cond reflect.Type) uintptr {
	if list, ok := cond.FieldByName("notify"); ok && list.Type.Kind() == reflect.Struct {
		if head, ok := list.Type.FieldByName("head"); ok && head.Type.Kind() == reflect.UnsafePointer {
			return list.Offset + head.Offset
		}
	}
	return unsafe.Offsetof(seam.Cond{}.L)
}
