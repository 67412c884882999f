package s390x

import (
	"math/bits"

	z "golang.org/x/arch/s390x/s390xasm"
)

// arithmetic has the instructions that add, subtract, multiply and divide integers.
var arithmetic = family{
	{add(s64, s64), names(z.AGR, z.AGRK, z.AG)},
	{add(s64, s32), names(z.AGFR, z.AGF, z.AGFI)},
	{add(s64, s16), names(z.AGHI, z.AGHIK)},
	{add(s64, s8), names(z.AGSI)},
	{add(s32, s32), names(z.AR, z.ARK, z.A, z.AY, z.AFI)},
	{add(s32, s16), names(z.AH, z.AHY, z.AHI, z.AHIK)},
	{add(s32, s8), names(z.ASI)},
	{add(u64, u64), names(z.ALGR, z.ALGRK, z.ALG)},
	{add(u64, u32), names(z.ALGFR, z.ALGF, z.ALGFI)},
	{add(u64, s16), names(z.ALGHSIK)},
	{add(u64, s8), names(z.ALGSI)},
	{add(u32, u32), names(z.ALR, z.ALRK, z.AL, z.ALY, z.ALFI)},
	{add(u32, s16), names(z.ALHSIK)},
	{add(u32, s8), names(z.ALSI)},
	{addHigh, names(z.AIH)},
	{withCarry(u64, false), names(z.ALCGR, z.ALCG)},
	{withCarry(u32, false), names(z.ALCR, z.ALC)},

	{subtract(s64, s64), names(z.SGR, z.SGRK, z.SG)},
	{subtract(s64, s32), names(z.SGFR, z.SGF)},
	{subtract(s32, s32), names(z.SR, z.SRK, z.S, z.SY)},
	{subtract(s32, s16), names(z.SH, z.SHY)},
	{subtract(u64, u64), names(z.SLGR, z.SLGRK, z.SLG)},
	{subtract(u64, u32), names(z.SLGFR, z.SLGF, z.SLGFI)},
	{subtract(u32, u32), names(z.SLR, z.SLRK, z.SL, z.SLY, z.SLFI)},
	{withCarry(u64, true), names(z.SLBGR, z.SLBG)},
	{withCarry(u32, true), names(z.SLBR, z.SLB)},

	{complement(s64, s64), names(z.LCGR)},
	{complement(s64, s32), names(z.LCGFR)},
	{complement(s32, s32), names(z.LCR)},
	{withSign(s64, s64, false), names(z.LPGR)},
	{withSign(s64, s32, false), names(z.LPGFR)},
	{withSign(s32, s32, false), names(z.LPR)},
	{withSign(s64, s64, true), names(z.LNGR)},
	{withSign(s64, s32, true), names(z.LNGFR)},
	{withSign(s32, s32, true), names(z.LNR)},

	{multiply(s64, s64), names(z.MSGR, z.MSG)},
	{multiply(s64, s32), names(z.MSGFR, z.MSGF, z.MSGFI)},
	{multiply(s64, s16), names(z.MGHI)},
	{multiply(s32, s32), names(z.MSR, z.MS, z.MSY, z.MSFI)},
	{multiply(s32, s16), names(z.MH, z.MHY, z.MHI)},
	{multiplyWide, names(z.MLGR, z.MLG)},
	{multiplyWide32(s32), names(z.MR, z.M, z.MFY)},
	{multiplyWide32(u32), names(z.MLR, z.ML)},

	{divide(opDivSigned, s64, s64), names(z.DSGR, z.DSG)},
	{divide(opDivSigned, s64, s32), names(z.DSGFR, z.DSGF)},
	{divide(opDivWide, u64, u64), names(z.DLGR, z.DLG)},
	{divide(opDivWide32, u32, u32), names(z.DLR, z.DL)},
	{divideSigned32, names(z.DR, z.D)},

	{findLeftmostOne, names(z.FLOGR)},
	{populationCount, names(z.POPCNT)},
}

func add(to, from integer) rule {
	if to.signed {
		return withFlags(opAdd64, opFlagsAdd64, to, from)
	}
	return withFlags(opAdd64, opFlagsAddLogical64, to, from)
}

func subtract(to, from integer) rule {
	if to.signed {
		return withFlags(opSub64, opFlagsSub64, to, from)
	}
	return withFlags(opSub64, opFlagsSubLogical64, to, from)
}

func withFlags(code, flags opcode, to, from integer) rule {
	return func(t *translator) {
		x, y, d := t.read(t.left(), to, to).reg, t.read(t.last(), from, to), t.result()
		t.emitForCode(compute(to.sized(flags), cc, x, y))
		t.emit(compute(to.sized(code), d, x, y))
		t.finish(d, to)
	}
}

func addHigh(t *translator) {
	d, y := t.first().reg, constant(t.second().number<<32)
	t.emitForCode(compute(opFlagsAdd32, cc, t.highHalf(d), t.read(t.second(), s32, s32)))
	t.emit(compute(opAdd64, d, d, y))
}

