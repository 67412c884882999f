// Package precise has the exponential and circular functions of math.h, worked
// to about 100 bits and then rounded.
//
// Package math would not do. Its results differ from one processor to another,
// and are off by enough to matter: math.Log10(1000) is less than 3.
package precise

import "math"

// A wide number is the sum of two doubles, of which hi is the nearest to it.
//
// Each product is an FMA or is converted, so that no compiler can fuse it differently.
type wide struct{ hi, lo float64 }

func widen(x float64) wide { return wide{hi: x} }

// sum returns a + b exactly.
func sum(a, b float64) wide {
	hi := a + b
	part := hi - a
	return wide{hi, (a - (hi - part)) + (b - part)}
}

// product returns a × b exactly.
func product(a, b float64) wide {
	hi := float64(a * b)
	return wide{hi, math.FMA(a, b, -hi)}
}

func (x wide) neg() wide { return wide{-x.hi, -x.lo} }

func (x wide) add(y wide) wide {
	hi, lo := sum(x.hi, y.hi), sum(x.lo, y.lo)
	z := sum(hi.hi, hi.lo+lo.hi)
	return sum(z.hi, z.lo+lo.lo)
}

func (x wide) sub(y wide) wide { return x.add(y.neg()) }

func (x wide) mul(y wide) wide {
	z := product(x.hi, y.hi)
	return sum(z.hi, math.FMA(x.hi, y.lo, math.FMA(x.lo, y.hi, z.lo)))
}

func (x wide) div(y wide) wide {
	first := x.hi / y.hi
	return sum(first, x.sub(y.mul(widen(first))).hi/y.hi)
}

func (x wide) sqrt() wide {
	if x.hi == 0 {
		return x
	}
	root := math.Sqrt(x.hi)
	return sum(root, x.sub(product(root, root)).hi/(root+root))
}

// inverseFactorials has 1/n!, for as long as that matters to an argument below 1.
var inverseFactorials = func() (terms [28]wide) {
	terms[0] = widen(1)
	for n := 1; n < len(terms); n++ {
		terms[n] = terms[n-1].div(widen(float64(n)))
	}
	return terms
}()

// series returns 1/first! + x/(first+step)! + x²/(first+2·step)! and so on.
func series(x wide, first, step int) (total wide) {
	last := len(inverseFactorials) - 1
	for n := last - (last-first)%step; n >= first; n -= step {
		total = total.mul(x).add(inverseFactorials[n])
	}
	return total
}

// ordinary reports whether x is finite and not zero. For the others, package math is exact.
func ordinary(x float64) bool { return x != 0 && math.Abs(x) <= math.MaxFloat64 }
