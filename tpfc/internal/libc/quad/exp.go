package quad

import (
	"math/big"
	"sync"
)

var (
	ln2  = sync.OnceValue(func() *big.Float { return logNearOne(one) })
	ln10 = sync.OnceValue(func() *big.Float { return Log(whole(10)) })
)

// beyondRange is an x at which e to the x overflows a long double, and e to the -x underflows.
var beyondRange = whole(20_000)

// Exp returns e to the x.
func Exp(x *big.Float) *big.Float {
	if abs(x).Cmp(beyondRange) > 0 {
		x = negatedIf(x.Signbit(), beyondRange)
	}
	twos := nearest(quo(x, ln2())).Int64()
	return scale(add(one, expm1NearZero(sub(x, mul(whole(twos), ln2())))), int(twos))
}

func expm1NearZero(x *big.Float) *big.Float {
	return series(x, func(term *big.Float, n int64) *big.Float { return quo(mul(term, x), whole(n+1)) })
}

// Expm1 returns e to the x, less 1.
func Expm1(x *big.Float) *big.Float {
	if abs(x).Cmp(half) < 0 {
		return expm1NearZero(x)
	}
	return sub(Exp(x), one)
}

// Exp2 returns 2 to the x.
func Exp2(x *big.Float) *big.Float { return Exp(mul(x, ln2())) }

// Exp10 returns 10 to the x.
func Exp10(x *big.Float) *big.Float { return Exp(mul(x, ln10())) }

// logNearOne returns the logarithm of 1 + x.
func logNearOne(x *big.Float) *big.Float {
	y := quo(x, add(two, x))
	return scale(oddPowers(y, mul(y, y)), 1)
}

// Log returns the natural logarithm of x.
func Log(x *big.Float) *big.Float {
	switch x.Sign() {
	case -1:
		return nil
	case 0:
		return infinity(true)
	}
	twos := mul(x, big.NewFloat(0.75)).MantExp(nil) // which leaves 2/3 to 4/3
	return add(logNearOne(sub(scale(x, -twos), one)), mul(whole(int64(twos)), ln2()))
}

// Log1p returns the logarithm of 1 + x.
func Log1p(x *big.Float) *big.Float {
	if abs(x).Cmp(half) < 0 {
		return logNearOne(x)
	}
	return Log(add(one, x))
}

// Log2 returns the logarithm of x to base 2.
func Log2(x *big.Float) *big.Float { return logOver(x, ln2()) }

// Log10 returns the logarithm of x to base 10.
func Log10(x *big.Float) *big.Float { return logOver(x, ln10()) }

func logOver(x, divisor *big.Float) *big.Float {
	if x.Sign() < 0 {
		return nil
	}
	return quo(Log(x), divisor)
}

// Pow returns x to the y. Either may be infinite.
func Pow(x, y *big.Float) *big.Float {
	size := abs(x).Cmp(one)
	negative := x.Signbit() && y.IsInt() && !scale(y, -1).IsInt()
	switch {
	case x.Sign() < 0 && !x.IsInf() && !y.IsInt() && !y.IsInf():
		return nil
	case y.Sign() == 0 || size == 0:
		return negatedIf(negative, one)
	case x.Sign() != 0 && !x.IsInf() && !y.IsInf():
		return negatedIf(negative, Exp(mul(y, Log(abs(x)))))
	case size == y.Sign():
		return infinity(negative)
	}
	return negatedIf(negative, zero)
}

// Cbrt returns the cube root of x.
func Cbrt(x *big.Float) *big.Float {
	return odd(x, func(x *big.Float) *big.Float { return Exp(quo(Log(x), whole(3))) })
}

// Hypot returns the square root of x² + y².
func Hypot(x, y *big.Float) *big.Float { return sqrt(add(mul(x, x), mul(y, y))) }

// Sinh returns the hyperbolic sine of x.
func Sinh(x *big.Float) *big.Float { return scale(sub(Expm1(x), Expm1(neg(x))), -1) }

// Cosh returns the hyperbolic cosine of x.
func Cosh(x *big.Float) *big.Float { return scale(add(Exp(x), Exp(neg(x))), -1) }

// Tanh returns the hyperbolic tangent of x.
func Tanh(x *big.Float) *big.Float { return quo(Sinh(x), Cosh(x)) }

// Asinh returns the inverse hyperbolic sine of x.
func Asinh(x *big.Float) *big.Float {
	return odd(x, func(x *big.Float) *big.Float { return Log1p(add(x, quo(mul(x, x), add(one, Hypot(x, one))))) })
}

// Acosh returns the inverse hyperbolic cosine of x.
func Acosh(x *big.Float) *big.Float {
	if x.Cmp(one) < 0 {
		return nil
	}
	return Log(add(x, sqrt(sub(mul(x, x), one))))
}

// Atanh returns the inverse hyperbolic tangent of x.
func Atanh(x *big.Float) *big.Float {
	if abs(x).Cmp(one) > 0 {
		return nil
	}
	return scale(sub(Log1p(x), Log1p(neg(x))), -1)
}
