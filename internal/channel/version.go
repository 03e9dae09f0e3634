package channel

import (
	"math/bits"
	"runtime"
	"strings"
)

// This file is the choices made at run time by the release of Go. They affect speed and size, and no result.

var (
	go124 = strings.HasPrefix(runtime.Version(), "go1.24")

	// errLocks says that a standard context's Err takes a mutex, at which all the goroutines that share one would take turns.
	errLocks = go124

	// regularFits says that a Chan for one int stays within three times a channel's bytes with a second board and a
	// regular. Go 1.24's channel is too small for that, and so is a 32-bit one.
	regularFits = !go124 && bits.UintSize == 64
)
