package libc

import (
	"math"

	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// onHost has the common functions of [exact] again, for floats and doubles. The host's
// arithmetic returns the same bits for these, and is many times faster.
var onHost = map[string]formula{
	"trunc": unary(math.Trunc), "floor": unary(math.Floor), "ceil": unary(math.Ceil), "round": unary(math.Round),
	"rint": unary(math.RoundToEven), "nearbyint": unary(math.RoundToEven), "roundeven": unary(math.RoundToEven),
	"sqrt": unary(math.Sqrt), "logb": unary(math.Logb),
	"frexp": frexpOnHost, "modf": modfOnHost, "ldexp": ldexpOnHost, "scalbn": ldexpOnHost, "nextafter": nextafterOnHost,
}

func frexpOnHost(c *mathCall) float64 {
	fraction, exponent := math.Frexp(c.real())
	c.p.Mem.Store(c.word(), intSize, uint64(exponent))
	return fraction
}

func modfOnHost(c *mathCall) float64 {
	x := c.real()
	c.storeReal(c.word(), math.Trunc(x))
	if math.IsInf(x, 0) {
		return math.Copysign(0, x)
	}
	return math.Copysign(x-math.Trunc(x), x)
}

func ldexpOnHost(c *mathCall) float64 { return math.Ldexp(c.real(), int(int32(c.word()))) }

func nextafterOnHost(c *mathCall) float64 {
	switch x, toward := c.real(), c.real(); {
	case x == toward: // which may be the other zero
		return toward
	case c.format == bfp.Short:
		return float64(math.Nextafter32(float32(x), float32(toward)))
	default:
		return math.Nextafter(x, toward)
	}
}