// withCarry adds with a carry. To subtract with a borrow is to add the complement so.
func withCarry(as integer, complemented bool) rule {
	return func(t *translator) {
		d, y := t.first().reg, t.read(t.second(), as, as)
		if complemented {
			inverse := t.temp()
			t.emit(compute(opXor64, inverse, y.reg, constant(u64.ones())))
			y.reg = inverse
		}
		t.readsCode, t.setsCode = true, true
		t.emit(compute(as.sized(opAddCarry64), d, d, y))
	}
}

func complement(to, from integer) rule {
	return func(t *translator) {
		y := t.read(t.second(), from, to)
		t.emitForCode(compute(to.sized(opFlagsSub64), cc, zero, y))
		t.emit(compute(to.sized(opSub64), t.first().reg, zero, y))
	}
}

// withSign computes |x| as (x^sign)-sign, and -|x| as sign-(x^sign). Each subtraction has the condition code that the instruction sets.
func withSign(to, from integer, negative bool) rule {
	return func(t *translator) {
		x, sign, flipped := t.read(t.second(), from, to).reg, t.temp(), t.temp()
		t.emit(compute(to.sized(opShiftSigned64), sign, x, constant(63)))
		t.emit(compute(opXor64, flipped, x, value{reg: sign}))
		if negative {
			sign, flipped = flipped, sign
		}
		t.emitForCode(compute(to.sized(opFlagsSub64), cc, flipped, value{reg: sign}))
		t.emit(compute(to.sized(opSub64), t.first().reg, flipped, value{reg: sign}))
	}
}

func multiply(to, from integer) rule {
	return func(t *translator) {
		d := t.first().reg
		t.emit(compute(to.sized(opMul64), d, d, t.read(t.second(), from, to)))
	}
}

func multiplyWide(t *translator) {
	d := t.pair(t.first())
	t.emit(compute(opMulWide, d, zero, t.read(t.second(), u64, u64)))
}

func multiplyWide32(as integer) rule {
	return func(t *translator) {
		d, product := t.pair(t.first()), t.temp()
		t.emit(compute(opMul64, product, t.read(register(d+1), as, u64).reg, t.read(t.second(), as, u64)))
		t.split(d, product)
	}
}

// join returns a register that has the low halves of the pair at d, as one number.
func (t *translator) join(d Register) Register {
	joined := t.temp()
	t.insert(joined, d, 32, high32, d+1)
	return joined
}

// split is the reverse of join.
func (t *translator) split(d, joined Register) {
	t.insert(d, joined, 32, low32, d)
	t.insert(d+1, joined, 0, low32, d+1)
}

func divide(code opcode, to, from integer) rule {
	return func(t *translator) {
		d := t.pair(t.first())
		y := t.read(t.second(), from, to)
		o := compute(code, d, zero, y)
		o.slow = func(c *CPU) {
			// The fast loop also leaves a signed division by -1, which has a result for all but one number.
			divisor := to.extend(y.of(c))
			if !to.signed || divisor == 0 || c.Reg[d+1] == 1<<63 {
				c.refuseDivisor(divisor)
			}
			c.Reg[d], c.Reg[d+1] = 0, -c.Reg[d+1]
		}
		t.emit(o)
	}
}

// refuseDivisor ends a division that has no result.
func (c *CPU) refuseDivisor(y uint64) {
	if y == 0 {
		c.raise(ZeroDivide)
	}
	c.raise(DivideOverflow)
}

func divideSigned32(t *translator) {
	d := t.pair(t.first())
	dividend, divisor := t.join(d), t.read(t.second(), s32, s64)
	t.do(func(c *CPU) {
		x, y := int64(c.Reg[dividend]), int64(divisor.of(c))
		if y == 0 || x/y != int64(int32(x/y)) {
			c.refuseDivisor(uint64(y))
		}
		c.set32(d, uint32(x%y))
		c.set32(d+1, uint32(x/y))
	})
}

func findLeftmostOne(t *translator) {
	d, r := t.pair(t.first()), t.second().reg
	t.doWithCode(func(c *CPU) condition {
		x := c.Reg[r]
		n := bits.LeadingZeros64(x)
		c.Reg[d], c.Reg[d+1] = uint64(n), x&^(1<<63>>n)
		return condition(compared(x, 0))
	})
}

// populationCount counts the ones in each byte.
func populationCount(t *translator) {
	d, r := t.first().reg, t.second().reg
	if t.in.mask != 0 { // the count of the whole register came with z15
		t.refuse(Operation)
	}
	t.do(func(c *CPU) {
		x := c.Reg[r]
		x -= x >> 1 & 0x5555555555555555
		x = x&0x3333333333333333 + x>>2&0x3333333333333333
		c.Reg[d] = (x + x>>4) & 0x0f0f0f0f0f0f0f0f
	})
	t.testBits(d, u64.ones())
}
