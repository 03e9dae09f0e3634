package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// x86 is an Avo context with the few idioms that the routines share.
type x86 struct{ *build.Context }

// registerAMD64 makes path an amd64 file that holds the given routines.
func registerAMD64(path string, routines ...func(x86)) {
	outputs[path] = func() ([]byte, error) {
		c := x86{build.NewContext()}
		c.ConstraintExpr("!purego")
		for _, routine := range routines {
			routine(c)
		}
		file, err := c.Result()
		if err != nil {
			return nil, err
		}
		if err := pass.Compile.Execute(file); err != nil {
			return nil, err
		}
		return printer.NewGoAsm(printer.Config{Name: "hotq/gen"}).Print(file)
	}
}

// routine starts a leaf function.
func (c x86) routine(name, signature string) {
	c.Function(name)
	c.Attributes(attr.NOSPLIT)
	c.SignatureExpr(signature)
}

// arg loads a parameter into a fresh register.
func (c x86) arg(name string) reg.Register {
	return c.Load(c.Param(name), c.GP64())
}

// pointee loads a pointer parameter and returns the memory it points at.
func (c x86) pointee(name string) operand.Mem {
	return operand.Mem{Base: c.arg(name)}
}

// lock emits the prefix that makes the next instruction atomic.
func (c x86) lock() {
	c.Instruction(&ir.Instruction{Opcode: "LOCK"})
}

// prefetchForWriting asks for the cache line at an address. It uses AX.
func (c x86) prefetchForWriting(address operand.Mem) {
	c.LEAQ(address, reg.RAX)
	c.Comment("PREFETCHW (AX), for which the assembler has no mnemonic.")
	for _, b := range []operand.U8{0x0f, 0x0d, 0x08} {
		c.Instruction(&ir.Instruction{Opcode: "BYTE", Operands: []operand.Op{b}, Inputs: []operand.Op{reg.RAX}})
	}
}

// returnZF returns the zero flag as the boolean result number i.
func (c x86) returnZF(i int) {
	ok := c.GP8()
	c.SETEQ(ok)
	c.Store(ok, c.ReturnIndex(i))
	c.RET()
}

// x86IncludeOffsets includes the file in which the compiler lists the package's field
// offsets and constants. The routines name them, and so cannot drift from the Go.
func x86IncludeOffsets(c x86) {
	file, _ := c.Result() // registerAMD64 reports any error
	file.Includes = append(file.Includes, "go_asm.h")
}

// named is the address that is the value of a go_asm.h name past base.
func named(name string, base reg.Register) operand.Mem {
	return operand.Mem{Symbol: operand.Symbol{Name: name}, Base: base}
}
