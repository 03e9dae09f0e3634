package channel

import (
	"reflect"
	"unsafe"

	"github.com/hotq/hotq/internal/word"
)

// This file is where a ring's cells are: in the board itself if they fit, which spares a Chan for one
// reply a second allocation, and otherwise in an array of their own.

// nook is the room for cells in a board. The collector does not look in it.
type nook [2]uintptr

// furnish gives a board that nobody else can reach a ring of n cells. flat says that T has no pointers.
func (b *board[T]) furnish(n int, flat bool) {
	if b.length = uint16(n); !flat || uintptr(n)*uintptr(itemSize[T]()) > unsafe.Sizeof(b.nook) {
		word.Preset(&b.array, unsafe.SliceData(make([]T, n)))
	}
}

// pointerFree reports whether values of type t may be hidden from the collector.
func pointerFree(t reflect.Type) bool {
	switch k := t.Kind(); k {
	case reflect.Array:
		return pointerFree(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !pointerFree(t.Field(i).Type) {
				return false
			}
		}
		return true
	default:
		return reflect.Bool <= k && k <= reflect.Complex128
	}
}

// cells is the address of a ring. It is not a slice, so that a board can let go of it in one store.
type cells[T any] struct{ first unsafe.Pointer }

// cells returns the ring. A board that has been replaced may have let go of it, and the result must then not be
// used. So call this first, and then take the hold, or see that b is still in place.
func (b *board[T]) cells() cells[T] {
	if first := b.array.Load(); first != nil {
		return cells[T]{unsafe.Pointer(first)}
	}
	return cells[T]{unsafe.Pointer(&b.nook)}
}

// at returns a cell, as an array for the reason that Waiter.value is one.
func (r cells[T]) at(i int) *[1]T {
	return (*[1]T)(unsafe.Add(r.first, uintptr(i)*unsafe.Sizeof(*(*T)(nil))))
}

// all returns r, which is the ring of b, as a slice.
func (b *board[T]) all(r cells[T]) []T { return unsafe.Slice((*T)(r.first), b.length) }

// room returns the most items that the cells hold.
func (b *board[T]) room() int { return max(int(b.length)-1, 0) }

// wrap returns the index of a cell, given one that may be up to a lap too large.
func (b *board[T]) wrap(i int) int {
	if i >= int(b.length) {
		return i - int(b.length)
	}
	return i
}
