//go:build (amd64 || arm64) && !purego

package dwcas

// wideLoad reads an aligned pair without writing to it. It is atomic, and sequentially
// consistent, only if hasWide.
//
//go:noescape
func wideLoad(addr *[2]uint64) (lo, hi uint64)

// wideStore is a release store of an aligned pair. It is atomic only if hasWide.
//
//go:noescape
func wideStore(addr *[2]uint64, lo, hi uint64)

// StoreByte is a release store of one byte, which may be part of a word that others swap. A word's first
// byte is its low one on both architectures. Call it only if [Native].
//
//go:noescape
func StoreByte(addr *byte, b byte)
