package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	registerAMD64("internal/engine/fused_amd64.s", x86IncludeOffsets, x86FetchAhead, x86SwapAndFetch, x86StoreAndFetch, x86FetchLines, x86StampDown, x86StampAndSwap, x86CountFours)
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

// fourFrom returns word and the next three that lie stride bytes apart.
func (c x86) fourFrom(word operand.Mem, stride reg.Register) [4]operand.Mem {
	thrice := c.GP64()
	c.LEAQ(operand.Mem{Base: stride}.Idx(stride, 2), thrice)
	return [...]operand.Mem{word, word.Idx(stride, 1), word.Idx(stride, 2), word.Idx(thrice, 1)}
}

// stampDown emits the stores, and returns the word below the last of them. step may be nil.
// They go four to a round while they can, since the rest of a round takes longer than a store.
func (c x86) stampDown(step reg.Register) operand.Mem {
	word := c.pointee("last")
	down, n, stamp := c.arg("stride"), c.arg("n"), c.arg("stamp")
	store := func(at operand.Mem) {
		c.MOVQ(stamp, at)
		if step != nil {
			c.SUBQ(step, stamp)
		}
	}
	c.NEGQ(down)
	four := c.fourFrom(word, down)
	c.JMP(operand.LabelRef("fours"))
	c.Label("four")
	for _, at := range four {
		store(at)
	}
	c.LEAQ(word.Idx(down, 4), word.Base)
	c.SUBQ(operand.U8(4), n)
	c.Label("fours")
	c.CMPQ(n, operand.U8(4))
	c.JHI(operand.LabelRef("four"))
	c.Label("one")
	store(word)
	c.ADDQ(down, word.Base)
	c.DECQ(n)
	c.JNZ(operand.LabelRef("one"))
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

func x86CountFours(c x86) {
	c.routine("countFours", "func(first *uint64, stride, most, stamp uint64) uint64")
	word := c.pointee("first")
	stride, most, stamp, n := c.arg("stride"), c.arg("most"), c.arg("stamp"), c.GP64()
	four := c.fourFrom(word, stride)
	c.XORQ(n, n)
	c.Label("again")
	for _, at := range four {
		c.CMPQ(at, stamp)
		c.JNE(operand.LabelRef("done"))
	}
	c.LEAQ(word.Idx(stride, 4), word.Base)
	c.INCQ(n)
	c.CMPQ(n, most)
	c.JNE(operand.LabelRef("again"))
	c.Label("done")
	c.Store(n, c.ReturnIndex(0))
	c.RET()
}
