//go:build unix

package versus

import (
	"fmt"
	"testing"

	"github.com/hotq/hotq"
)

// use stands for a receiver that reads its item.
//
//go:noinline
func use[T any](*T) {}

// stream has one goroutine send items of type T to another.
func stream[T any](capacity int) program {
	return func(k kind) (got int) {
		var sent, v T
		n := items() / 2
		if k == builtin {
			c := make(chan T, capacity)
			go func() {
				defer close(c)
				for range n {
					c <- sent
				}
			}()
			for ; ; got++ {
				var ok bool
				if v, ok = <-c; !ok {
					return got
				}
				use(&v)
			}
		}
		c := hotq.NewChan[T](capacity)
		go func() {
			defer c.Close()
			for i := 0; i < n && c.Send(background, sent) == nil; i++ {
			}
		}()
		for ; ; got++ {
			var err error
			if v, err = c.Recv(background); err != nil {
				return got
			}
			use(&v)
		}
	}
}

// BenchmarkSizes is one sender and one receiver of items that are larger than a word.
func BenchmarkSizes(b *testing.B) {
	type record struct {
		Name    string
		Payload []byte
		Fields  [11]int64
	}
	for _, n := range []int{0, 1, 16, 256} {
		compare(b, fmt.Sprint("string/cap=", n), stream[string](n))
		compare(b, fmt.Sprint("128B/cap=", n), stream[[16]int64](n))
		compare(b, fmt.Sprint("128B+pointers/cap=", n), stream[record](n))
		compare(b, fmt.Sprint("1KB/cap=", n), stream[[128]int64](n))
		compare(b, fmt.Sprint("4KB/cap=", n), stream[[512]int64](n))
	}
}
