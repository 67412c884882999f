package libc

import (
	"math/big"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/number"
)

// The functions of long double here have a result that is exact, or rounded once.

// exactly gives a float with room for the sum of any long double and the product of two.
func exactly() *big.Float { return new(big.Float).SetPrec(1 << 17) }

func fdimLong(x, y *big.Float) *big.Float {
	if x.Cmp(y) <= 0 {
		return new(big.Float)
	}
	return exactly().Sub(x, y)
}

func fmaLong(c *mathCall, x *big.Float) *big.Float {
	return exactly().Add(exactly().Mul(x, c.exact().Big()), c.exact().Big())
}

// divideLong returns how often the magnitude of y goes into that of x, and what is
// left, with the sign of x. The rest is nil if there is no such thing.
func divideLong(x, y *big.Float) (quotient *big.Int, rest *big.Float) {
	switch {
	case x.IsInf() || y.Sign() == 0:
		return new(big.Int), nil
	case y.IsInf():
		return new(big.Int), x
	}
	// Scale both until they are whole.
	scale := number.Quad.FractionBits() + 1 - min(x.MantExp(nil), y.MantExp(nil))
	dividend, _ := new(big.Float).SetMantExp(x, scale).Int(nil)
	divisor, _ := new(big.Float).SetMantExp(y, scale).Int(nil)
	quotient, left := dividend.QuoRem(dividend, divisor, new(big.Int))
	rest = new(big.Float).SetInt(left)
	return quotient.Abs(quotient), withSignOf(x, rest.SetMantExp(rest, -scale))
}

// divideToNearest is divideLong with the quotient rounded to the nearest, or to even.
func divideToNearest(x, y *big.Float) (quotient *big.Int, rest *big.Float) {
	quotient, rest = divideLong(x, y)
	if rest == nil {
		return quotient, nil
	}
	divisor, twice := new(big.Float).Abs(y), new(big.Float).SetMantExp(rest, 1)
	if toEven(quotient, twice.Abs(twice).Cmp(divisor), false) {
		return quotient.Add(quotient, big.NewInt(1)), exactly().Sub(rest, withSignOf(x, divisor))
	}
	return quotient, rest
}

func fmodLong(x, y *big.Float) *big.Float {
	_, rest := divideLong(x, y)
	return rest
}

func remainderLong(x, y *big.Float) *big.Float {
	_, rest := divideToNearest(x, y)
	return rest
}

func remquoLong(c *mathCall, x *big.Float) *big.Float {
	y := c.exact().Big()
	quotient, rest := divideToNearest(x, y)
	last := quotient.And(quotient, big.NewInt(7)).Int64()
	if x.Signbit() != y.Signbit() {
		last = -last
	}
	c.p.Mem.Store(c.word(), intSize, uint64(last))
	return rest
}

// nextLong returns the long double next to x, on the side of y.
func nextLong(x, y *big.Float) *big.Float {
	if x.Cmp(y) == 0 {
		return y
	}
	if x.Sign() == 0 {
		x = withSignOf(y, x)
	}
	// The magnitudes lie in the order of their bits.
	step := big.NewInt(1)
	if x.Cmp(y) > 0 != x.Signbit() {
		step.Neg(step)
	}
	stored, _ := number.Quad.FromBig(x)
	bits := new(big.Int).SetBytes(stored)
	return number.Float(bits.Add(bits, step).FillBytes(stored)).Big()
}
