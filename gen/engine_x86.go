package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	registerAMD64("internal/engine/fused_amd64.s", x86IncludeOffsets, x86FetchAhead, x86SwapAndFetch, x86StoreAndFetch, x86FetchLines, x86StampDown, x86StampAndSwap)
}

// returnSwap swaps word from the parameter old to next, and returns whether it did.
func (c x86) returnSwap(word operand.Mem) {
	next := c.arg("next")
	c.Load(c.Param("old"), reg.RAX)
	c.lock()
	c.CMPXCHGQ(next, word)
	c.returnZF(0)
}

func x86FetchAhead(c x86) {
	c.routine("fetchAhead", "func(stamp *uint64)")
	c.prefetchForWriting(named("const_enqueueAhead", c.pointee("stamp").Base))
	c.RET()
}

func x86SwapAndFetch(c x86) {
	c.routine("swapAndFetch", "func(stamp *uint64, old, next uint64) bool")
	stamp := c.pointee("stamp")
	c.prefetchForWriting(named("const_enqueueAhead", stamp.Base))
	c.returnSwap(stamp)
}

func x86StoreAndFetch(c x86) {
	c.routine("storeAndFetch", "func(stamp *uint64, next uint64)")
	stamp := c.pointee("stamp")
	c.MOVQ(c.arg("next"), stamp)
	c.prefetchForWriting(named("const_dequeueAhead", stamp.Base))
	c.RET()
}

// lineSize is the smallest cache line of either architecture.
const lineSize = 64

func x86FetchLines(c x86) {
	c.routine("fetchLines", "func(first *uint64, span uint64)")
	line, span := c.pointee("first"), c.arg("span")
	c.Label("again")
	c.prefetchForWriting(line)
	c.ADDQ(operand.U8(lineSize), line.Base)
	c.SUBQ(operand.U8(lineSize), span)
	c.JGE(operand.LabelRef("again"))
	c.RET()
}

// stampDown emits the loop of stores, and returns the word below the last of them. step
// may be nil.
func (c x86) stampDown(step reg.Register) operand.Mem {
	word := c.pointee("last")
	stride, n, stamp := c.arg("stride"), c.arg("n"), c.arg("stamp")
	c.Label("again")
	c.MOVQ(stamp, word)
	c.SUBQ(stride, word.Base)
	if step != nil {
		c.SUBQ(step, stamp)
	}
	c.DECQ(n)
	c.JNZ(operand.LabelRef("again"))
	return word
}

func x86StampDown(c x86) {
	c.routine("stampDown", "func(last *uint64, stride, n, stamp uint64)")
	c.stampDown(nil)
	c.RET()
}

func x86StampAndSwap(c x86) {
	c.routine("stampAndSwap", "func(last *uint64, stride, n, stamp, step, old, next uint64) bool")
	c.returnSwap(c.stampDown(c.arg("step")))
}
