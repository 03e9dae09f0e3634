package main

import "fmt"

func init() {
	registerARM64("internal/engine/fused_arm64.s", armIncludeOffsets, armFetchAhead, armSwapAndFetch, armStoreAndFetch, armFetchLines, armStampDown, armStampAndSwap, armCountFours)
}

// returnSwap swaps the word at R0 from R4 to R5, and returns at the given offset whether
// it did. The package's variable lse picks the instructions.
func (a *arm) returnSwap(offset int) {
	a.ops("MOVBU ·lse(SB), R1", "CBZ R1, exclusive", "MOVD R4, R2", "CASALD R2, (R0), R5", "CMP R2, R4", "B done")
	a.label("exclusive")
	a.ops("LDAXR (R0), R2", "CMP R2, R4", "BNE done", "STLXR R5, (R0), R1", "CBNZ R1, exclusive")
	a.label("done")
	a.ops("CSET EQ, R0", fmt.Sprintf("MOVB R0, ret+%d(FP)", offset), "RET")
}

// prefetchForWriting asks for the line that lies the named constant's bytes after R0.
func (a *arm) prefetchForWriting(ahead string) {
	a.ops("ADD $const_"+ahead+", R0, R1", "PRFM (R1), PSTL1KEEP")
}

func armFetchAhead(a *arm) {
	a.routine("fetchAhead", 8)
	a.ops("MOVD stamp+0(FP), R0")
	a.prefetchForWriting("enqueueAhead")
	a.ops("RET")
}

func armSwapAndFetch(a *arm) {
	a.routine("swapAndFetch", 25)
	a.ops("MOVD stamp+0(FP), R0", "MOVD old+8(FP), R4", "MOVD next+16(FP), R5")
	a.prefetchForWriting("enqueueAhead")
	a.returnSwap(24)
}

func armStoreAndFetch(a *arm) {
	a.routine("storeAndFetch", 16)
	a.ops("MOVD stamp+0(FP), R0", "MOVD next+8(FP), R5", "STLR R5, (R0)")
	a.prefetchForWriting("dequeueAhead")
	a.ops("RET")
}

func armFetchLines(a *arm) {
	a.routine("fetchLines", 16)
	a.ops("MOVD first+0(FP), R0", "MOVD span+8(FP), R1")
	a.label("again")
	a.ops("PRFM (R0), PSTL1KEEP", fmt.Sprintf("ADD $%d, R0", lineSize), fmt.Sprintf("SUBS $%d, R1", lineSize), "BGE again", "RET")
}

// stampDown emits the loop of stores, with any further steps in it. It leaves R0 at the
// word below the last of them.
func (a *arm) stampDown(steps ...string) {
	a.ops("MOVD last+0(FP), R0", "MOVD stride+8(FP), R1", "MOVD n+16(FP), R2", "MOVD stamp+24(FP), R3")
	a.label("again")
	a.ops("STLR R3, (R0)", "SUB R1, R0")
	a.ops(steps...)
	a.ops("SUB $1, R2", "CBNZ R2, again")
}

func armStampDown(a *arm) {
	a.routine("stampDown", 32)
	a.stampDown()
	a.ops("RET")
}

func armStampAndSwap(a *arm) {
	a.routine("stampAndSwap", 57)
	a.ops("MOVD step+32(FP), R6", "MOVD old+40(FP), R4", "MOVD next+48(FP), R5")
	a.stampDown("SUB R6, R3")
	a.returnSwap(56)
}

func armCountFours(a *arm) {
	a.routine("countFours", 40)
	a.ops("MOVD first+0(FP), R0", "MOVD stride+8(FP), R1", "MOVD most+16(FP), R2", "MOVD stamp+24(FP), R3", "MOVD ZR, R4")
	a.label("again")
	for range 4 {
		a.ops("LDAR (R0), R5", "ADD R1, R0", "CMP R3, R5", "BNE done")
	}
	a.ops("ADD $1, R4", "CMP R2, R4", "BNE again")
	a.label("done")
	a.ops("MOVD R4, ret+32(FP)", "RET")
}
