// Package quad has the transcendental functions of long double. It works in big
// floats, with enough bits beyond the format's 113 that only the last rounding shows.
//
// Arguments are finite unless a function says otherwise, and are never changed. A
// nil result stands for a NaN.
package quad

import "math/big"

const precision = 256

var zero, half, one, two = whole(0), big.NewFloat(0.5), whole(1), whole(2)

func fresh() *big.Float        { return new(big.Float).SetPrec(precision) }
func whole(n int64) *big.Float { return fresh().SetInt64(n) }

func add(x, y *big.Float) *big.Float { return fresh().Add(x, y) }
func sub(x, y *big.Float) *big.Float { return fresh().Sub(x, y) }
func mul(x, y *big.Float) *big.Float { return fresh().Mul(x, y) }
func quo(x, y *big.Float) *big.Float { return fresh().Quo(x, y) }
func sqrt(x *big.Float) *big.Float   { return fresh().Sqrt(x) }
func abs(x *big.Float) *big.Float    { return fresh().Abs(x) }
func neg(x *big.Float) *big.Float    { return fresh().Neg(x) }

// scale returns x times 2 to the n.
func scale(x *big.Float, n int) *big.Float { return fresh().SetMantExp(x, n) }

func infinity(negative bool) *big.Float { return fresh().SetInf(negative) }

func negatedIf(negative bool, x *big.Float) *big.Float {
	if negative {
		return neg(x)
	}
	return x
}

// odd extends a function of positive numbers to one with f(-x) = -f(x).
func odd(x *big.Float, f func(*big.Float) *big.Float) *big.Float {
	if x.Sign() == 0 {
		return x
	}
	return negatedIf(x.Signbit(), f(abs(x)))
}

// nearest returns a whole number within a half of x.
func nearest(x *big.Float) *big.Int {
	n, _ := new(big.Float).SetPrec(max(x.Prec(), precision)).Add(x, negatedIf(x.Signbit(), half)).Int(nil)
	return n
}

// series sums terms, from a first and the function that returns the nth from the one
// before, until they no longer count.
func series(first *big.Float, next func(term *big.Float, n int64) *big.Float) *big.Float {
	sum, term := first, first
	for n := int64(1); term.Sign() != 0 && term.MantExp(nil) > sum.MantExp(nil)-precision; n++ {
		term = next(term, n)
		sum = add(sum, term)
	}
	return sum
}

// oddPowers returns x + xq/3 + xq²/5 and so on: atanh for q = x², and atan for q = -x².
func oddPowers(x, q *big.Float) *big.Float {
	return series(x, func(term *big.Float, n int64) *big.Float { return quo(mul(mul(term, q), whole(2*n-1)), whole(2*n+1)) })
}
