package s390x

import (
	"math"

	"golang.org/x/arch/s390x/s390xasm"
)

// A rule translates the instructions that differ only in where their operands are: AR, ARK, A, AY and AFI have one.
type rule func(t *translator)

// A family is a table of rules.
type family []struct {
	rule  rule
	names []s390xasm.Op
}

func names(ops ...s390xasm.Op) []s390xasm.Op { return ops }

var rules = map[s390xasm.Op]rule{}

func init() {
	for _, f := range []family{
		loads, arithmetic, logic, shifts, comparisons, branches, characters, interruptible, interlocked,
		floatMoves, floatArithmetic, floatConversions,
	} {
		for _, row := range f {
			for _, name := range row.names {
				rules[name] = row.rule
			}
		}
	}
}

// A translation is one instruction as ops, with what a trace must know of it.
type translation struct {
	ops       []op
	next      uint64 // where the trace goes on: the next instruction, or the target of a jump
	branch    uint64 // the target of a conditional branch, or 0
	ends      bool   // the ops always leave the trace
	setsCode  bool
	readsCode bool
}

// A translator is what a rule works on.
type translator struct {
	in instruction
	translation
	temps Register
}

func translate(in instruction) *translation {
	t := translator{in: in}
	t.next = in.next
	if rule := rules[in.name]; rule != nil {
		rule(&t)
	} else {
		t.refuse(Operation)
	}
	done := t.translation
	return &done
}

// An integer is the type of an operand.
type integer struct {
	size   uint8 // in bytes
	signed bool
}

var (
	s8, s16, s32, s64 = integer{1, true}, integer{2, true}, integer{4, true}, integer{8, true}
	u8, u16, u32, u64 = integer{1, false}, integer{2, false}, integer{4, false}, integer{8, false}
)

// unused returns how many bits of a register lie above the integer.
func (i integer) unused() uint8 { return 64 - 8*i.size }

func (i integer) ones() uint64 { return math.MaxUint64 >> i.unused() }

func (i integer) extend(v uint64) uint64 {
	if i.signed {
		return uint64(int64(v) << i.unused() >> i.unused())
	}
	return v & i.ones()
}

// sized returns the form of a 64-bit opcode that suits the integer. Each 32-bit opcode follows its 64-bit one.
func (i integer) sized(code opcode) opcode {
	if i.size == 8 {
		return code
	}
	return code + 1
}

// A value is a register plus a constant, as the second operand of an op is.
type value struct {
	reg Register
	imm uint64
}

func constant(n uint64) value { return value{zero, n} }

func (v value) of(c *CPU) uint64 { return c.Reg[v.reg] + v.imm }

func compute(code opcode, d, x Register, y value) op {
	return op{code: code, d: d, a: x, b: y.reg, imm: y.imm}
}

func (t *translator) emit(o op) { t.ops = append(t.ops, o) }

// emitForCode emits an op that serves only to set the condition code.
func (t *translator) emitForCode(o op) {
	o.forCode, t.setsCode = true, true
	t.emit(o)
}

// do has f called for the instruction, or a part of it.
func (t *translator) do(f func(c *CPU)) { t.emit(op{code: opSlow, slow: f}) }

// doWithCode is like do, for a function that returns the condition code.
func (t *translator) doWithCode(f func(c *CPU) condition) {
	t.setsCode = true
	t.do(func(c *CPU) { c.Reg[cc] = uint64(f(c)) })
}

// refuse makes the instruction an exception.
func (t *translator) refuse(kind ExceptionKind) {
	t.do(func(c *CPU) { c.raise(kind) })
	t.emit(jumpTo(0))
	t.ends = true
}

// pair returns the even register of a pair. If the operand is odd, the instruction is refused, and its further ops are never reached.
func (t *translator) pair(o operand) Register {
	if o.reg%2 != 0 {
		t.refuse(Specification)
	}
	return o.reg
}

func (t *translator) temp() Register {
	t.temps++
	return temp0 + t.temps - 1
}

