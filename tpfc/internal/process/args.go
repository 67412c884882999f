package process

import (
	"math"

	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

// The s390x ABI passes integers and pointers in r2 to r6, and floating-point
// numbers in f0, f2, f4 and f6. The rest follow the save area, in words. A long
// double, or a structure that is not of 1, 2, 4 or 8 bytes, is passed by address,
// and the address for such a result comes before the first argument.
const (
	firstArg     = 2
	registerArgs = 5
	floatArgs    = 4
	wordSize     = 8
)

// Arg returns the i'th integer or pointer argument, from 0. Floating-point
// arguments are not counted; [Process.Args] copes with any mixture.
// A call back into C overwrites the arguments, so take them first.
func (p *Process) Arg(i int) uint64 {
	if i < registerArgs {
		return p.CPU.Reg[firstArg+i]
	}
	return p.Mem.Load(p.CPU.Reg[s390x.SP]+object.SaveAreaSize+uint64(i-registerArgs)*wordSize, wordSize)
}

// Int returns the i'th argument as an int, an enum or anything narrower.
func (p *Process) Int(i int) int { return int(int32(p.Arg(i))) }

// Uint returns the i'th argument as an unsigned int.
func (p *Process) Uint(i int) uint32 { return uint32(p.Arg(i)) }

// Long returns the i'th argument as a long.
func (p *Process) Long(i int) int64 { return int64(p.Arg(i)) }

// Double returns the i'th floating-point argument, from 0 to 3, as a double.
func (p *Process) Double(i int) float64 { return math.Float64frombits(p.CPU.Reg[int(s390x.F0)+2*i]) }

// Float returns the i'th floating-point argument, from 0 to 3, as a float.
func (p *Process) Float(i int) float32 {
	return math.Float32frombits(uint32(p.CPU.Reg[int(s390x.F0)+2*i] >> 32))
}

// Text returns the C string at an address, decoded from the system's code page.
func (p *Process) Text(address uint64) string { return p.Page.Decode(p.Mem.CString(address)) }

// SetArg sets one of the first five integer arguments, for a C program that is about to be entered.
func (p *Process) SetArg(i int, value uint64) { p.CPU.Reg[firstArg:][:registerArgs][i] = value }

// Return sets the result to a pointer or an unsigned number.
func (p *Process) Return(value uint64) { p.CPU.Reg[firstArg] = value }

// ReturnInt sets the result to a signed number. The ABI wants an int's sign extended.
func (p *Process) ReturnInt(value int) { p.Return(uint64(value)) }

// ReturnBool sets the result to 1 or 0.
func (p *Process) ReturnBool(value bool) {
	p.Return(0)
	if value {
		p.Return(1)
	}
}

// ReturnDouble sets the result to a double.
func (p *Process) ReturnDouble(value float64) { p.CPU.Reg[s390x.F0] = math.Float64bits(value) }

// ReturnFloat sets the result to a float.
func (p *Process) ReturnFloat(value float32) {
	p.CPU.Reg[s390x.F0] = uint64(math.Float32bits(value)) << 32
}

// Args reads arguments one after another, as va_arg does.
type Args struct {
	mem *memory.Space
	// The registers are the processor's or, for a va_list, in a save area.
	cpu           *s390x.CPU
	saveArea      uint64
	words, floats uint64 // how many registers have been taken
	stack         uint64 // the next argument that is not in one
}

// Args returns the current call's arguments after the first few, which must be integers or pointers.
func (p *Process) Args(skip int) Args {
	stack := p.CPU.Reg[s390x.SP] + object.SaveAreaSize + uint64(max(skip-registerArgs, 0))*wordSize
	return Args{mem: p.Mem, cpu: &p.CPU, words: uint64(min(skip, registerArgs)), stack: stack}
}

// VaList returns the arguments of the va_list at an address, which it leaves as it is.
func (p *Process) VaList(address uint64) Args {
	field := func(i uint64) uint64 { return p.Mem.Load(address+i*wordSize, wordSize) }
	return Args{mem: p.Mem, words: field(0), floats: field(1), stack: field(2), saveArea: field(3)}
}

// Word takes an integer or a pointer. The caller has extended a narrower one.
func (a *Args) Word() uint64 {
	if a.words >= registerArgs {
		return a.fromStack()
	}
	register := firstArg + a.words
	a.words++
	if a.cpu != nil {
		return a.cpu.Reg[register]
	}
	return a.mem.Load(a.saveArea+register*wordSize, wordSize)
}

// Int takes an int.
func (a *Args) Int() int { return int(int32(a.Word())) }

// Double takes a double.
func (a *Args) Double() float64 {
	const savedFloats = 128 // their offset in a save area
	if a.floats >= floatArgs {
		return math.Float64frombits(a.fromStack())
	}
	n := a.floats
	a.floats++
	if a.cpu != nil {
		return math.Float64frombits(a.cpu.Reg[uint64(s390x.F0)+2*n])
	}
	return math.Float64frombits(a.mem.Load(a.saveArea+savedFloats+n*wordSize, wordSize))
}

func (a *Args) fromStack() uint64 {
	a.stack += wordSize
	return a.mem.Load(a.stack-wordSize, wordSize)
}
