//go:build !(amd64 || arm64) || purego

package dwcas

func hasWide() bool { return false }

func wideLoad(*[2]uint64) (lo, hi uint64)  { panic(unreachable) }
func wideStore(*[2]uint64, uint64, uint64) { panic(unreachable) }

// StoreByte exists only in assembly.
func StoreByte(*byte, byte) { panic(unreachable) }
