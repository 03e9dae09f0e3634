//go:build (amd64 || arm64) && !purego && !race

package word

import "github.com/hotq/hotq/asm"

const hasAssembly = true

func nativeStoreRelease(addr *uint64, v uint64) { asm.StoreRelease64(addr, v) }

func nativePrefetch(addr *byte) { fetch(addr) }

func nativeWarm(addr uintptr) { warm(addr) }

func nativePause(n uint64) { asm.Pause(n) }
