package libc

import (
	"math"
	"math/big"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/number"
	"github.com/tpfsim/tpfsim/tpfc/internal/libc/quad"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// A longFormula gives the whole of a long double result, from its first argument. It
// takes any others from the call, and gives nil for a NaN.
type longFormula func(c *mathCall, x *big.Float) *big.Float

// A longFunction is a formula, and the arguments that it can take.
type longFunction struct {
	formula    longFormula
	operands   int  // how many long doubles come first
	infinities bool // they may be infinite, and not only finite
}

func ofOne(f func(x *big.Float) *big.Float) longFormula {
	return func(_ *mathCall, x *big.Float) *big.Float { return f(x) }
}

func ofTwo(f func(x, y *big.Float) *big.Float) longFormula {
	return func(c *mathCall, x *big.Float) *big.Float { return f(x, c.exact().Big()) }
}

// longDoubleH has the real functions of long double, in its full range and precision.
func longDoubleH() table {
	functions := map[string]longFunction{
		"atan": {ofOne(quad.Atan), 1, true}, "atan2": {ofTwo(quad.Atan2), 2, true}, "pow": {ofTwo(quad.Pow), 2, true},
		"fmod": {ofTwo(fmodLong), 2, true}, "remainder": {ofTwo(remainderLong), 2, true}, "remquo": {remquoLong, 2, true},
		"nextafter": {ofTwo(nextLong), 2, true}, "nexttoward": {ofTwo(nextLong), 2, true},
		"hypot": {ofTwo(quad.Hypot), 2, false}, "fdim": {ofTwo(fdimLong), 2, false}, "fma": {fmaLong, 3, false},
	}
	for name, f := range map[string]longFormula{
		"trunc":     rounded(func(_ *big.Int, _ int, _ bool) bool { return false }),
		"floor":     rounded(func(_ *big.Int, _ int, negative bool) bool { return negative }),
		"ceil":      rounded(func(_ *big.Int, _ int, negative bool) bool { return !negative }),
		"round":     rounded(halfAway),
		"rint":      rounded(toEven),
		"nearbyint": rounded(toEven),
		"roundeven": rounded(toEven),
		"sqrt":      sqrtLong,
		"frexp":     frexpLong,
		"ldexp":     ldexpLong,
		"scalbn":    ldexpLong,
		"scalbln":   scalblnLong,
		"modf":      modfLong,
	} {
		functions[name] = longFunction{f, 1, false}
	}
	for name, f := range map[string]func(*big.Float) *big.Float{
		"exp": quad.Exp, "exp2": quad.Exp2, "exp10": quad.Exp10, "expm1": quad.Expm1, "cbrt": quad.Cbrt,
		"log": quad.Log, "log2": quad.Log2, "log10": quad.Log10, "log1p": quad.Log1p, "logb": logbLong,
		"sin": quad.Sin, "cos": quad.Cos, "tan": quad.Tan, "asin": quad.Asin, "acos": quad.Acos,
		"sinh": quad.Sinh, "cosh": quad.Cosh, "tanh": quad.Tanh, "asinh": quad.Asinh, "acosh": quad.Acosh, "atanh": quad.Atanh,
		"erf": quad.Erf, "erfc": quad.Erfc, "tgamma": quad.Gamma, "lgamma": quad.Lgamma,
	} {
		functions[name] = longFunction{ofOne(f), 1, false}
	}
	t := table{
		"fminl": extreme(-1), "fmaxl": extreme(+1), "ilogbl": ilogbLong, "sincosl": sincosLong,
		"lroundl": longToLong(halfAway), "llroundl": longToLong(halfAway), "lrintl": longToLong(toEven), "llrintl": longToLong(toEven),
	}
	for name, f := range functions {
		inDoubles := cheap[name]
		if inDoubles == nil {
			inDoubles = costly[name]
		}
		t[name+"l"] = f.or(inDoubles.in(number.Quad, 0))
	}
	return t
}

// or leaves the arguments that the formula cannot take to the function of doubles,
// whose results for them are exact.
func (f longFunction) or(inDoubles process.Function) process.Function {
	return func(p *process.Process) {
		p.Charge(mathCost)
		operands, finite := floatingCall(p, number.Quad), true
		for range f.operands {
			x := operands.exact()
			if x.IsNaN() || !x.Finite() && !f.infinities {
				inDoubles(p)
				return
			}
			finite = finite && x.Finite()
		}
		c := floatingCall(p, number.Quad)
		result := f.formula(c, c.exact().Big())
		if result == nil {
			c.give(math.NaN())
			return
		}
		x, inRange := number.Quad.FromBig(result)
		checkRange(p, inRange && (x.Finite() || !finite))
		c.giveExact(x)
	}
}

// withSignOf gives a whole number the sign of x, even if it is zero.
func withSignOf(x, magnitude *big.Float) *big.Float {
	if magnitude.Signbit() != x.Signbit() {
		magnitude.Neg(magnitude)
	}
	return magnitude
}

// split gives the whole part of x, and the rest.
func split(x *big.Float) (whole *big.Int, fraction *big.Float) {
	whole, _ = x.Int(nil)
	return whole, new(big.Float).Sub(x, new(big.Float).SetInt(whole))
}

// rounded makes a function that rounds to a whole number. away says whether to go
// away from zero, given the whole part and how the rest compares with a half.
func rounded(away func(whole *big.Int, half int, negative bool) bool) longFormula {
	return func(_ *mathCall, x *big.Float) *big.Float {
		whole, fraction := split(new(big.Float).Abs(x))
		if fraction.Sign() != 0 && away(whole, fraction.Cmp(big.NewFloat(0.5)), x.Signbit()) {
			whole.Add(whole, big.NewInt(1))
		}
		return withSignOf(x, new(big.Float).SetInt(whole))
	}
}

func halfAway(_ *big.Int, half int, _ bool) bool { return half >= 0 }

func toEven(whole *big.Int, half int, _ bool) bool { return half > 0 || half == 0 && whole.Bit(0) == 1 }

func sqrtLong(c *mathCall, x *big.Float) *big.Float {
	if x.Sign() < 0 {
		return nil
	}
	// With over twice the bits, rounding again cannot go wrong.
	return new(big.Float).SetPrec(uint(2*c.format.FractionBits() + 8)).Sqrt(x)
}

// extreme makes fminl or fmaxl.
func extreme(order int) process.Function {
	return func(p *process.Process) {
		c := floatingCall(p, number.Quad)
		x, y := c.exact(), c.exact()
		if x.IsNaN() || !y.IsNaN() && y.Big().Cmp(x.Big()) == order {
			x = y
		}
		c.giveExact(x)
	}
}

func frexpLong(c *mathCall, x *big.Float) *big.Float {
	c.p.Mem.Store(c.word(), intSize, uint64(x.MantExp(x)))
	return x
}

func ldexpLong(c *mathCall, x *big.Float) *big.Float { return x.SetMantExp(x, c.intExponent()) }

func scalblnLong(c *mathCall, x *big.Float) *big.Float { return x.SetMantExp(x, c.longExponent()) }

func modfLong(c *mathCall, x *big.Float) *big.Float {
	whole, fraction := split(x)
	stored, _ := c.format.FromBig(withSignOf(x, new(big.Float).SetInt(whole)))
	c.p.Mem.Write(c.word(), stored)
	return withSignOf(x, fraction)
}

// longToLong makes lroundl or lrintl.
func longToLong(away func(whole *big.Int, half int, negative bool) bool) process.Function {
	return func(p *process.Process) {
		c, n := &mathCall{p: p, format: number.Quad}, int64(math.MinInt64)
		if x := c.exact(); x.Finite() {
			n, _ = rounded(away)(c, x.Big()).Int64() // the nearest that fits
		} else if !x.IsNaN() {
			n, _ = x.Big().Int64()
		}
		p.Return(uint64(n))
	}
}

func logbLong(x *big.Float) *big.Float {
	if x.Sign() == 0 {
		return new(big.Float).SetInf(true)
	}
	return big.NewFloat(float64(x.MantExp(nil) - 1))
}

func ilogbLong(p *process.Process) {
	if x := (&mathCall{p: p, format: number.Quad}).exact(); x.Finite() && x.Big().Sign() != 0 {
		p.ReturnInt(x.Big().MantExp(nil) - 1)
	} else {
		ilogb(&mathCall{p: p, format: number.Quad})
	}
}

func sincosLong(p *process.Process) {
	c := &mathCall{p: p, format: number.Quad}
	x := c.exact()
	if !x.Finite() {
		sincos(&mathCall{p: p, format: number.Quad})
		return
	}
	p.Charge(mathCost)
	for _, value := range [...]*big.Float{quad.Sin(x.Big()), quad.Cos(x.Big())} {
		stored, _ := number.Quad.FromBig(value)
		p.Mem.Write(c.word(), stored)
	}
}
