//go:build linux

package vacant

import (
	"syscall"
	"unsafe"
)

// giveBack drops the whole pages in zeros. Linux maps zeroed ones again as they are used.
func giveBack(zeros []byte) {
	page := syscall.Getpagesize()
	zeros = zeros[-uintptr(unsafe.Pointer(&zeros[0]))%uintptr(page):]
	_ = syscall.Madvise(zeros[:len(zeros)/page*page], syscall.MADV_DONTNEED) // a refusal only leaves them resident
}
