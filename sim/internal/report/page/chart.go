package page

import (
	"fmt"
	"math"
)

// A shade is a colour, as 0xRRGGBB. Those here match the style sheet's.
type shade uint32

const (
	blue   shade = 0x2563C9
	orange shade = 0xD9730D
	green  shade = 0x1D8657
	violet shade = 0x7A55C7
	red    shade = 0xC62F3E
	grey   shade = 0x9AA5B5
	soft   shade = 0x5D6878
)

// CSS returns the colour for a style attribute.
func (s shade) CSS() string { return fmt.Sprintf("#%06x", uint32(s)) }

// A Chart is curves over one axis.
type Chart struct {
	Title, Note string
	Curves      []curve

	height     float64
	xLabel     string
	xFrom, xTo float64
	xTicks     []tick // nil for round numbers
	mayBeLog   bool   // if the values span orders of magnitude
	marks      []mark // upright, at places on the x axis
	limits     []mark // level, at values
	band       *band
}

// A curve is a line, which breaks where a value is NaN.
type curve struct {
	Name  string
	Shade shade

	points []point
	dotted bool // each point is a dot with an error bar
}

type point struct{ x, y, margin float64 }

// A mark is a labelled, dashed line.
type mark struct {
	at    float64
	label string
	shade shade
}

// A band is a shaded stretch of the x axis.
type band struct{ from, to float64 }

// An axis places values between two pixels.
type axis struct {
	low, high  float64
	log        bool
	ticks      []tick
	start, end float64
}

func (a axis) place(value float64) float64 {
	share := (value - a.low) / (a.high - a.low)
	if a.log {
		share = math.Log(max(value, a.low)/a.low) / math.Log(a.high/a.low)
	}
	return a.start + min(max(share, 0), 1)*(a.end-a.start)
}

func (c Chart) xAxis() axis {
	a := axis{low: c.xFrom, high: c.xTo, ticks: c.xTicks}
	if a.high <= a.low {
		a.high = a.low + 1
	}
	if a.ticks == nil {
		a.ticks = roundTicks(a.low, a.high)
	}
	return a
}

func (c Chart) yAxis() axis {
	low, high := math.Inf(1), 0.0
	for _, one := range c.Curves {
		for _, p := range one.points {
			if !math.IsNaN(p.y) {
				low, high = min(low, p.y), max(high, p.y+p.margin)
			}
		}
	}
	for _, limit := range c.limits {
		low, high = min(low, limit.at), max(high, limit.at)
	}
	widest := 50.0 // that a plain scale can show
	if len(c.limits) > 0 {
		widest = 10 // or what is just under a limit looks the same as what is just over
	}
	if c.mayBeLog && low > 0 && high > widest*low {
		low, high = math.Pow(10, math.Floor(math.Log10(low))), math.Pow(10, math.Ceil(math.Log10(high)))
		return axis{low: low, high: high, log: true, ticks: decadeTicks(low, high)}
	}
	step := tickStep(high)
	high = step * math.Floor(high/step+1)
	return axis{high: high, ticks: roundTicks(0, high)}
}
