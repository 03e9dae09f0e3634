// Package vacant allocates memory that should cost nothing until it is used.
package vacant

import (
	"math"
	"unsafe"
)

// least is the fewest bytes that are given back. Fetching their pages again would halve the speed of
// a queue's first backlog, which smaller savings do not repay.
const least = 16 << 20

// Make is make([]T, n), and leaves a large slice's pages with the operating system where it can.
//
// The runtime does so itself only if it has never used any part of the range. Otherwise it clears,
// and so touches, the whole of it.
func Make[T any](n int) []T {
	s := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(s[0]); size >= least {
		// The bytes are only named to the system, and stay zero, so no pointer is hidden or forged.
		giveBack(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), min(size, math.MaxInt)))
	}
	return s
}
