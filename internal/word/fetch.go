//go:build (amd64 || arm64) && !purego

package word

// fetch asks for the cache line at addr, for writing.
//
//go:noescape
func fetch(addr *byte)

// warm asks for the cache lines around addr, for reading.
func warm(addr uintptr)
