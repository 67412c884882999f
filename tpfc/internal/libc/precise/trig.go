package precise

import (
	"math"
	"math/big"
	"sync"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/quad"
)

// reductionBits is enough to find where in the circle the largest double falls.
const reductionBits = 1300

// halfPi returns π/2 to reductionBits.
var halfPi = sync.OnceValue(func() *big.Float { return new(big.Float).SetMantExp(quad.PiTo(reductionBits+64), -1) })

// quarters returns x as n × π/2 + rest, with n modulo 4.
func quarters(x float64) (n int, rest wide) {
	if math.Abs(x) < 1<<30 {
		const first, second = 0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54
		whole := math.Round(x * (2 / math.Pi))
		rest = widen(x).sub(product(whole, first)).sub(product(whole, second)).sub(product(whole, math.Pi/2-first-second))
		return int(whole) & 3, rest
	}
	turns := new(big.Float).Quo(big.NewFloat(x), halfPi())
	whole, _ := new(big.Float).Add(turns, big.NewFloat(math.Copysign(0.5, x))).Int(nil)
	turns.Mul(turns.Sub(turns, new(big.Float).SetInt(whole)), halfPi())
	rest.hi, _ = turns.Float64()
	rest.lo, _ = turns.Sub(turns, big.NewFloat(rest.hi)).Float64()
	return int(whole.Bit(1)<<1 | whole.Bit(0)), rest
}

func sincos(x float64) (sin, cos wide) {
	n, rest := quarters(x)
	square := rest.mul(rest).neg()
	sin, cos = series(square, 1, 2).mul(rest), series(square, 0, 2)
	for range n {
		sin, cos = cos, sin.neg()
	}
	return sin, cos
}

// Sin returns the sine.
func Sin(x float64) float64 {
	if !ordinary(x) {
		return math.Sin(x)
	}
	sin, _ := sincos(x)
	return sin.hi
}

// Cos returns the cosine.
func Cos(x float64) float64 {
	if !ordinary(x) {
		return math.Cos(x)
	}
	_, cos := sincos(x)
	return cos.hi
}

// Tan returns the tangent.
func Tan(x float64) float64 {
	if !ordinary(x) {
		return math.Tan(x)
	}
	sin, cos := sincos(x)
	return sin.div(cos).hi
}

// angle returns the angle of the point (x, y), by one step of Newton's method.
func angle(y, x wide) float64 {
	guess := math.Atan2(y.hi, x.hi)
	if !ordinary(guess) {
		return guess
	}
	sin, cos := sincos(guess)
	return guess + y.mul(cos).sub(x.mul(sin)).hi/x.mul(cos).add(y.mul(sin)).hi
}

// Atan2 returns the angle of the point (x, y).
func Atan2(y, x float64) float64 {
	if !ordinary(x) || !ordinary(y) {
		return math.Atan2(y, x)
	}
	x, y, _ = normalize(x, y)
	return angle(widen(y), widen(x))
}

// Atan returns the inverse tangent.
func Atan(x float64) float64 { return Atan2(x, 1) }

// otherSide returns the square root of 1 − x².
func otherSide(x float64) wide { return sum(1, -x).mul(sum(1, x)).sqrt() }

// Asin returns the inverse sine.
func Asin(x float64) float64 { return angle(widen(x), otherSide(x)) }

// Acos returns the inverse cosine.
func Acos(x float64) float64 { return angle(otherSide(x), widen(x)) }
