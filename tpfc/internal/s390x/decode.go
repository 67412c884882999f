package s390x

import (
	"fmt"
	"strings"
	"sync"

	"golang.org/x/arch/s390x/s390xasm"
)

const maxLength = 6

type operandKind uint8

const (
	inRegister operandKind = iota
	immediate
	inStorage // a relative address too, which has no base
)

// An operand is as it is written in assembler.
type operand struct {
	kind   operandKind
	reg    Register // or the base
	index  Register
	number uint64 // the immediate, or the displacement
	length uint64 // of an SS instruction's first operand
}

func register(r Register) operand { return operand{kind: inRegister, reg: r} }

func (o operand) address(c *CPU) uint64 { return c.Reg[o.reg] + c.Reg[o.index] + o.number }

// An instruction is a decoded one. Its name is 0 if the bytes are no instruction.
type instruction struct {
	name     s390xasm.Op
	operands []operand // in assembler's order, without the masks
	mask     uint8     // the first, if there is one
	next     uint64    // the address that follows
}

// lengthOf returns the length of the instruction that begins with a byte.
func lengthOf(first byte) int { return [4]int{2, 4, 4, 6}[first>>6] }

// s390xasm sets a global of its own in its first call, which must therefore not race with another.
var primeDecoder = sync.OnceFunc(func() { _, _ = s390xasm.Decode(make([]byte, maxLength)) })

func parse(code []byte) (s390xasm.Inst, bool) {
	if len(code) == 0 || len(code) < lengthOf(code[0]) {
		return s390xasm.Inst{}, false
	}
	primeDecoder()
	inst, err := s390xasm.Decode(code)
	return inst, err == nil && inst.Op != 0
}

// decode returns the instruction at the start of code, which is at addr.
func decode(code []byte, addr uint64) instruction {
	inst, ok := parse(code)
	if !ok {
		return instruction{}
	}
	in := instruction{name: inst.Op, next: addr + uint64(inst.Len)}
	add := func(kind operandKind, reg Register, number uint64) {
		in.operands = append(in.operands, operand{kind: kind, reg: reg, index: zero, number: number})
	}
	last := func() *operand { return &in.operands[len(in.operands)-1] }
	masked := false
	for _, arg := range inst.Args {
		switch arg := arg.(type) {
		case s390xasm.Reg:
			add(inRegister, registerOf(arg), 0)
		case s390xasm.Imm:
			add(immediate, zero, uint64(arg))
		case s390xasm.Sign8:
			add(immediate, zero, uint64(arg))
		case s390xasm.Sign16:
			add(immediate, zero, uint64(arg))
		case s390xasm.Sign32:
			add(immediate, zero, uint64(arg))
		case s390xasm.RegIm16:
			add(inStorage, zero, addr+2*uint64(int16(arg)))
		case s390xasm.RegIm32:
			add(inStorage, zero, addr+2*uint64(int32(arg)))
		case s390xasm.Disp12:
			add(inStorage, zero, uint64(arg))
		case s390xasm.Disp20:
			add(inStorage, zero, uint64(int32(arg)<<12>>12))
		case s390xasm.Base:
			last().reg = addressRegister(Register(arg - s390xasm.B0))
		case s390xasm.Index:
			last().index = addressRegister(Register(arg - s390xasm.X0))
		case s390xasm.Len:
			last().length = uint64(arg) + 1
		case s390xasm.Mask:
			if !masked {
				in.mask, masked = uint8(arg), true
			}
		}
	}
	return in
}

func registerOf(r s390xasm.Reg) Register {
	switch {
	case r >= s390xasm.F0 && r <= s390xasm.F15:
		return F0 + Register(r-s390xasm.F0)
	case r >= s390xasm.A0 && r <= s390xasm.A15:
		return A0 + Register(r-s390xasm.A0)
	}
	return Register(r-s390xasm.R0) & 15
}

// addressRegister returns what r stands for in an address, where 0 is no register.
func addressRegister(r Register) Register {
	if r == 0 {
		return zero
	}
	return r
}

// disassemble shows the instruction at the start of code, which is at addr.
func disassemble(code []byte, addr uint64) (shown string) {
	shown = fmt.Sprintf("X'%X'", code[:min(len(code), lengthOf(code[0]))])
	if inst, ok := parse(code); ok {
		defer func() { _ = recover() }() // s390xasm panics as it spells some vector instructions
		shown = strings.Join(strings.Fields(s390xasm.GNUSyntax(inst, addr)), " ")
	}
	return shown
}
