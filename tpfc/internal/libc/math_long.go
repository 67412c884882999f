package libc

import (
	"math"
	"math/big"
	"slices"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/quad"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// A longFormula returns a long double result before it is rounded. It is handed the
// long double operands, and takes any other arguments from the call.
type longFormula func(c *mathCall, x []bfp.Number) bfp.Number

// A longFunction is a formula, and the arguments that it can take.
type longFunction struct {
	formula    longFormula
	operands   func(c *mathCall) []bfp.Number
	infinities bool // the operands may be infinite, and not only finite
}

func takeOne(c *mathCall) []bfp.Number   { return []bfp.Number{c.number()} }
func takeTwo(c *mathCall) []bfp.Number   { return []bfp.Number{c.number(), c.number()} }
func takeThree(c *mathCall) []bfp.Number { return []bfp.Number{c.number(), c.number(), c.number()} }

func takeComplex(c *mathCall) []bfp.Number {
	re, im := c.complexBits()
	return []bfp.Number{c.format.Decode(re), c.format.Decode(im)}
}

func ofOne(f func(x *big.Float) *big.Float) longFormula {
	return func(_ *mathCall, x []bfp.Number) bfp.Number { return bfp.FromBig(f(x[0].Big())) }
}

func ofTwo(f func(x, y *big.Float) *big.Float) longFormula {
	return func(_ *mathCall, x []bfp.Number) bfp.Number { return bfp.FromBig(f(x[0].Big(), x[1].Big())) }
}

// longDoubleH has the functions of long double that have a real result, in its full range and precision.
func longDoubleH() table {
	functions := map[string]longFunction{
		"atan": {ofOne(quad.Atan), takeOne, true}, "atan2": {ofTwo(quad.Atan2), takeTwo, true}, "pow": {ofTwo(quad.Pow), takeTwo, true},
		"fmod": {remainderLong(bfp.TowardZero), takeTwo, true}, "remainder": {remainderLong(bfp.NearestEven), takeTwo, true},
		"remquo": {remquoLong, takeTwo, true}, "nextafter": {nextLong, takeTwo, true}, "nexttoward": {nextLong, takeTwo, true},
		"hypot": {ofTwo(quad.Hypot), takeTwo, false}, "fdim": {fdimLong, takeTwo, false}, "fma": {fmaLong, takeThree, false},
		"cabs": {ofTwo(quad.Hypot), takeComplex, false}, "carg": {ofTwo(cargLong), takeComplex, true},
	}
	for name, f := range map[string]longFormula{
		"trunc":     integral(bfp.TowardZero),
		"floor":     integral(bfp.TowardNegative),
		"ceil":      integral(bfp.TowardPositive),
		"round":     integral(bfp.NearestAway),
		"rint":      integral(bfp.NearestEven),
		"nearbyint": integral(bfp.NearestEven),
		"roundeven": integral(bfp.NearestEven),
		"sqrt":      sqrtLong,
		"frexp":     frexpLong,
		"ldexp":     ldexpLong,
		"scalbn":    ldexpLong,
		"scalbln":   scalblnLong,
		"modf":      modfLong,
	} {
		functions[name] = longFunction{f, takeOne, false}
	}
	for name, f := range map[string]func(*big.Float) *big.Float{
		"exp": quad.Exp, "exp2": quad.Exp2, "exp10": quad.Exp10, "expm1": quad.Expm1, "cbrt": quad.Cbrt,
		"log": quad.Log, "log2": quad.Log2, "log10": quad.Log10, "log1p": quad.Log1p, "logb": logbLong,
		"sin": quad.Sin, "cos": quad.Cos, "tan": quad.Tan, "asin": quad.Asin, "acos": quad.Acos,
		"sinh": quad.Sinh, "cosh": quad.Cosh, "tanh": quad.Tanh, "asinh": quad.Asinh, "acosh": quad.Acosh, "atanh": quad.Atanh,
		"erf": quad.Erf, "erfc": quad.Erfc, "tgamma": quad.Gamma, "lgamma": quad.Lgamma,
	} {
		functions[name] = longFunction{ofOne(f), takeOne, false}
	}
	t := table{
		"fminl": extreme(-1), "fmaxl": extreme(+1), "ilogbl": ilogbLong, "sincosl": sincosLong,
		"lroundl": longToLong(bfp.NearestAway), "llroundl": longToLong(bfp.NearestAway),
		"lrintl": longToLong(bfp.NearestEven), "llrintl": longToLong(bfp.NearestEven),
	}
	for name, f := range functions {
		inDoubles := cheap[name]
		if inDoubles == nil {
			inDoubles = costly[name]
		}
		t[name+"l"] = f.or(inDoubles.in(bfp.Extended, 0))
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
		infinite := slices.ContainsFunc(operands, bfp.Number.IsInf)
		if slices.ContainsFunc(operands, bfp.Number.IsNaN) || infinite && !f.infinities {
			inDoubles(p)
			return
		}
		result := f.formula(c, operands)
		if result.IsNaN() {
			c.setResult(math.NaN())
			return
		}
		rounded, inRange := c.format.Nearest(result)
		checkRange(p, inRange && (infinite || !result.IsInf()))
		c.setResultBits(rounded)
	}
}

func integral(mode bfp.Rounding) longFormula {
	return func(_ *mathCall, x []bfp.Number) bfp.Number { return x[0].Integral(mode) }
}

// longToLong makes lroundl or lrintl.
func longToLong(mode bfp.Rounding) process.Function {
	return func(p *process.Process) {
		c := &mathCall{p: p, format: bfp.Extended}
		n, _ := c.number().ToInteger(math.MinInt64, math.MaxInt64, mode) // the nearest that fits
		p.Return(n)
	}
}

func sqrtLong(_ *mathCall, x []bfp.Number) bfp.Number { return bfp.SquareRoot(x[0]) }

func fmaLong(_ *mathCall, x []bfp.Number) bfp.Number {
	return bfp.MultiplyAdd(x[0], x[1], x[2], bfp.NearestEven)
}

func subtract(x, y bfp.Number) bfp.Number { return bfp.Add(x, y.Negated(), bfp.NearestEven) }

func fdimLong(_ *mathCall, x []bfp.Number) bfp.Number {
	if difference := subtract(x[0], x[1]); !difference.Negative() {
		return difference
	}
	return bfp.FromFloat64(0)
}

func cargLong(re, im *big.Float) *big.Float { return quad.Atan2(im, re) }

// remainderLong makes fmodl or remainderl, which differ in how they round the quotient.
func remainderLong(mode bfp.Rounding) longFormula {
	return func(_ *mathCall, x []bfp.Number) bfp.Number {
		rest, _ := bfp.Remainder(x[0], x[1], mode)
		return rest
	}
}

func remquoLong(c *mathCall, x []bfp.Number) bfp.Number {
	rest, quotient := bfp.Remainder(x[0], x[1], bfp.NearestEven)
	c.p.Mem.Store(c.word(), intSize, uint64(quotient.Rem(quotient, big.NewInt(remquoModulus)).Int64()))
	return rest
}

// nextLong returns the long double next to x[0], on the side of x[1].
func nextLong(c *mathCall, x []bfp.Number) bfp.Number {
	from, step, mode := x[0], bfp.FromFloat64(1).Scaled(-beyondRange), bfp.TowardPositive
	switch from.Big().Cmp(x[1].Big()) {
	case 0:
		return x[1]
	case 1:
		step, mode = step.Negated(), bfp.TowardNegative
	}
	if from.IsInf() { // which no step would change
		from = bfp.Finite(from.Negative(), big.NewInt(1), beyondRange)
	}
	return c.format.Decode(c.format.Encode(bfp.Add(from, step, mode), mode))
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

func frexpLong(c *mathCall, x []bfp.Number) bfp.Number {
	exponent := x[0].Big().MantExp(nil)
	c.p.Mem.Store(c.word(), intSize, uint64(exponent))
	return x[0].Scaled(-exponent)
}

func ldexpLong(c *mathCall, x []bfp.Number) bfp.Number { return x[0].Scaled(c.intExponent()) }

func scalblnLong(c *mathCall, x []bfp.Number) bfp.Number { return x[0].Scaled(c.longExponent()) }

func modfLong(c *mathCall, x []bfp.Number) bfp.Number {
	c.storeNumber(c.word(), x[0].Integral(bfp.TowardZero))
	fraction, _ := bfp.Remainder(x[0], bfp.FromFloat64(1), bfp.TowardZero)
	return fraction
}

func logbLong(x *big.Float) *big.Float {
	if x.Sign() == 0 {
		return new(big.Float).SetInf(true)
	}
	return big.NewFloat(float64(x.MantExp(nil) - 1))
}

func ilogbLong(p *process.Process) {
	if x := (&mathCall{p: p, format: bfp.Extended}).number(); isOrdinary(x) {
		p.ReturnInt(x.Big().MantExp(nil) - 1)
	} else {
		ilogb(&mathCall{p: p, format: bfp.Extended})
	}
}

// isOrdinary reports whether x is finite and not zero.
func isOrdinary(x bfp.Number) bool { return x.Class() == bfp.Normal || x.Class() == bfp.Subnormal }

func sincosLong(p *process.Process) {
	c := &mathCall{p: p, format: bfp.Extended}
	x := c.number()
	if !isOrdinary(x) {
		sincos(&mathCall{p: p, format: bfp.Extended})
		return
	}
	p.Charge(mathCost)
	c.storeNumber(c.word(), bfp.FromBig(quad.Sin(x.Big())))
	c.storeNumber(c.word(), bfp.FromBig(quad.Cos(x.Big())))
}
