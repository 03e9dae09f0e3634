//go:build !386 && !arm && !mips && !mipsle

package channel

import (
	"github.com/hotq/hotq/internal/seam"
	"github.com/hotq/hotq/internal/word"
)

// turn is a position in line that calls share. It is as wide as a pointer, so that a seat is two words.
type turn = seam.Uint64

// position is the value of a turn.
type position = uint64

// tally is a count that calls share, for which 32 bits will do, and total is its value.
type (
	tally = turn
	total = position
)

// release sets t after all the caller's earlier reads and writes.
func release(t *turn, p position) { word.Release(t, p) }
