package libc

import (
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// floatClasses has the results of fpclassify: FP_NAN, FP_INFINITE and so on.
var floatClasses = [...]int{bfp.QuietNaN: 0, bfp.SignalingNaN: 0, bfp.Infinity: 1, bfp.Zero: 2, bfp.Subnormal: 3, bfp.Normal: 4}

// addBitFunctions adds one form of each function that only looks at bits, or moves
// one. The macros of math.h call those with underscores when GCC optimizes for size.
func addBitFunctions(t table, suffix string, format bfp.Format) {
	for name, result := range map[string]func(x bfp.Number) int{
		"fpclassify": func(x bfp.Number) int { return floatClasses[x.Class()] },
		"isnan":      func(x bfp.Number) int { return truth(x.IsNaN()) },
		"finite":     func(x bfp.Number) int { return truth(!x.IsNaN() && !x.IsInf()) },
		"signbit":    func(x bfp.Number) int { return truth(x.Negative()) },
		"isinf":      func(x bfp.Number) int { return truth(x.IsInf()) * (1 - 2*truth(x.Negative())) },
	} {
		t[name+suffix+" __"+name+suffix] = func(p *process.Process) {
			c := mathCall{p: p, format: format}
			p.ReturnInt(result(c.number()))
		}
	}
	t["fabs"+suffix] = func(p *process.Process) {
		c := floatingCall(p, format)
		c.setResultBits(withSignOf(c.bits(), bfp.Bits{}))
	}
	t["copysign"+suffix] = func(p *process.Process) {
		c := floatingCall(p, format)
		c.setResultBits(withSignOf(c.bits(), c.bits()))
	}
}

func truth(b bool) int {
	if b {
		return 1
	}
	return 0
}

func withSignOf(x, signed bfp.Bits) bfp.Bits {
	x.Hi = x.Hi&^bfp.Sign | signed.Hi&bfp.Sign
	return x
}
