package channel

import "runtime"

// This file supplies the closed channel that a select gets when it need not wait.
//
// A select locks each of its channels, even a closed one. With a single one for the process, the selects of
// unrelated Chans would all take turns at that lock. So there are many, and a goroutine mostly keeps to one.

// closedChannels are made during package initialization, and so belong to no testing/synctest bubble.
var closedChannels = makeClosed(runtime.NumCPU())

// spaced is a channel, and a gap: one that is allocated just after it, so that no two in use share 64 bytes of cache.
type spaced struct{ used, gap chan struct{} }

func makeClosed(cores int) []spaced {
	// With this many, two goroutines that are running seldom share one, up to a few dozen cores. The most take about 60 KB.
	const each, most = 8, 256
	all := make([]spaced, min(each*cores, most))
	for i := range all {
		all[i] = spaced{used: make(chan struct{}), gap: make(chan struct{})}
		close(all[i].used)
	}
	return all
}

// always returns a closed channel. It tells goroutines apart by where their stacks are.
func always() <-chan struct{} {
	const smallestStack, golden = 2 << 10, 0x9e3779b9
	hash := uint32(stackAddress()/smallestStack) * golden
	return closedChannels[uint64(hash)*uint64(len(closedChannels))>>32].used
}
