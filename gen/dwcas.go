package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	registerAMD64("internal/dwcas/wide_amd64.s", x86WideLoad, x86WideStore, x86StoreByte, x86Vendor)
	registerARM64("internal/dwcas/wide_arm64.s", armWideLoad, armWideStore, armStoreByte, armMemoryFeatures)
}

// Both manuals name MOVDQA, which Go spells MOVO, among the atomic 16-byte accesses.

func x86WideLoad(c x86) {
	c.routine("wideLoad", "func(addr *[2]uint64) (lo, hi uint64)")
	pair, lo, hi := c.XMM(), c.GP64(), c.GP64()
	c.MOVO(c.pointee("addr"), pair)
	c.MOVQ(pair, lo)
	c.PEXTRQ(operand.U8(1), pair, hi)
	c.Store(lo, c.Return("lo"))
	c.Store(hi, c.Return("hi"))
	c.RET()
}

func x86WideStore(c x86) {
	c.routine("wideStore", "func(addr *[2]uint64, lo, hi uint64)")
	pair := c.XMM()
	c.MOVQ(c.arg("lo"), pair)
	c.PINSRQ(operand.U8(1), c.arg("hi"), pair)
	c.MOVO(pair, c.pointee("addr"))
	c.RET()
}

func x86StoreByte(c x86) {
	c.routine("StoreByte", "func(addr *byte, b byte)")
	c.MOVB(c.Load(c.Param("b"), c.GP8()), c.pointee("addr"))
	c.RET()
}

func x86Vendor(c x86) {
	c.routine("vendor", "func(name *[12]byte)")
	c.XORL(reg.EAX, reg.EAX)
	c.XORL(reg.ECX, reg.ECX)
	c.CPUID()
	name := c.pointee("name")
	for i, part := range []reg.Register{reg.EBX, reg.EDX, reg.ECX} {
		c.MOVL(part, name.Offset(4*i))
	}
	c.RET()
}

func armWideLoad(a *arm) {
	a.routine("wideLoad", 24)
	a.ops("MOVD addr+0(FP), R0",
		"// LDP has no ordering. LDAR keeps it behind earlier atomic stores, and DMB ISHLD ahead of all that follows.",
		"LDAR (R0), R2", "LDP (R0), (R2, R3)", "DMB $0x9", "MOVD R2, lo+8(FP)", "MOVD R3, hi+16(FP)", "RET")
}

func armWideStore(a *arm) {
	a.routine("wideStore", 24)
	a.ops("MOVD addr+0(FP), R0", "MOVD lo+8(FP), R2", "MOVD hi+16(FP), R3",
		"// STP has no ordering. DMB ISH keeps it behind all that came before.", "DMB $0xb", "STP (R2, R3), (R0)", "RET")
}

func armStoreByte(a *arm) {
	a.routine("StoreByte", 9)
	a.ops("MOVD addr+0(FP), R0", "MOVBU b+8(FP), R1", "STLRB R1, (R0)", "RET")
}

func armMemoryFeatures(a *arm) {
	a.routine("memoryFeatures", 8)
	a.ops("MRS ID_AA64MMFR2_EL1, R0", "MOVD R0, ret+0(FP)", "RET")
}
