package libc

import (
	"math"
	"math/cmplx"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/precise"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// ofComplex makes the formula of a function that has a complex argument and a real result.
func ofComplex(f func(re, im float64) float64) formula {
	return func(c *mathCall) float64 {
		z := c.complex()
		c.sawNaN, c.sawInfinity = cmplx.IsNaN(z), cmplx.IsInf(z)
		return f(real(z), imag(z))
	}
}

// complexToComplex are worked in doubles, whatever their width.
var complexToComplex = map[string]func(complex128) complex128{
	"csqrt": cmplx.Sqrt, "cexp": cmplx.Exp, "clog": cmplx.Log,
	"csin": cmplx.Sin, "ccos": cmplx.Cos, "ctan": cmplx.Tan,
	"csinh": cmplx.Sinh, "ccosh": cmplx.Cosh, "ctanh": cmplx.Tanh,
	"casin": casin, "cacos": cacos, "catan": catan,
	"casinh": casinh, "cacosh": cacosh, "catanh": catanh,
}

// addComplexFunctions adds one form of each function of complex.h. A complex
// number of any width is passed by address, and so is one that is the result.
func addComplexFunctions(t table, suffix string, format bfp.Format) {
	size := uint64(format.Size())
	for i, name := range [...]string{"creal", "cimag"} {
		t[name+suffix] = func(p *process.Process) {
			p.Charge(mathCost)
			c := floatingCall(p, format)
			c.setResultBits(c.load(c.word() + uint64(i)*size))
		}
	}
	add := func(name string, f func(c *mathCall) (re, im bfp.Bits)) {
		t[name+suffix] = func(p *process.Process) {
			p.Charge(mathCost)
			c := &mathCall{p: p, format: format}
			result := c.word()
			re, im := f(c)
			p.Mem.Write(result, append(format.Bytes(re), format.Bytes(im)...))
		}
	}
	parts := func(z complex128) (re, im bfp.Bits) {
		return nearest(format, bfp.FromFloat64(real(z))), nearest(format, bfp.FromFloat64(imag(z)))
	}
	for name, f := range complexToComplex {
		add(name, func(c *mathCall) (re, im bfp.Bits) { return parts(f(c.complex())) })
	}
	add("cpow", func(c *mathCall) (re, im bfp.Bits) { return parts(cmplx.Pow(c.complex(), c.complex())) })
	add("conj", conj)
	add("cproj", cproj)
}

// complexBits takes a complex argument as it is.
func (c *mathCall) complexBits() (re, im bfp.Bits) {
	address := c.word()
	return c.load(address), c.load(address + uint64(c.format.Size()))
}

// complex takes a complex argument as doubles.
func (c *mathCall) complex() complex128 {
	re, im := c.complexBits()
	return complex(c.format.Decode(re).Float64(), c.format.Decode(im).Float64())
}

func conj(c *mathCall) (re, im bfp.Bits) {
	re, im = c.complexBits()
	im.Hi ^= bfp.Sign
	return re, im
}

func cproj(c *mathCall) (re, im bfp.Bits) {
	re, im = c.complexBits()
	if c.format.Decode(re).IsInf() || c.format.Decode(im).IsInf() {
		return nearest(c.format, bfp.Inf(false)), withSignOf(bfp.Bits{}, im)
	}
	return re, im
}

// The inverse functions follow Kahan's formulas, since Go's own do not take the
// side of a branch cut that the sign of a zero selects.

// roots returns the square roots of 1-z and 1+z.
func roots(z complex128) (minus, plus complex128) {
	return cmplx.Sqrt(complex(1-real(z), -imag(z))), cmplx.Sqrt(complex(1+real(z), imag(z)))
}

func casin(z complex128) complex128 {
	minus, plus := roots(z)
	return complex(precise.Atan2(real(z), real(minus*plus)), math.Asinh(imag(cmplx.Conj(minus)*plus)))
}

func cacos(z complex128) complex128 {
	minus, plus := roots(z)
	return complex(2*precise.Atan2(real(minus), real(plus)), math.Asinh(imag(cmplx.Conj(plus)*minus)))
}

func cacosh(z complex128) complex128 {
	w := cacos(z)
	return complex(math.Abs(imag(w)), math.Copysign(real(w), imag(z)))
}

func catanh(z complex128) complex128 {
	x, y := math.Abs(real(z)), imag(z)
	re := precise.Log1p(4*x/((1-x)*(1-x)+y*y)) / 4
	return complex(math.Copysign(re, real(z)), precise.Atan2(2*y, (1-x)*(1+x)-y*y)/2)
}

func casinh(z complex128) complex128 { return swapped(casin(swapped(z))) }

func catan(z complex128) complex128 { return swapped(catanh(swapped(z))) }

func swapped(z complex128) complex128 { return complex(imag(z), real(z)) }
