//go:build (amd64 || arm64) && !purego

package engine

// fetchAhead asks for the cache line that lies enqueueAhead bytes after stamp, for writing. A line
// that is not mapped is ignored.
//
//go:noescape
func fetchAhead(stamp *uint64)

// swapAndFetch is fetchAhead and a compare-and-swap of stamp.
//
//go:noescape
func swapAndFetch(stamp *uint64, old, next uint64) bool

// storeAndFetch makes a release store to stamp, and asks for the line that lies dequeueAhead bytes after it.
//
//go:noescape
func storeAndFetch(stamp *uint64, next uint64)

// fetchLines asks for each line from first to span bytes after it, for writing.
//
//go:noescape
func fetchLines(first *uint64, span uint64)

// stampDown makes n release stores of stamp: at last, and then each stride bytes lower.
// n must be at least 1.
//
//go:noescape
func stampDown(last *uint64, stride, n, stamp uint64)

// stampAndSwap is stampDown with a stamp that falls by step each time, followed by a
// compare-and-swap of the next word down.
//
//go:noescape
func stampAndSwap(last *uint64, stride, n, stamp, step, old, next uint64) bool

// countFours makes acquire loads of words that lie stride bytes apart. It returns how many groups of four
// in a row hold nothing but stamp, up to most, which must be at least 1.
//
//go:noescape
func countFours(first *uint64, stride, most, stamp uint64) uint64
