package step

import (
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
)

// maxDrawn bounds a draw either side of zero, so that its width fits 64 bits.
const maxDrawn = 1 << 61

// A Draw is a number that is left to chance, from Low to High with both included.
type Draw struct {
	Low, High int64
	skewed    func(*rand.Rand) int64 // nil if all are equally likely
}

// From draws the number.
func (d Draw) From(r *rand.Rand) int64 {
	if d.skewed != nil {
		return d.skewed(r)
	}
	return d.Low + r.Int64N(d.High-d.Low+1)
}

// draw decides every number that a step or a template leaves to chance.
func (x *Exec) draw(d Draw) int64 {
	switch {
	case x.ECB != nil:
		return ecb.Internal(x.ECB).DrawBy(d.Low, d.High, d.From)
	case x.decide != nil:
		return x.decide(d)
	}
	return d.From(x.System.Kernel.Rand())
}

// drawing returns the expression of a draw, which is made now if its arguments are known.
func (r *reader) drawing(of Operand[Draw], known bool) expression {
	if !known {
		return expression{number: func(x *Exec) int64 { return x.draw(of(x)) }}
	}
	var d Draw
	r.Check(attempt(func() { d = of(new(Exec)) }))
	return expression{number: func(x *Exec) int64 { return x.draw(d) }, span: Range{d.Low, d.High}}
}

// uniform reads the rest of uniform(low,high).
func (r *reader) uniform() expression {
	r.expect("(")
	low := r.sum()
	r.expect(",")
	high := r.sum()
	r.expect(")")
	return r.drawing(func(x *Exec) Draw {
		d := Draw{Low: low.number(x), High: high.number(x)}
		if d.High < d.Low || d.Low < -maxDrawn || d.High >= maxDrawn {
			x.Failf("uniform(%d,%d) needs two whole numbers, the lower first", d.Low, d.High)
		}
		return d
	}, low.known && high.known)
}

// zipf reads the rest of zipf(n,s), which gives k from 0 to n-1 with a chance in
// proportion to 1/(k+1)^s; or of zipf(n,s,scatter), which shuffles those numbers.
func (r *reader) zipf() expression {
	r.expect("(")
	count := r.sum()
	r.expect(",")
	written, s := r.exponent()
	scattered := r.symbol(",") != ""
	if scattered && !r.keyword("scatter") {
		r.unexpected("the word scatter")
	}
	r.expect(")")
	return r.drawing(func(x *Exec) Draw {
		n := count.number(x)
		if n < 1 || n >= maxDrawn || !(s >= 0 && s <= 100) {
			x.Failf("zipf(%d,%.20s) needs a count of at least 1, and an exponent from 0 to 100", n, written)
		}
		z := newZipf(n, s)
		if !scattered {
			return Draw{High: n - 1, skewed: z.draw}
		}
		scatter := scattering(n)
		return Draw{High: n - 1, skewed: func(r *rand.Rand) int64 { return scatter(z.draw(r)) }}
	}, count.known)
}

// exponent takes a fraction, or a param that is one. Anything else is negative.
func (r *reader) exponent() (written string, s float64) {
	end := max(strings.IndexAny(r.rest, ",)"), 0)
	written, r.rest = r.paramText(strings.TrimSpace(r.rest[:end])), r.rest[end:]
	s, err := strconv.ParseFloat(written, 64)
	if err != nil {
		return written, -1
	}
	return written, s
}
