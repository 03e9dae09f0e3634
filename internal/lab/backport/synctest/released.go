//go:build go1.25

package synctest

import (
	"testing"
	"testing/synctest"
)

// Experiment says whether bubbles are those of Go 1.24.
const Experiment = false

// Test runs f in a new bubble.
func Test(t *testing.T, f func(*testing.T)) { synctest.Test(t, f) }

// Wait returns once the bubble's other goroutines are all blocked.
func Wait() { synctest.Wait() }
