package libc

import (
	"math"
	"math/big"

	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// The functions here take a number apart, scale it, or step to its neighbour.

func nextafter(c *mathCall) float64 { return c.next(c.real(), c.real()) }

// double nexttoward(double x, long double y)
func nexttoward(c *mathCall) float64 {
	x, y := c.real(), bfp.Extended.Decode(bfp.Load(snapshot(c.p, c.word(), uint64(bfp.Extended.Size()))))
	if math.IsNaN(x) || y.IsNaN() {
		c.sawNaN = true
		return math.NaN()
	}
	// y can differ from x, and yet round to it.
	if order := y.Big().Cmp(big.NewFloat(x)); order != 0 {
		return c.next(x, math.Inf(order))
	}
	return y.Float64()
}

func (c *mathCall) next(x, toward float64) float64 {
	switch {
	case x == toward:
		return toward
	case c.format == bfp.Short:
		return float64(math.Nextafter32(float32(x), float32(toward)))
	}
	return math.Nextafter(x, toward)
}

func frexp(c *mathCall) float64 {
	fraction, exponent := math.Frexp(c.real())
	c.p.Mem.Store(c.word(), intSize, uint64(exponent))
	return fraction
}

func ldexp(c *mathCall) float64 { return math.Ldexp(c.real(), c.intExponent()) }

func scalbln(c *mathCall) float64 { return math.Ldexp(c.real(), c.longExponent()) }

func (c *mathCall) intExponent() int { return boundedExponent(int64(int32(c.word()))) }

func (c *mathCall) longExponent() int { return boundedExponent(int64(c.word())) }

// beyondRange is a power of two that is more than the range of a long double, from end to end.
const beyondRange = 1 << 16

func boundedExponent(n int64) int { return int(min(max(n, -beyondRange), beyondRange)) }

func modf(c *mathCall) float64 {
	x := c.real()
	c.store(c.word(), math.Trunc(x))
	if math.IsInf(x, 0) {
		return math.Copysign(0, x)
	}
	return math.Copysign(x-math.Trunc(x), x)
}

const remquoModulus = 8

// double remquo(double x, double y, int *quotient) gives the quotient's sign and last three bits.
func remquo(c *mathCall) float64 {
	x, y := c.real(), c.real()
	rest, quotient := math.Remainder(x, y), 0
	if !math.IsNaN(rest) {
		reduced, divisor := math.Mod(math.Abs(x), remquoModulus*math.Abs(y)), math.Abs(y)
		quotient = int(math.Round(reduced/divisor - math.Remainder(reduced, divisor)/divisor))
	}
	if math.Signbit(x) != math.Signbit(y) {
		quotient = -quotient
	}
	c.p.Mem.Store(c.word(), intSize, uint64(quotient%remquoModulus))
	return rest
}
