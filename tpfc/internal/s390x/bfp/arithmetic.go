package bfp

import "math/big"

// guardedBits is how many bits of an inexact result are worked out: more than any format keeps, and two to round by.
const guardedBits = 116

// chooseNaN returns the first signaling NaN among the operands, or else the first quiet one.
func chooseNaN(operands ...Number) (Number, bool) {
	for _, class := range [...]Class{SignalingNaN, QuietNaN} {
		for _, n := range operands {
			if n.class == class {
				return n, true
			}
		}
	}
	return Number{}, false
}

// inUnitsOf returns a finite number in units of 2^exponent, which is at most its own.
func (n Number) inUnitsOf(exponent int) *big.Int {
	x := new(big.Int).Lsh(n.mantissa, uint(n.exponent-exponent))
	if n.negative {
		x.Neg(x)
	}
	return x
}

// Add returns x + y. The mode decides only the sign of a zero.
func Add(x, y Number, mode Rounding) Number {
	if nan, ok := chooseNaN(x, y); ok {
		return nan
	}
	switch {
	case x.class == Infinity && y.class == Infinity && x.negative != y.negative:
		return defaultNaN
	case x.class == Infinity:
		return x
	case y.class == Infinity:
		return y
	}
	exponent := min(x.exponent, y.exponent)
	sum := x.inUnitsOf(exponent)
	sum.Add(sum, y.inUnitsOf(exponent))
	negative := sum.Sign() < 0
	if sum.Sign() == 0 {
		negative = x.negative && y.negative || x.negative != y.negative && mode == TowardNegative
	}
	return Finite(negative, sum.Abs(sum), exponent)
}

// Negated returns -n. A NaN keeps its sign.
func (n Number) Negated() Number {
	if !n.IsNaN() {
		n.negative = !n.negative
	}
	return n
}

// Scaled returns n × 2^power.
func (n Number) Scaled(power int) Number {
	n.exponent += power
	return n
}

// Multiply returns x × y.
func Multiply(x, y Number) Number {
	if nan, ok := chooseNaN(x, y); ok {
		return nan
	}
	negative := x.negative != y.negative
	switch {
	case x.class != Infinity && y.class != Infinity:
		return Finite(negative, new(big.Int).Mul(x.mantissa, y.mantissa), x.exponent+y.exponent)
	case x.class == Zero || y.class == Zero:
		return defaultNaN
	}
	return Inf(negative)
}

// MultiplyAdd returns x × y + z.
func MultiplyAdd(x, y, z Number, mode Rounding) Number {
	if nan, ok := chooseNaN(x, y); ok {
		nan, _ = chooseNaN(nan, z)
		return nan
	}
	product := Multiply(x, y)
	if product.IsNaN() {
		return product
	}
	return Add(product, z, mode)
}

// Divide returns x / y, closely enough to round as the exact quotient would.
func Divide(x, y Number) Number {
	if nan, ok := chooseNaN(x, y); ok {
		return nan
	}
	negative := x.negative != y.negative
	switch {
	case x.class == y.class && (x.class == Zero || x.class == Infinity):
		return defaultNaN
	case x.class == Infinity || y.class == Zero:
		return Inf(negative)
	case y.class == Infinity:
		return zero(negative)
	}
	shift := guardedBits + y.mantissa.BitLen()
	quotient := new(big.Int).Lsh(x.mantissa, uint(shift))
	_, remainder := quotient.QuoRem(quotient, y.mantissa, new(big.Int))
	if remainder.Sign() != 0 {
		quotient.SetBit(quotient, 0, 1)
	}
	return Finite(negative, quotient, x.exponent-y.exponent-shift)
}

// Remainder returns x - quotient × y exactly, where the quotient is x / y rounded to a whole number. A zero has the sign of x.
func Remainder(x, y Number, mode Rounding) (rest Number, quotient *big.Int) {
	if nan, ok := chooseNaN(x, y); ok {
		return nan, new(big.Int)
	}
	switch {
	case x.class == Infinity || y.class == Zero:
		return defaultNaN, new(big.Int)
	case y.class == Infinity:
		return x, new(big.Int)
	}
	// With these units for x, Divide works out bits beyond the point, however large the quotient.
	exponent := min(x.exponent, y.exponent)
	dividend := x.inUnitsOf(exponent)
	whole := Divide(Finite(x.negative, dividend.Abs(dividend), exponent), y).Integral(mode)
	rest = Add(x, Multiply(whole, y).Negated(), mode)
	if rest.class == Zero {
		rest = zero(x.negative)
	}
	return rest, whole.inUnitsOf(0)
}

// SquareRoot returns the root of x, closely enough to round as the exact root would.
func SquareRoot(x Number) Number {
	switch {
	case x.IsNaN() || x.class == Zero:
		return x
	case x.negative:
		return defaultNaN
	case x.class == Infinity:
		return x
	}
	shift := 2*guardedBits + x.exponent&1
	square := new(big.Int).Lsh(x.mantissa, uint(shift))
	root := new(big.Int).Sqrt(square)
	if new(big.Int).Mul(root, root).Cmp(square) != 0 {
		root.SetBit(root, 0, 1)
	}
	return Finite(false, root, (x.exponent-shift)/2)
}
