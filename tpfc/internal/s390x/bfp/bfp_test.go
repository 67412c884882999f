package bfp

import (
	"cmp"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func number(x float64) Number { return Long.Decode(Bits{Hi: math.Float64bits(x)}) }

// same compares bits, but takes any NaN for any other, since hosts choose among them differently.
func same(n Number, mode Rounding, want float64) bool {
	got := Long.Encode(n, mode).Hi
	return got == math.Float64bits(want) || math.IsNaN(want) && math.IsNaN(math.Float64frombits(got))
}

// operands returns the edges of the formats, halves, and random numbers, with both signs.
func operands() (all []float64) {
	some := []float64{0, 0.5, 1, 1.5, 2.5, 3, 0x1p-53, 1 + 0x1p-52, 1 + 0x1p-24, 0x1p-1022, 0x1p-150, 0x1p63, math.SmallestNonzeroFloat64,
		math.MaxFloat32, math.MaxFloat64, math.Inf(1), math.NaN()}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 10 {
		some = append(some, math.Float64frombits(rng.Uint64()), rng.NormFloat64())
	}
	for _, x := range some {
		all = append(all, x, -x)
	}
	return all
}

func TestNearestAgreesWithTheHost(t *testing.T) {
	for _, x := range operands() {
		for _, y := range operands() {
			a, b := number(x), number(y)
			for op, ok := range map[string]bool{
				"+":   same(Add(a, b, NearestEven), NearestEven, x+y),
				"-":   same(Add(a, b.Negated(), NearestEven), NearestEven, x-y),
				"*":   same(Multiply(a, b), NearestEven, x*y),
				"/":   same(Divide(a, b), NearestEven, x/y),
				"fma": same(MultiplyAdd(a, b, a, NearestEven), NearestEven, math.FMA(x, y, x)),
			} {
				if !ok {
					t.Errorf("%x %s %x is wrong", x, op, y)
				}
			}
			order, ok := Long.Compare(Bits{Hi: math.Float64bits(x)}, Bits{Hi: math.Float64bits(y)})
			if ok == (math.IsNaN(x) || math.IsNaN(y)) || ok && order != cmp.Compare(x, y) {
				t.Errorf("%x compares with %x as %d, %t", x, y, order, ok)
			}
		}
		for op, ok := range map[string]bool{
			"root":     same(SquareRoot(number(x)), NearestEven, math.Sqrt(x)),
			"short":    same(Short.Decode(Short.Encode(number(x), NearestEven)), NearestEven, float64(float32(x))),
			"extended": same(Extended.Decode(Extended.Encode(number(x), NearestEven)), NearestEven, x),
		} {
			if !ok {
				t.Errorf("%s of %x is wrong", op, x)
			}
		}
	}
}

func TestEachModeAgreesWithBigFloat(t *testing.T) {
	for mode, c := range map[Rounding]struct {
		big   big.RoundingMode
		whole func(float64) float64
	}{
		NearestEven: {big.ToNearestEven, math.RoundToEven}, NearestAway: {big.ToNearestAway, math.Round},
		TowardZero: {big.ToZero, math.Trunc}, TowardPositive: {big.ToPositiveInf, math.Ceil}, TowardNegative: {big.ToNegativeInf, math.Floor},
	} {
		for _, x := range operands() {
			whole := c.whole(x)
			v, ok := number(x).ToInteger(math.MinInt64, math.MaxInt64, mode)
			if !same(number(x).Integral(mode), mode, whole) || ok != (whole >= -0x1p63 && whole < 0x1p63) || ok && int64(v) != int64(whole) {
				t.Errorf("mode %d: %x is not rounded to %x, but to %d, %t", mode, x, whole, int64(v), ok)
			}
			if !(math.Abs(x) > 0x1p-500 && math.Abs(x) < 0x1p500) {
				continue // a big.Float neither overflows nor underflows
			}
			for _, y := range []float64{1, -1, 3, 0.1} {
				z := new(big.Float).SetPrec(53).SetMode(c.big)
				sum, _ := z.Add(big.NewFloat(x), big.NewFloat(y)).Float64()
				quotient, _ := z.Quo(big.NewFloat(x), big.NewFloat(y)).Float64()
				if !same(Add(number(x), number(y), mode), mode, sum) || !same(Divide(number(x), number(y)), mode, quotient) {
					t.Errorf("mode %d: the sum or the quotient of %x and %x is wrong", mode, x, y)
				}
			}
		}
	}
}

func TestOverflowAndRoundingToOdd(t *testing.T) {
	huge := Multiply(number(math.MaxFloat64), number(2))
	for i, c := range []struct {
		n    Number
		mode Rounding
		want float64
	}{
		{huge, TowardZero, math.MaxFloat64},
		{huge, ToOdd, math.MaxFloat64},
		{huge, TowardPositive, math.Inf(1)},
		{huge.Negated(), TowardPositive, -math.MaxFloat64},
		{huge.Negated(), TowardNegative, math.Inf(-1)},
		{FromInteger(1<<54+1, false), ToOdd, 1<<54 + 4},
		{FromInteger(1<<54+7, false), ToOdd, 1<<54 + 4},
		{FromInteger(math.MaxUint64, true), ToOdd, -1},
	} {
		if !same(c.n, c.mode, c.want) {
			t.Errorf("case %d is %#x, want %x", i, Long.Encode(c.n, c.mode).Hi, c.want)
		}
	}
}

// A signaling NaN goes before a quiet one, and otherwise the first operand before the second.
func TestChoiceOfNaN(t *testing.T) {
	const quiet, signaling = 0x7FF8 << 48, 0x7FF0 << 48
	for _, c := range [][3]uint64{
		{quiet | 1, quiet | 2, quiet | 1},
		{quiet | 1, signaling | 2, quiet | 2},
		{Sign | signaling | 1, signaling | 2, Sign | quiet | 1},
	} {
		if got := Long.Encode(Multiply(Long.Decode(Bits{Hi: c[0]}), Long.Decode(Bits{Hi: c[1]})), NearestEven).Hi; got != c[2] {
			t.Errorf("%#x × %#x = %#x, want %#x", c[0], c[1], got, c[2])
		}
	}
}

// Few bits are worked out beyond the longest format's, and all of those may be zero.
func TestInexactQuotientRoundsUpAndDownDifferently(t *testing.T) {
	for n := uint64(3); n < 200; n += 2 {
		if q := Divide(FromInteger(1, false), FromInteger(n, false)); Extended.Encode(q, TowardPositive) == Extended.Encode(q, TowardZero) {
			t.Errorf("1/%d is taken to be exact", n)
		}
	}
}
