package quad

import "math/big"

// erfSeriesEnd is where erfc falls to about 2^-96, and 1 - erf has no more bits to spare.
var erfSeriesEnd = whole(8)

// Erf returns the error function of x.
func Erf(x *big.Float) *big.Float {
	return odd(x, func(x *big.Float) *big.Float {
		if x.Cmp(erfSeriesEnd) > 0 {
			return sub(one, Erfc(x))
		}
		square := mul(x, x)
		sum := series(x, func(term *big.Float, n int64) *big.Float { return quo(mul(term, scale(square, 1)), whole(2*n+1)) })
		return quo(mul(scale(sum, 1), Exp(neg(square))), sqrt(pi()))
	})
}

// Erfc returns 1 less the error function of x.
func Erfc(x *big.Float) *big.Float {
	if x.Cmp(erfSeriesEnd) <= 0 {
		return sub(one, Erf(x))
	}
	const depth = 100 // of Laplace's continued fraction
	fraction := x
	for n := int64(depth); n > 0; n-- {
		fraction = add(x, quo(scale(whole(n), -1), fraction))
	}
	return quo(Exp(neg(mul(x, x))), mul(fraction, sqrt(pi())))
}

// Gamma returns the gamma function of x.
func Gamma(x *big.Float) *big.Float {
	switch {
	case x.Sign() == 0:
		return infinity(x.Signbit())
	case x.Sign() > 0:
		return Exp(Lgamma(x))
	case x.IsInt():
		return nil
	}
	return negatedIf(Sin(mul(pi(), x)).Signbit(), Exp(Lgamma(x)))
}

// stirling has the coefficients of Stirling's series, as numerators and denominators.
var stirling = [][2]int64{{1, 12}, {-1, 360}, {1, 1260}, {-1, 1680}, {1, 1188}, {-691, 360360}, {1, 156}, {-3617, 122400},
	{43867, 244188}, {-174611, 125400}, {77683, 5796}, {-236364091, 1506960}, {657931, 300}, {-3392780147, 93960}}

// stirlingStart is where those give 230 bits, which is enough beside the zeros at 1 and 2.
var stirlingStart = whole(512)

// Lgamma returns the logarithm of the magnitude of the gamma function of x.
func Lgamma(x *big.Float) *big.Float {
	switch {
	case x.Sign() <= 0 && x.IsInt():
		return infinity(false)
	case x.Sign() < 0:
		return sub(Log(abs(quo(pi(), Sin(mul(pi(), x))))), Lgamma(sub(one, x)))
	case x.Cmp(one) == 0 || x.Cmp(two) == 0:
		return zero
	}
	product := one
	for ; x.Cmp(stirlingStart) < 0; x = add(x, one) {
		product = mul(product, x)
	}
	sum := add(sub(mul(sub(x, half), Log(x)), x), scale(Log(scale(pi(), 1)), -1))
	power := x
	for _, c := range stirling {
		sum, power = add(sum, quo(whole(c[0]), mul(whole(c[1]), power))), mul(power, mul(x, x))
	}
	return sub(sum, Log(product))
}
