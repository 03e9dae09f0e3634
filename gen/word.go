package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

func init() {
	registerAMD64("internal/word/fetch_amd64.s", x86Fetch, x86Warm)
	registerARM64("internal/word/fetch_arm64.s", armFetch, armWarm)
}

func x86Fetch(c x86) {
	c.routine("fetch", "func(addr *byte)")
	c.prefetchForWriting(c.pointee("addr"))
	c.RET()
}

func armFetch(a *arm) {
	a.routine("fetch", 8)
	a.ops("MOVD addr+0(FP), R0", "PRFM (R0), PSTL1KEEP", "RET")
}

// warm asks for this many lines below and above the one at its address. Below are the frames in which the
// runtime parks a goroutine, and those of its next wait. Above are the frames that it returns through.
const linesBelow, linesAbove = 6, 7

func x86Warm(c x86) {
	c.routine("warm", "func(addr uintptr)")
	base := c.arg("addr")
	for i := -linesBelow; i <= linesAbove; i++ {
		c.PREFETCHT0(operand.Mem{Base: base, Disp: i * lineSize})
	}
	c.RET()
}

func armWarm(a *arm) {
	a.routine("warm", 8)
	a.ops("MOVD addr+0(FP), R0", fmt.Sprintf("SUB $%d, R0", linesBelow*lineSize))
	for i := range linesBelow + 1 + linesAbove {
		a.ops(fmt.Sprintf("PRFM %d(R0), PLDL1KEEP", i*lineSize))
	}
	a.ops("RET")
}
