//go:build !go1.25 && !goexperiment.synctest

package synctest

import "testing"

// Experiment says whether bubbles are those of Go 1.24.
const Experiment = false

// Test skips the test.
func Test(t *testing.T, _ func(*testing.T)) { t.Skip("needs Go 1.25, or GOEXPERIMENT=synctest") }

// Wait panics, since no caller can be in a bubble.
func Wait() { panic("synctest: Wait outside a bubble") }
