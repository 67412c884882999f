package libc

import (
	"math"
	"math/big"

	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// An exactFormula takes its arguments from a call, and returns the result before it
// is rounded. So one serves all three formats.
type exactFormula func(c *mathCall) bfp.Number

// exact are the functions that round a number, take it apart, or do what one instruction does.
var exact = map[string]exactFormula{
	"trunc":      integral(bfp.TowardZero),
	"floor":      integral(bfp.TowardNegative),
	"ceil":       integral(bfp.TowardPositive),
	"round":      integral(bfp.NearestAway),
	"rint":       integral(bfp.NearestEven),
	"nearbyint":  integral(bfp.NearestEven),
	"roundeven":  integral(bfp.NearestEven),
	"sqrt":       func(c *mathCall) bfp.Number { return bfp.SquareRoot(c.operand()) },
	"fma":        fma,
	"fdim":       fdim,
	"frexp":      frexp,
	"logb":       logb,
	"modf":       modf,
	"ldexp":      ldexp,
	"scalbn":     ldexp,
	"scalbln":    func(c *mathCall) bfp.Number { return scaled(c.operand(), int64(c.word())) },
	"nextafter":  func(c *mathCall) bfp.Number { return c.next(c.operand(), c.operand()) },
	"nexttoward": nexttoward,
}

// in returns one of a formula's three functions.
func (f exactFormula) in(format bfp.Format, cost int) process.Function {
	if format == bfp.Extended {
		cost = mathCost
	}
	return func(p *process.Process) {
		p.Charge(cost)
		c := floatingCall(p, format)
		c.setRounded(f(c))
	}
}

func integral(mode bfp.Rounding) exactFormula {
	return func(c *mathCall) bfp.Number { return c.operand().Integral(mode) }
}

// toLong makes lround or lrint. Out of range, they return the nearest long.
func toLong(mode bfp.Rounding) func(c *mathCall) {
	return func(c *mathCall) {
		n, _ := c.number().ToInteger(math.MinInt64, math.MaxInt64, mode)
		c.p.Return(n)
	}
}

func fma(c *mathCall) bfp.Number {
	return bfp.MultiplyAdd(c.operand(), c.operand(), c.operand(), bfp.NearestEven)
}

func fdim(c *mathCall) bfp.Number {
	x, y := c.operand(), c.operand()
	if !c.sawNaN && x.Big().Cmp(y.Big()) <= 0 {
		return bfp.FromFloat64(0)
	}
	return bfp.Add(x, y.Negated(), bfp.NearestEven)
}

// isOrdinary reports whether x is finite and not zero.
func isOrdinary(x bfp.Number) bool { return x.Class() == bfp.Normal || x.Class() == bfp.Subnormal }

// double frexp(double x, int *exponent)
func frexp(c *mathCall) bfp.Number {
	x, exponent := c.operand(), 0
	if isOrdinary(x) {
		exponent = x.Big().MantExp(nil)
	}
	c.p.Mem.Store(c.word(), intSize, uint64(exponent))
	return x.Scaled(-exponent)
}

func logb(c *mathCall) bfp.Number {
	x := c.operand()
	if isOrdinary(x) {
		return bfp.FromFloat64(float64(x.Big().MantExp(nil) - 1))
	}
	return bfp.FromFloat64(math.Logb(x.Float64()))
}

func ilogb(c *mathCall) {
	if x := c.number(); isOrdinary(x) {
		c.p.ReturnInt(x.Big().MantExp(nil) - 1)
	} else {
		c.p.ReturnInt(max(math.Ilogb(x.Float64()), -math.MaxInt32))
	}
}

// double modf(double x, double *whole)
func modf(c *mathCall) bfp.Number {
	x := c.operand()
	c.store(c.word(), x.Integral(bfp.TowardZero))
	if x.IsInf() {
		return bfp.Finite(x.Negative(), new(big.Int), 0)
	}
	fraction, _ := bfp.Remainder(x, bfp.FromFloat64(1), bfp.TowardZero)
	return fraction
}

// beyondRange is a power of two that is more than the range of a long double, from end to end.
const beyondRange = 1 << 16

func scaled(x bfp.Number, power int64) bfp.Number {
	return x.Scaled(int(min(max(power, -beyondRange), beyondRange)))
}

func ldexp(c *mathCall) bfp.Number { return scaled(c.operand(), int64(int32(c.word()))) }

// double nexttoward(double x, long double y)
func nexttoward(c *mathCall) bfp.Number {
	x, y := c.operand(), bfp.Extended.Decode(bfp.Load(snapshot(c.p, c.word(), uint64(bfp.Extended.Size()))))
	c.sawNaN = c.sawNaN || y.IsNaN()
	return c.next(x, y)
}

// next returns the format's number next to x, on the side of another.
func (c *mathCall) next(x, toward bfp.Number) bfp.Number {
	if c.sawNaN {
		return bfp.FromFloat64(math.NaN())
	}
	step, mode := bfp.FromFloat64(1).Scaled(-beyondRange), bfp.TowardPositive
	switch x.Big().Cmp(toward.Big()) {
	case 0:
		return toward
	case 1:
		step, mode = step.Negated(), bfp.TowardNegative
	}
	if x.IsInf() { // which no step would change
		x = bfp.Finite(x.Negative(), big.NewInt(1), beyondRange)
	}
	return c.format.Decode(c.format.Encode(bfp.Add(x, step, mode), mode))
}

// double remquo(double x, double y, int *quotient) stores the quotient's sign and last three bits.
func remquo(c *mathCall) bfp.Number {
	rest, quotient := bfp.Remainder(c.operand(), c.operand(), bfp.NearestEven)
	c.p.Mem.Store(c.word(), intSize, uint64(quotient.Rem(quotient, big.NewInt(1<<3)).Int64()))
	return rest
}