func (t *translator) first() operand  { return t.in.operands[0] }
func (t *translator) second() operand { return t.in.operands[1] }
func (t *translator) last() operand   { return t.in.operands[len(t.in.operands)-1] }

// left returns the operand that is combined with the last: the first of two, or the second of three.
func (t *translator) left() operand { return t.in.operands[len(t.in.operands)-2] }

// read returns an operand of type from as one of type as. Its bits above that type are undefined.
func (t *translator) read(o operand, from, as integer) value {
	switch {
	case o.kind == immediate:
		return constant(from.extend(o.number))
	case o.kind == inRegister && from.size >= as.size:
		return value{reg: o.reg}
	}
	d := t.temp()
	t.load(d, u64, o, from)
	return value{reg: d}
}

// load extends an operand of type from into the low bytes of d, as many as the type to has.
func (t *translator) load(d Register, to integer, o operand, from integer) {
	switch {
	case o.kind == inStorage:
		code := opLoad64
		for size := uint8(8); size > from.size; size /= 2 {
			code++
		}
		if from.signed && from.size < to.size {
			code += opLoadSigned32 - opLoad32
		}
		t.access(op{code: code, d: d, n: from.size, imm: ^to.ones()}, o)
	case o.kind == immediate || from.size == to.size:
		t.emit(compute(to.sized(opAdd64), d, zero, t.read(o, from, to)))
	case !from.signed:
		t.emit(compute(to.sized(opAnd64), d, o.reg, constant(from.ones())))
	case to.size == 8:
		t.emit(op{code: opExtend, d: d, a: o.reg, n: from.unused()})
	default:
		t.emit(compute(opAdd32, d, zero, t.read(o, from, to)))
	}
}

// store puts the low bytes of v in storage.
func (t *translator) store(o operand, as integer, v value) {
	code := opStore64
	for size := uint8(8); size > as.size; size /= 2 {
		code++
	}
	t.access(op{code: code, d: v.reg, n: as.size, imm: v.imm}, o)
}

// access emits a load or store, with the address of an operand.
func (t *translator) access(o op, at operand) {
	o.a, o.b, o.addr = at.reg, at.index, int32(at.number)
	if uint64(o.addr) != at.number { // a relative address beyond the space
		o.a, o.addr = t.temp(), 0
		t.emit(compute(opAdd64, o.a, zero, constant(at.number)))
	}
	t.emit(o)
}

// result returns the register in which to compute the first operand. A call of finish must follow.
func (t *translator) result() Register {
	if t.first().kind == inRegister {
		return t.first().reg
	}
	return t.temp()
}

func (t *translator) finish(d Register, as integer) {
	if t.first().kind == inStorage {
		t.store(t.first(), as, value{reg: d})
	}
}

// insert emits d = x rotated left by n where mask has ones, and rest elsewhere.
func (t *translator) insert(d, x Register, n uint8, mask uint64, rest Register) {
	t.emit(op{code: opInsert, d: d, a: x, b: rest, n: n, imm: mask})
}

// highHalf returns a register whose low half is the high half of r.
func (t *translator) highHalf(r Register) Register {
	d := t.temp()
	t.insert(d, r, 32, low32, zero)
	return d
}

// testSign sets the condition code for zero, negative or positive.
func (t *translator) testSign(r Register, as integer) {
	t.emitForCode(compute(as.sized(opCompare64), cc, r, constant(0)))
}

// testBits sets the condition code to 0 if the bits of r under mask are zero, and otherwise to 1.
func (t *translator) testBits(r Register, mask uint64) {
	code := opCompareLogical64
	switch mask {
	case math.MaxUint64:
	case low32:
		code = opCompareLogical32
	default:
		selected := t.temp()
		t.emitForCode(compute(opAnd64, selected, r, constant(mask)))
		r = selected
	}
	t.emitForCode(compute(code, cc, zero, value{reg: r}))
}
