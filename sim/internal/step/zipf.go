package step

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// A zipf draws by rejection-inversion (Hörmann and Derflinger, 1996). The one
// in math/rand takes only exponents above 1, and those near or below 1 are the
// usual ones for record access.
type zipf struct{ n, s, low, high float64 }

func newZipf(n int64, s float64) zipf {
	z := zipf{n: float64(n), s: s}
	z.low, z.high = z.integral(1.5)-1, z.integral(z.n+0.5)
	return z
}

// integral is that of x^-s, from 1.
func (z zipf) integral(x float64) float64 {
	if z.s == 1 {
		return math.Log(x)
	}
	return math.Expm1((1-z.s)*math.Log(x)) / (1 - z.s)
}

func (z zipf) inverse(area float64) float64 {
	if z.s == 1 {
		return math.Exp(area)
	}
	return math.Exp(math.Log1p(max(area*(1-z.s), -1)) / (1 - z.s))
}

func (z zipf) draw(r *rand.Rand) int64 {
	for {
		area := z.low + r.Float64()*(z.high-z.low)
		k := min(max(math.Round(z.inverse(area)), 1), z.n)
		if k == 1 || area >= z.integral(k+0.5)-math.Pow(k, -z.s) {
			return int64(k) - 1
		}
	}
}

// scattering returns a fixed shuffle of 0 to n-1. It steps by the golden section of
// n, which keeps the first few results, the hot keys, far from one another.
func scattering(n int64) func(k int64) int64 {
	stride := uint64(float64(n) / math.Phi)
	for gcd(stride, uint64(n)) != 1 {
		stride++
	}
	return func(k int64) int64 {
		high, low := bits.Mul64(uint64(k+1), stride)
		return int64(bits.Rem64(high, low, uint64(n)))
	}
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
