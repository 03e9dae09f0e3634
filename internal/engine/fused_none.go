//go:build !(amd64 || arm64) || purego

package engine

// fused is false here, so these are never called.

const notFused = "engine: fused routine called in a build without it"

func fetchAhead(_ *uint64)                                 { panic(notFused) }
func swapAndFetch(_ *uint64, _, _ uint64) bool             { panic(notFused) }
func storeAndFetch(_ *uint64, _ uint64)                    { panic(notFused) }
func fetchLines(_ *uint64, _ uint64)                       { panic(notFused) }
func stampDown(_ *uint64, _, _, _ uint64)                  { panic(notFused) }
func stampAndSwap(_ *uint64, _, _, _, _, _, _ uint64) bool { panic(notFused) }
func countFours(_ *uint64, _, _, _ uint64) uint64          { panic(notFused) }
