//go:build unix

package versus

import (
	"fmt"
	"io"
	"testing"

	"github.com/hotq/hotq"
)

// wrapped is a built-in channel behind calls that pass an item as Chan's do. Those are never inlined either.
type wrapped[T any] chan T

//go:noinline
func (c wrapped[T]) send(v T) { c <- v }

//go:noinline
func (c wrapped[T]) recv() (v T, err error) {
	var ok bool
	if v, ok = <-c; !ok {
		err = io.EOF
	}
	return
}

// againstStream returns a program that moves n items by move, or else by the channel of stream.
func againstStream[T any](capacity int, move func(capacity, n int) (got int)) program {
	return func(k kind) int {
		if k == builtin {
			return stream[T](capacity)(k)
		}
		return move(capacity, items()/2)
	}
}

func byWrapped[T any](capacity, n int) (got int) {
	var sent, v T
	c := make(wrapped[T], capacity)
	go func() {
		defer close(c)
		for range n {
			c.send(sent)
		}
	}()
	for ; ; got++ {
		var err error
		if v, err = c.recv(); err != nil {
			return got
		}
		use(&v)
	}
}

func byBatchesOfOne[T any](capacity, n int) (got int) {
	sent, dst := make([]T, 1), make([]T, 1)
	c := hotq.NewChan[T](capacity)
	go func() {
		defer c.Close()
		for range n {
			if _, err := c.SendBatch(background, sent); err != nil {
				return
			}
		}
	}()
	for ; ; got++ {
		if _, err := c.RecvBatch(background, dst); err != nil {
			return got
		}
		use(&dst[0])
	}
}

func compareCopies[T any](b *testing.B, size string) {
	for _, n := range []int{0, 1, 16, 256} {
		compare(b, fmt.Sprint("wrapped/", size, "/cap=", n), againstStream[T](n, byWrapped[T]))
		compare(b, fmt.Sprint("batch/", size, "/cap=", n), againstStream[T](n, byBatchesOfOne[T]))
	}
}

// BenchmarkCopies shows how much of the loss in BenchmarkSizes comes from passing items by value. A wrapped channel
// has that cost and no other. A Chan that is given batches of one item has all the others.
func BenchmarkCopies(b *testing.B) {
	compareCopies[[128]int64](b, "1KB")
	compareCopies[[512]int64](b, "4KB")
}
