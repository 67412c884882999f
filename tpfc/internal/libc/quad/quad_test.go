package quad_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/quad"
)

type function = func(*big.Float) *big.Float

// Package math shares no code with ours, and checks the first 40 bits. That an inverse
// gives the argument back checks the rest of a long double's 113.
func TestFunctionsAgreeWithTheHostAndWithTheirInverses(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		ours, inverse function
		host          func(float64) float64
		low, high     float64
	}{
		"exp":    {quad.Exp, quad.Log, math.Exp, -50, 50},
		"expm1":  {quad.Expm1, quad.Log1p, math.Expm1, -1e-9, 1e-9},
		"exp2":   {quad.Exp2, quad.Log2, math.Exp2, -50, 50},
		"log10":  {quad.Log10, quad.Exp10, math.Log10, 2, 1e9},
		"sinh":   {quad.Sinh, quad.Asinh, math.Sinh, -20, 20},
		"cosh":   {quad.Cosh, quad.Acosh, math.Cosh, 1, 20},
		"tanh":   {quad.Tanh, quad.Atanh, math.Tanh, -1, 1},
		"sin":    {quad.Sin, quad.Asin, math.Sin, -1.4, 1.4},
		"cos":    {quad.Cos, quad.Acos, math.Cos, 0.2, 3},
		"tan":    {quad.Tan, quad.Atan, math.Tan, -1.5, 1.5},
		"cbrt":   {quad.Cbrt, nil, math.Cbrt, -1e6, 1e6},
		"erf":    {quad.Erf, nil, math.Erf, -4, 4},
		"erfc":   {quad.Erfc, nil, math.Erfc, -2, 20},
		"tgamma": {quad.Gamma, nil, math.Gamma, -5, 30},
	} {
		for range 20 {
			x := c.low + r.Float64()*(c.high-c.low)
			y := c.ours(exactly(x))
			if want := exactly(c.host(x)); !agree(y, want, 40) {
				t.Errorf("%s(%v) is %v, want %v", name, x, y, want)
			}
			if c.inverse != nil && !agree(c.inverse(y), exactly(x), 113) {
				t.Errorf("the inverse of %s(%v) is %.40g", name, x, c.inverse(y))
			}
		}
	}
}

func exactly(x float64) *big.Float { return big.NewFloat(x).SetPrec(256) }

// agree reports whether two numbers have the same first bits.
func agree(a, b *big.Float, bits int) bool {
	difference := new(big.Float).Sub(a, b)
	return difference.Sign() == 0 || difference.MantExp(nil) <= b.MantExp(nil)-bits
}
