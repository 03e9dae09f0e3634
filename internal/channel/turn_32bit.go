//go:build 386 || arm || mips || mipsle

package channel

import "github.com/hotq/hotq/internal/seam"

// See turn.go.
type (
	turn     = seam.Uint32
	position = uint32
	tally    = turn
	total    = position
)

func release(t *turn, p position) { t.Store(p) }
