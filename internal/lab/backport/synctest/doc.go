// Package synctest is testing/synctest for the tests, which also run on Go 1.24. That release has
// bubbles only with GOEXPERIMENT=synctest. Without it, Test skips.
package synctest
