//go:build !(amd64 || arm64) || purego || race

package word

const hasAssembly = false

// CanPrefetch reports whether a fused routine may fetch a line for writing.
func CanPrefetch() bool { return false }

// The compiler drops every call to these.

const unreachable = "word: assembly called in a build without it"

func nativeFetchAdd(*uint64, uint64) uint64 { panic(unreachable) }
func nativeStoreRelease(*uint64, uint64)    { panic(unreachable) }
func nativePrefetch(*byte)                  { panic(unreachable) }
func nativeWarm(uintptr)                    { panic(unreachable) }
func nativePause(uint64)                    { panic(unreachable) }
