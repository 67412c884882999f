package page

import (
	"cmp"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/tpfsim/tpfsim/sim/internal/report/sweep"
	"github.com/tpfsim/tpfsim/sim/internal/require"
)

// maxCurves is how many colours can be told apart. The table has every point.
const maxCurves = 6

var shades = [maxCurves]shade{blue, orange, green, violet, red, soft}

// Sweep is the page of `tpfsim sweep`.
type Sweep struct{ *sweep.Result }

// Write draws the page.
func (p Sweep) Write(w io.Writer) error { return write(w, "sweep.html", p) }

// Charts returns the response, the load and any further figures against the first setting.
func (p Sweep) Charts() []Chart {
	curves, columns := head(p.Curves(), maxCurves), p.Columns()
	if len(curves) == 0 {
		return nil
	}
	mean := p.chart("Mean response", "Milliseconds from arrival to exit.", columns[1])
	p99 := p.chart("p99 response", "Milliseconds within which 99 messages in 100 ended.", columns[2])
	mean.mayBeLog, p99.mayBeLog = true, true
	p99.limits = p.limits()
	load := p.chart("Throughput", "Messages completed a second.", columns[0])
	if p.P99Under > 0 {
		load.Title, load.Note = "Highest rate", "Messages a second at which p99 stays under "+p.P99Under.String()+"."
	}
	charts := []Chart{mean, p99, load}
	if len(curves) == 1 && len(p.ProgramNames()) > 1 {
		charts = append(charts, p.byProgram(curves[0]))
	} else {
		charts = append(charts, p.chart("Bottleneck", "Percent of its capacity that was used.", sweep.BottleneckUse))
	}
	if len(columns) > 3 {
		charts = append(charts, p.chart("Writes", "What the modules wrote for each message.", columns[3]),
			p.chart("Files lost", "File calls that VFA had delayed when the power failed.", columns[4]))
	}
	return charts
}

// limits returns a line for each requirement on the p99 of every message.
func (p Sweep) limits() (limits []mark) {
	for _, text := range p.Require {
		if q, _ := require.Parse(text); q.Figure == require.P99 && q.Program == "" && !q.AtPeak && q.Limit > 0 {
			limits = append(limits, mark{q.Limit, text, red})
		}
	}
	return limits
}

func (p Sweep) byProgram(of sweep.Curve) Chart {
	c := p.frame()
	c.Title, c.Note, c.mayBeLog = "p99 by program", "Milliseconds from arrival to exit.", true
	for i, name := range head(p.ProgramNames(), maxCurves) {
		c.Curves = append(c.Curves, p.curve(of, name, shades[i], func(point *sweep.Point) sweep.Estimate { return point.Program(name).P99 }))
	}
	return c
}

func (p Sweep) chart(title, note string, column sweep.Column) Chart {
	c := p.frame()
	c.Title, c.Note = title, note
	for i, curve := range head(p.Curves(), maxCurves) {
		s := shades[i]
		c.Curves = append(c.Curves, p.curve(curve, cmp.Or(curve.Name, column.Heading), s, column.Of))
		for _, point := range curve.Points {
			if point.Knee && len(p.Require) == 0 {
				c.marks = append(c.marks, mark{p.Scale().Places[point.Values[0]], "knee", s})
			}
		}
	}
	return c
}

// frame returns a chart that has only its x axis.
func (p Sweep) frame() Chart {
	const maxTicks, maxLabelLen = 10, 16
	scale := p.Scale()
	places := slices.Sorted(maps.Values(scale.Places))
	low, high := places[0], places[len(places)-1]
	room := cmp.Or((high-low)/25, 1)
	c := Chart{height: 290, xLabel: p.Vary[0].Key, xFrom: low - room, xTo: high + room}
	if scale.Unit != "" {
		c.xLabel += ", " + scale.Unit
	}
	if !scale.Ordered {
		c.xFrom, c.xTo = low-0.5, high+0.5
		for i, value := range p.Vary[0].Values {
			if label := []rune(value); i%(1+len(places)/maxTicks) == 0 {
				c.xTicks = append(c.xTicks, tick{float64(i), string(head(label, maxLabelLen))})
			}
		}
	} else if high-low <= maxTicks && !slices.ContainsFunc(places, func(x float64) bool { return x != math.Trunc(x) }) {
		for _, place := range places { // no half I-streams
			c.xTicks = append(c.xTicks, numberTick(place))
		}
	}
	return c
}

func (p Sweep) curve(of sweep.Curve, name string, s shade, figure func(*sweep.Point) sweep.Estimate) curve {
	c, places := curve{Name: name, Shade: s, dotted: true}, p.Scale().Places
	for _, at := range of.Points {
		e := figure(at)
		c.points = append(c.points, point{x: places[at.Values[0]], y: float64(e.Mean), margin: float64(e.Margin)})
	}
	return c
}
