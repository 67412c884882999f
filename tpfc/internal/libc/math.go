package libc

import (
	"maps"
	"math"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/precise"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// A mathCall is a call of one of the three forms of a function, such as sin, sinf
// and sinl.
type mathCall struct {
	p      *process.Process
	format bfp.Format
	// words and floats count the arguments that have been taken. A long double is
	// passed by address, and so is one that is the result, before the arguments.
	words, floats int
	sawNaN        bool
	sawInfinity   bool
}

func (c *mathCall) word() uint64 {
	c.words++
	return c.p.Arg(c.words - 1)
}

// bits takes a floating-point argument as it is.
func (c *mathCall) bits() bfp.Bits {
	if c.format == bfp.Extended {
		return c.load(c.word())
	}
	c.floats++
	unused := 64 - 8*c.format.Size() // a float is in the high half of its register
	return bfp.Bits{Hi: math.Float64bits(c.p.Double(c.floats-1)) >> unused << unused}
}

// number takes a floating-point argument, and decodes it.
func (c *mathCall) number() bfp.Number { return c.format.Decode(c.bits()) }

// operand is number, for a function whose errno depends on its arguments.
func (c *mathCall) operand() bfp.Number { return c.note(c.number()) }

// note records an argument that is a NaN or an infinity.
func (c *mathCall) note(x bfp.Number) bfp.Number {
	c.sawNaN = c.sawNaN || x.IsNaN()
	c.sawInfinity = c.sawInfinity || x.IsInf()
	return x
}

func (c *mathCall) load(address uint64) bfp.Bits {
	return bfp.Load(snapshot(c.p, address, uint64(c.format.Size())))
}

func (c *mathCall) setResultBits(x bfp.Bits) {
	if c.format == bfp.Extended {
		c.p.Mem.Write(c.p.Arg(0), c.format.Bytes(x))
	} else {
		c.p.ReturnDouble(math.Float64frombits(x.Hi))
	}
}

// real takes a floating-point argument as a double.
func (c *mathCall) real() (x float64) {
	switch c.format {
	case bfp.Short:
		x = float64(c.p.Float(c.floats))
	case bfp.Long:
		x = c.p.Double(c.floats)
	default:
		wide := c.number()
		x = wide.Float64()
		if isOrdinary(wide) { // it must not pass for a zero or an infinity
			x = math.Copysign(min(max(math.Abs(x), math.SmallestNonzeroFloat64), math.MaxFloat64), x)
		}
	}
	c.floats++
	c.sawNaN = c.sawNaN || math.IsNaN(x)
	c.sawInfinity = c.sawInfinity || math.IsInf(x, 0)
	return x
}

// store puts a result at an address.
func (c *mathCall) store(address uint64, x bfp.Number) {
	c.p.Mem.Write(address, c.format.Bytes(nearest(c.format, x)))
}

// storeReal is store for a result in the host's doubles.
func (c *mathCall) storeReal(address uint64, x float64) {
	switch {
	case c.format == bfp.Extended || math.IsNaN(x):
		c.store(address, bfp.FromFloat64(x))
	case c.format == bfp.Short:
		c.p.Mem.Store(address, c.format.Size(), uint64(math.Float32bits(float32(x))))
	default:
		c.p.Mem.Store(address, c.format.Size(), math.Float64bits(x))
	}
}

// nearest rounds a result to a format.
func nearest(format bfp.Format, x bfp.Number) bfp.Bits {
	if x.IsNaN() { // hosts differ in the sign that they give one
		return format.NaN(false, 0)
	}
	return format.Encode(x, bfp.NearestEven)
}

// setResult sets the result, and errno if the arguments were out of the function's domain or range.
func (c *mathCall) setResult(x float64) {
	if c.format == bfp.Short {
		x = float64(float32(x))
	}
	if math.IsNaN(x) && !c.sawNaN {
		errDomain.set(c.p)
	} else if math.IsInf(x, 0) && !c.sawInfinity {
		errRange.set(c.p)
	}
	switch {
	case c.format == bfp.Extended || math.IsNaN(x):
		c.setResultBits(nearest(c.format, bfp.FromFloat64(x)))
	case c.format == bfp.Short:
		c.p.ReturnFloat(float32(x))
	default:
		c.p.ReturnDouble(x)
	}
}

// setRounded is setResult for a number of any precision. A long double is also out of range if it underflows.
func (c *mathCall) setRounded(x bfp.Number) {
	rounded, inRange := c.format.Nearest(x)
	if c.format != bfp.Extended || x.IsNaN() {
		c.setResult(c.format.Decode(rounded).Float64())
		return
	}
	checkRange(c.p, inRange && (c.sawInfinity || !x.IsInf()))
	c.setResultBits(rounded)
}

// A formula takes its arguments from a call, and works in the host's doubles.
type formula func(c *mathCall) float64

func unary(f func(float64) float64) formula {
	return func(c *mathCall) float64 { return f(c.real()) }
}

func binaryOf(f func(x, y float64) float64) formula {
	return func(c *mathCall) float64 { return f(c.real(), c.real()) }
}

// cheap are the functions that take an instruction or a few.
var cheap = map[string]formula{
	"fmin": binaryOf(fmin), "fmax": binaryOf(fmax),
	"nan": func(c *mathCall) float64 {
		c.sawNaN = true
		return math.NaN()
	},
}

var costly = map[string]formula{
	"exp": unary(precise.Exp), "exp2": unary(precise.Exp2), "exp10": unary(precise.Exp10), "expm1": unary(precise.Expm1),
	"log": unary(precise.Log), "log2": unary(precise.Log2), "log10": unary(precise.Log10), "log1p": unary(precise.Log1p),
	"pow": binaryOf(precise.Pow), "cbrt": unary(precise.Cbrt), "hypot": binaryOf(precise.Hypot),
	"sin": unary(precise.Sin), "cos": unary(precise.Cos), "tan": unary(precise.Tan),
	"asin": unary(precise.Asin), "acos": unary(precise.Acos), "atan": unary(precise.Atan), "atan2": binaryOf(precise.Atan2),
	"sinh": unary(precise.Sinh), "cosh": unary(precise.Cosh), "tanh": unary(precise.Tanh),
	"asinh": unary(math.Asinh), "acosh": unary(math.Acosh), "atanh": unary(math.Atanh),
	"erf": unary(math.Erf), "erfc": unary(math.Erfc), "tgamma": unary(math.Gamma), "lgamma": unary(lgamma),
	"fmod": binaryOf(math.Mod), "remainder": binaryOf(math.Remainder),
	"cabs": ofComplex(precise.Hypot), "carg": ofComplex(func(re, im float64) float64 { return precise.Atan2(im, re) }),
}

// plain are the functions whose result is not floating-point.
var plain = map[string]func(c *mathCall){
	"lround": toLong(bfp.NearestAway), "llround": toLong(bfp.NearestAway),
	"lrint": toLong(bfp.NearestEven), "llrint": toLong(bfp.NearestEven),
	"ilogb":  ilogb,
	"sincos": sincos, // which GCC makes of a sin and a cos
}

func mathH() table {
	t := table{
		// Rounding is always to the nearest.
		"fegetround": returning(0),
		"fesetround": func(p *process.Process) { p.ReturnBool(p.Int(0) != 0) },
	}
	for suffix, format := range map[string]bfp.Format{"f": bfp.Short, "": bfp.Long, "l": bfp.Extended} {
		for name, f := range cheap {
			t[name+suffix] = f.in(format, 0)
		}
		for name, f := range costly {
			t[name+suffix] = f.in(format, mathCost)
		}
		for name, f := range exact {
			t[name+suffix] = f.in(format, 0)
			if faster := onHost[name]; faster != nil && format != bfp.Extended {
				t[name+suffix] = faster.in(format, 0)
			}
		}
		t["remquo"+suffix] = exactFormula(remquo).in(format, mathCost)
		for name, f := range plain {
			t[name+suffix] = func(p *process.Process) { f(&mathCall{p: p, format: format}) }
		}
		addBitFunctions(t, suffix, format)
		addComplexFunctions(t, suffix, format)
	}
	maps.Copy(t, longDoubleH())
	return t
}

// in returns one of a formula's three functions.
func (f formula) in(format bfp.Format, cost int) process.Function {
	return func(p *process.Process) {
		p.Charge(cost)
		c := floatingCall(p, format)
		c.setResult(f(c))
	}
}

// floatingCall starts a call whose result is floating-point.
func floatingCall(p *process.Process, format bfp.Format) *mathCall {
	c := &mathCall{p: p, format: format}
	if format == bfp.Extended {
		c.words++
	}
	return c
}

func fmin(x, y float64) float64 {
	if x < y || math.IsNaN(y) {
		return x
	}
	return y
}

func fmax(x, y float64) float64 { return -fmin(-x, -y) }

func lgamma(x float64) float64 {
	if math.IsInf(x, 0) { // where Go keeps the sign
		return math.Inf(1)
	}
	value, _ := math.Lgamma(x)
	return value
}

// void sincos(double x, double *sin, double *cos)
func sincos(c *mathCall) {
	c.p.Charge(mathCost)
	x := c.real()
	c.storeReal(c.word(), precise.Sin(x))
	c.storeReal(c.word(), precise.Cos(x))
}
