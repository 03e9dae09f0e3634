package main

import "fmt"

func init() {
	registerARM64("fillin/fused_arm64.s", armIncludeOffsets, armFillinOffer, armFillinTake)
}

// startFillin loads a hint and finds its entry. It leaves the entry's address in R0, the queue in R1,
// the hint's address in R8, the position in R9, one lap in R10, and the position's part below that in R11.
func (a *arm) startFillin(hint string) {
	a.ops("MOVD q+0(FP), R1", fmt.Sprintf("ADD $(Uint64_ring+%s), R1, R8", hint), "LDAR (R8), R9",
		"MOVD (Uint64_ring+ring_oneLap)(R1), R10", "SUB $1, R10, R11", "AND R9, R11",
		"// Positions are 8 apart, and entries 16 bytes.", "MOVD Uint64_entries(R1), R0", "ADD R11<<1, R0")
}

// expectStamp goes on only if the stamp is the one in R6, and loads the value into R7.
func (a *arm) expectStamp() {
	a.ops("LDAR (R0), R2", "CMP R6, R2", "BMI refused", "BNE lost", "MOVD 8(R0), R7")
}

// finishFillin follows the swap: it moves the hint if that won, and returns the outcome.
func (a *arm) finishFillin() {
	exit := func(outcome string) { a.ops("MOVD $const_"+outcome+", R0", "MOVB R0, result+16(FP)", "RET") }
	a.ops("BNE lost", "ADD $const_step, R9, R2", "SUB R11, R9", "ADD R10, R9",
		"MOVD (Uint64_ring+ring_last)(R1), R3", "CMP R3, R11", "CSEL EQ, R9, R2, R9", "STLR R9, (R8)")
	exit("won")
	for _, outcome := range []string{"lost", "refused"} {
		a.label(outcome)
		exit(outcome)
	}
}

func armFillinOffer(a *arm) {
	a.routine("fusedOffer", 17)
	a.startFillin("ring_tail")
	a.ops("MOVD Uint64_prefetchBelow(R1), R2", "CMP R2, R11", "BHS attempt", fmt.Sprintf("PRFM %d(R0), PSTL1KEEP", lineSize))
	a.label("attempt")
	a.ops("ADD $const_drained, R9, R6", "SUB R10, R6")
	a.expectStamp()
	a.ops("ADD $const_full, R9, R4", "MOVD v+8(FP), R5")
	a.swapPair()
	a.finishFillin()
}

func armFillinTake(a *arm) {
	a.routine("fusedTake", 17)
	a.startFillin("ring_head")
	a.ops("ADD $const_full, R9, R6")
	a.expectStamp()
	a.ops("MOVD R7, v+8(FP)", "ADD $const_drained, R9, R4", "CASALD R2, (R0), R4", "CMP R6, R2")
	a.finishFillin()
}
