package main

import (
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	registerAMD64("fillin/fused_amd64.s", x86IncludeOffsets, x86FillinOffer, x86FillinTake)
}

// fillinAttempt is one attempt on the entry that a hint names.
type fillinAttempt struct {
	x86
	q                   reg.Register
	hint, entry         operand.Mem
	pos, offset, oneLap reg.Register // offset is the part of pos below oneLap
}

// startFillin loads a hint and finds its entry.
func startFillin(c x86, hint string) fillinAttempt {
	q := c.arg("q")
	a := fillinAttempt{
		x86: c, q: q, hint: named("Uint64_ring+"+hint, q),
		pos: c.GP64(), offset: c.GP64(), oneLap: c.GP64(),
	}
	entries := c.GP64()
	c.MOVQ(a.hint, a.pos)
	c.MOVQ(named("Uint64_ring+ring_oneLap", q), a.oneLap)
	c.MOVQ(named("Uint64_entries", q), entries)
	c.LEAQ(operand.Mem{Base: a.oneLap, Disp: -1}, a.offset)
	c.ANDQ(a.pos, a.offset)
	// Positions are 8 apart, and entries 16 bytes.
	a.entry = operand.Mem{Base: entries, Index: a.offset, Scale: 2}
	return a
}

// prefetch asks for the cache line after the entry's, in a state fit for writing.
func (a fillinAttempt) prefetch() {
	a.CMPQ(a.offset, named("Uint64_prefetchBelow", a.q))
	a.JAE(operand.LabelRef("attempt"))
	a.prefetchForWriting(a.entry.Offset(lineSize))
	a.Label("attempt")
}

// stamp puts the stamp of pos in the given phase into dst.
func (a fillinAttempt) stamp(phase string, dst reg.Register) {
	a.LEAQ(named("const_"+phase, a.pos), dst)
}

// expect goes on only if the stamp is the one in AX, and loads the value into DX.
func (a fillinAttempt) expect() {
	a.CMPQ(a.entry, reg.RAX)
	a.JS(operand.LabelRef("refused"))
	a.JNE(operand.LabelRef("lost"))
	a.MOVQ(a.entry.Offset(8), reg.RDX)
}

// finish follows the swap: it moves the hint if that won, and returns the outcome.
func (a fillinAttempt) finish() {
	a.JNE(operand.LabelRef("lost"))
	a.CMPQ(a.offset, named("Uint64_ring+ring_last", a.q))
	a.JEQ(operand.LabelRef("nextLap"))
	a.LEAQ(named("const_step", a.pos), a.pos)
	a.Label("won")
	a.MOVQ(a.pos, a.hint)
	a.exit("won")
	a.Label("nextLap")
	a.SUBQ(a.offset, a.pos)
	a.ADDQ(a.oneLap, a.pos)
	a.JMP(operand.LabelRef("won"))
	for _, outcome := range []string{"lost", "refused"} {
		a.Label(outcome)
		a.exit(outcome)
	}
}

// exit returns the named outcome.
func (a fillinAttempt) exit(outcome string) {
	// Avo knows only numeric immediates, but prints a label reference verbatim.
	immediate := operand.LabelRef("$const_" + outcome)
	a.Instruction(&ir.Instruction{
		Opcode: "MOVB", Operands: []operand.Op{immediate, reg.AL}, Outputs: []operand.Op{reg.AL},
	})
	a.Store(reg.AL, a.Return("result"))
	a.RET()
}

func x86FillinOffer(c x86) {
	c.routine("fusedOffer", "func(q *struct{}, v uint64) (result uint8)")
	a := startFillin(c, "ring_tail")
	a.prefetch()
	a.stamp("drained", reg.RAX)
	c.SUBQ(a.oneLap, reg.RAX)
	a.expect()
	a.stamp("full", reg.RBX)
	c.Load(c.Param("v"), reg.RCX)
	c.lock()
	c.CMPXCHG16B(a.entry)
	a.finish()
}

func x86FillinTake(c x86) {
	c.routine("fusedTake", "func(q *struct{}) (v uint64, result uint8)")
	a := startFillin(c, "ring_head")
	a.stamp("full", reg.RAX)
	a.expect()
	c.Store(reg.RDX, c.Return("v"))
	a.stamp("drained", reg.RBX)
	c.lock()
	c.CMPXCHGQ(reg.RBX, a.entry)
	a.finish()
}
