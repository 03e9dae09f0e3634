//go:build linux

package vacant

import (
	"bytes"
	"syscall"
	"testing"
)

// The pages at each end may be shared with other objects.
func TestNeighboursKeepTheirBytes(t *testing.T) {
	page := syscall.Getpagesize()
	for _, from := range []int{1, page - 1, page, page + 1} {
		for _, size := range []int{3 * page, 3*page + 1, 4*page - 1} {
			all := bytes.Repeat([]byte{1}, 8*page)
			clear(all[from:][:size])
			want := bytes.Clone(all)
			if giveBack(all[from:][:size]); !bytes.Equal(all, want) {
				t.Errorf("giving back %d bytes from %d changed others", size, from)
			}
		}
	}
}
