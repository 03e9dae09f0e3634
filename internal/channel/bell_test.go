//go:build !hotq_explore

package channel

import (
	"testing"

	"github.com/hotq/hotq/internal/lab/backport/synctest"
)

func TestBellsStayOnTheirSideOfABubble(t *testing.T) {
	var b bell
	outer := make(chan struct{})
	hang := func(t *testing.T, done <-chan struct{}, wantNew bool) {
		t.Helper()
		was := b.rung
		wantNew = wantNew || synctest.Experiment
		if b.hang(done); (b.rung != was) != wantNew {
			t.Fatalf("new channel: %t, want %t", b.rung != was, wantNew)
		}
	}
	hang(t, nil, true)
	hang(t, nil, false)
	synctest.Test(t, func(t *testing.T) { hang(t, nil, true) })
	hang(t, outer, true)
	hang(t, outer, false)
	synctest.Test(t, func(t *testing.T) {
		hang(t, outer, false) // no wait on outer counts as blocked
		hang(t, make(chan struct{}), true)
		hang(t, outer, true)
	})
	hang(t, outer, true)
}
