package quad

import (
	"math/big"
	"sync"
)

var pi = sync.OnceValue(func() *big.Float { return PiTo(2 * precision) })

// widePi has the bits to reduce the largest long double.
var widePi = sync.OnceValue(func() *big.Float { return PiTo(1<<14 + 2*precision) })

// PiTo returns π to some bits, by the arithmetic-geometric mean.
func PiTo(bits uint) *big.Float {
	z := func() *big.Float { return new(big.Float).SetPrec(bits) }
	a, b, t := z().Set(one), z().Sqrt(half), z().SetFloat64(0.25)
	for n := 0; 1<<n < bits; n++ { // each round doubles the bits that are right
		mean := z().Mul(z().Add(a, b), half)
		step := z().Sub(a, mean)
		t.Sub(t, step.SetMantExp(step.Mul(step, step), n))
		a, b = mean, z().Sqrt(z().Mul(a, b))
	}
	return z().Quo(z().Mul(a, a), t)
}

// sinTurned returns the sine of x plus some right angles.
func sinTurned(x *big.Float, turns int64) *big.Float {
	straight := pi()
	if x.MantExp(nil) > precision/2 {
		straight = widePi()
	}
	right := new(big.Float).SetMantExp(straight, -1)
	n := nearest(new(big.Float).Quo(x, right))
	r := x
	if n.Sign() != 0 {
		r = sub(x, new(big.Float).Mul(new(big.Float).SetInt(n), right))
	}
	n.Add(n, big.NewInt(turns))
	first, power, square := r, int64(1), neg(mul(r, r))
	if n.Bit(0) == 1 { // a cosine
		first, power = one, 0
	}
	return negatedIf(n.Bit(1) == 1, series(first, func(term *big.Float, i int64) *big.Float {
		return quo(mul(term, square), whole((2*i+power-1)*(2*i+power)))
	}))
}

// Sin returns the sine of x.
func Sin(x *big.Float) *big.Float { return sinTurned(x, 0) }

// Cos returns the cosine of x.
func Cos(x *big.Float) *big.Float { return sinTurned(x, 1) }

// Tan returns the tangent of x.
func Tan(x *big.Float) *big.Float { return quo(Sin(x), Cos(x)) }

// Atan returns the inverse tangent of x, which may be infinite.
func Atan(x *big.Float) *big.Float {
	if x.IsInf() {
		return negatedIf(x.Signbit(), scale(pi(), -1))
	}
	const halvings = 3 // of the angle, so that the series is short
	for range halvings {
		x = quo(x, add(one, Hypot(x, one)))
	}
	return scale(oddPowers(x, neg(mul(x, x))), halvings)
}

// Atan2 returns the angle of the point (x, y). Either may be infinite.
func Atan2(y, x *big.Float) *big.Float {
	angle := zero
	switch {
	case x.IsInf() && y.IsInf():
		angle = Atan(one)
	case y.Sign() != 0:
		angle = Atan(abs(quo(y, x)))
	}
	if x.Signbit() {
		angle = sub(pi(), angle)
	}
	return negatedIf(y.Signbit(), angle)
}

// Asin returns the inverse sine of x.
func Asin(x *big.Float) *big.Float {
	if abs(x).Cmp(one) > 0 {
		return nil
	}
	return Atan2(x, sqrt(sub(one, mul(x, x))))
}

// Acos returns the inverse cosine of x.
func Acos(x *big.Float) *big.Float {
	if abs(x).Cmp(one) > 0 {
		return nil
	}
	return Atan2(sqrt(sub(one, mul(x, x))), x)
}
