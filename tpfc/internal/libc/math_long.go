package libc

import (
	"math/big"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/quad"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// A longFunction works out a long double result in big floats, with nil for a NaN.
type longFunction struct {
	operands   func(c *mathCall) []bfp.Number
	formula    func(x []bfp.Number) *big.Float
	infinities bool // the operands may be infinite, and not only finite
}

func takeOne(c *mathCall) []bfp.Number { return []bfp.Number{c.operand()} }
func takeTwo(c *mathCall) []bfp.Number { return []bfp.Number{c.operand(), c.operand()} }

func takeComplex(c *mathCall) []bfp.Number {
	re, im := c.complexBits()
	return []bfp.Number{c.note(c.format.Decode(re)), c.note(c.format.Decode(im))}
}

func ofOne(f func(x *big.Float) *big.Float) func([]bfp.Number) *big.Float {
	return func(x []bfp.Number) *big.Float { return f(x[0].Big()) }
}

func ofTwo(f func(x, y *big.Float) *big.Float) func([]bfp.Number) *big.Float {
	return func(x []bfp.Number) *big.Float { return f(x[0].Big(), x[1].Big()) }
}

// longDoubleH replaces the long double forms of the formulas with ones of full range and precision.
func longDoubleH() table {
	functions := map[string]longFunction{
		"atan":  {takeOne, ofOne(quad.Atan), true},
		"atan2": {takeTwo, ofTwo(quad.Atan2), true},
		"pow":   {takeTwo, ofTwo(quad.Pow), true},
		"hypot": {takeTwo, ofTwo(quad.Hypot), false},
		"cabs":  {takeComplex, ofTwo(quad.Hypot), false},
		"carg":  {takeComplex, ofTwo(cargLong), true},
	}
	for name, f := range map[string]func(*big.Float) *big.Float{
		"exp": quad.Exp, "exp2": quad.Exp2, "exp10": quad.Exp10, "expm1": quad.Expm1, "cbrt": quad.Cbrt,
		"log": quad.Log, "log2": quad.Log2, "log10": quad.Log10, "log1p": quad.Log1p,
		"sin": quad.Sin, "cos": quad.Cos, "tan": quad.Tan, "asin": quad.Asin, "acos": quad.Acos,
		"sinh": quad.Sinh, "cosh": quad.Cosh, "tanh": quad.Tanh, "asinh": quad.Asinh, "acosh": quad.Acosh, "atanh": quad.Atanh,
		"erf": quad.Erf, "erfc": quad.Erfc, "tgamma": quad.Gamma, "lgamma": quad.Lgamma,
	} {
		functions[name] = longFunction{takeOne, ofOne(f), false}
	}
	t := table{
		"fminl":      extreme(-1),
		"fmaxl":      extreme(+1),
		"fmodl":      remainder(bfp.TowardZero).in(bfp.Extended, mathCost),
		"remainderl": remainder(bfp.NearestEven).in(bfp.Extended, mathCost),
		"sincosl":    sincosLong,
	}
	for name, f := range functions {
		t[name+"l"] = f.or(costly[name].in(bfp.Extended, 0))
	}
	return t
}

// or leaves the arguments that the formula cannot take to the function of doubles,
// whose results for them are exact.
func (f longFunction) or(inDoubles process.Function) process.Function {
	return func(p *process.Process) {
		p.Charge(mathCost)
		c := floatingCall(p, bfp.Extended)
		operands := f.operands(c)
		if c.sawNaN || c.sawInfinity && !f.infinities {
			inDoubles(p)
			return
		}
		c.setRounded(bfp.FromBig(f.formula(operands)))
	}
}

func cargLong(re, im *big.Float) *big.Float { return quad.Atan2(im, re) }

// remainder makes fmodl or remainderl, which differ in how they round the quotient.
func remainder(mode bfp.Rounding) exactFormula {
	return func(c *mathCall) bfp.Number {
		rest, _ := bfp.Remainder(c.operand(), c.operand(), mode)
		return rest
	}
}

// extreme makes fminl or fmaxl.
func extreme(want int) process.Function {
	return func(p *process.Process) {
		c := floatingCall(p, bfp.Extended)
		x, y := c.bits(), c.bits()
		if order, _ := c.format.Compare(y, x); order == want || c.format.Decode(x).IsNaN() {
			x = y
		}
		c.setResultBits(x)
	}
}

func sincosLong(p *process.Process) {
	c := &mathCall{p: p, format: bfp.Extended}
	x := c.number()
	if !isOrdinary(x) {
		sincos(&mathCall{p: p, format: bfp.Extended})
		return
	}
	p.Charge(mathCost)
	c.store(c.word(), bfp.FromBig(quad.Sin(x.Big())))
	c.store(c.word(), bfp.FromBig(quad.Cos(x.Big())))
}
