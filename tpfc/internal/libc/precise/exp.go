package precise

import "math"

var (
	one  = widen(1)
	ln2  = wide{math.Ln2, math.Ln2 - 0x1.62e42fefa39efp-1}
	ln10 = wide{math.Ln10, math.Ln10 - 0x1.26bb1bbb55516p+1}
)

// maxExponent is an argument at which e^x is well beyond a double.
const maxExponent = 800

// reduce returns e^x as (1 + excess) × 2^k.
func reduce(x wide) (excess wide, k int) {
	whole := math.Round(x.hi / math.Ln2)
	rest := x.sub(ln2.mul(widen(whole)))
	return series(rest, 1, 1).mul(rest), int(whole)
}

// exp returns e^(x·factor).
func exp(x float64, factor wide) float64 {
	switch rough := x * factor.hi; {
	case rough > maxExponent:
		return math.Inf(1)
	case rough < -maxExponent:
		return 0
	case math.IsNaN(x):
		return x
	}
	excess, k := reduce(factor.mul(widen(x)))
	return math.Ldexp(excess.add(one).hi, k)
}

// expm1 returns e^x − 1, for an x of modest size.
func expm1(x float64) wide {
	excess, k := reduce(widen(x))
	scale := math.Ldexp(1, k)
	return excess.mul(widen(scale)).add(sum(scale, -1))
}

// log returns the logarithm of a positive x, by one step of Newton's method.
func log(x wide) wide {
	_, k := math.Frexp(x.hi * (math.Sqrt2 / 2))
	x = wide{math.Ldexp(x.hi, -k), math.Ldexp(x.lo, -k)}
	less := x.sub(one)
	guess := math.Log1p(less.hi)
	correction := x.mul(expm1(-guess)).add(less)
	return ln2.mul(widen(float64(k))).add(correction.add(widen(guess)))
}

func logarithm(x float64, ofBase wide) float64 {
	if x < 0 || !ordinary(x) {
		return math.Log(x)
	}
	return log(widen(x)).div(ofBase).hi
}

// Exp returns e^x.
func Exp(x float64) float64 { return exp(x, one) }

// Exp2 returns 2^x.
func Exp2(x float64) float64 { return exp(x, ln2) }

// Exp10 returns 10^x.
func Exp10(x float64) float64 { return exp(x, ln10) }

// Expm1 returns e^x − 1.
func Expm1(x float64) float64 {
	switch {
	case x == 0:
		return x
	case math.Abs(x) < 100:
		return expm1(x).hi
	}
	return Exp(x) - 1
}

// Log returns the natural logarithm.
func Log(x float64) float64 { return logarithm(x, one) }

// Log2 returns the binary logarithm.
func Log2(x float64) float64 { return logarithm(x, ln2) }

// Log10 returns the decimal logarithm.
func Log10(x float64) float64 { return logarithm(x, ln10) }

// Log1p returns the logarithm of 1 + x.
func Log1p(x float64) float64 {
	if x <= -1 || !ordinary(x) {
		return math.Log1p(x)
	}
	return log(sum(1, x)).hi
}

// Pow returns x^y.
func Pow(x, y float64) float64 {
	if !ordinary(x) || !ordinary(y) || x < 0 && y != math.Trunc(y) {
		return math.Pow(x, y)
	}
	power := exp(y, log(widen(math.Abs(x))))
	if x < 0 && math.Mod(y, 2) != 0 {
		return -power
	}
	return power
}

// Cbrt returns the cube root.
func Cbrt(x float64) float64 {
	if !ordinary(x) {
		return x
	}
	return math.Copysign(exp(1, log(widen(math.Abs(x))).div(widen(3))), x)
}

// Hypot returns the square root of x² + y².
func Hypot(x, y float64) float64 {
	if !ordinary(x) || !ordinary(y) {
		return math.Hypot(x, y)
	}
	x, y, k := normalize(x, y)
	return math.Ldexp(product(x, x).add(product(y, y)).sqrt().hi, k)
}

// normalize divides two numbers by 2^k, so that the larger is near 1.
func normalize(x, y float64) (_, _ float64, k int) {
	_, k = math.Frexp(max(math.Abs(x), math.Abs(y)))
	return math.Ldexp(x, -k), math.Ldexp(y, -k), k
}

// hyperbolic returns 2 sinh x and 2 cosh x, for x from 0 to oneSided.
func hyperbolic(x float64) (sinh, cosh wide) {
	up, down := expm1(x), expm1(-x)
	return up.sub(down), up.add(down).add(widen(2))
}

// oneSided is an argument at which e^−x is lost beside e^x.
const oneSided = 40

// halfExp returns e^x / 2, which may be finite when e^x is not.
func halfExp(x float64) float64 {
	excess, k := reduce(widen(min(x, maxExponent)))
	return math.Ldexp(excess.add(one).hi, k-1)
}

// Sinh returns the hyperbolic sine.
func Sinh(x float64) float64 {
	switch {
	case !ordinary(x):
		return x
	case math.Abs(x) > oneSided:
		return math.Copysign(halfExp(math.Abs(x)), x)
	}
	twice, _ := hyperbolic(math.Abs(x))
	return math.Copysign(twice.hi/2, x)
}

// Cosh returns the hyperbolic cosine.
func Cosh(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case math.Abs(x) > oneSided:
		return halfExp(math.Abs(x))
	}
	_, twice := hyperbolic(math.Abs(x))
	return twice.hi / 2
}

// Tanh returns the hyperbolic tangent.
func Tanh(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	sinh, cosh := hyperbolic(min(math.Abs(x), oneSided))
	return math.Copysign(sinh.div(cosh).hi, x)
}
