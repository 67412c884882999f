package sweep

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A Curve is the points that differ only in the first axis, in its order.
type Curve struct {
	Name   string // the other settings; empty if there are none
	Points []*Point
}

// A Scale places an axis's values along a line.
type Scale struct {
	Places map[string]float64
	// Ordered says that the values are numbers or times. Others are only numbered.
	Ordered bool
	Unit    string // "ms" for times
}

// Scale returns the scale of the first axis.
func (r *Result) Scale() Scale { return r.Vary[0].scale() }

func (a Axis) scale() Scale {
	values := a.Values
	for _, reading := range []struct {
		unit string
		read func(string) (float64, error)
	}{{"", readNumber}, {"ms", readTime}} {
		s := Scale{Places: map[string]float64{}, Ordered: true, Unit: reading.unit}
		var places []float64
		for _, value := range values {
			if place, err := reading.read(value); err == nil && !slices.Contains(places, place) {
				s.Places[value], places = place, append(places, place)
			}
		}
		if len(places) == len(values) {
			return s
		}
	}
	s := Scale{Places: map[string]float64{}}
	for i, value := range values {
		s.Places[value] = float64(i)
	}
	return s
}

func readNumber(value string) (float64, error) {
	return strconv.ParseFloat(strings.ReplaceAll(value, "_", ""), 64)
}

func readTime(value string) (float64, error) {
	delay, err := kernel.ParseDelay(strings.Trim(value, `"'`))
	return float64(delay.Mean) / float64(time.Millisecond), err
}

// Curves groups the points.
func (r *Result) Curves() (curves []Curve) {
	if len(r.Vary) == 0 {
		return nil
	}
	for _, p := range r.Points {
		if name := Describe(r.Vary[1:], p.Values[1:]); len(curves) == 0 || curves[len(curves)-1].Name != name {
			curves = append(curves, Curve{Name: name})
		}
		last := &curves[len(curves)-1]
		last.Points = append(last.Points, p)
	}
	places := r.Scale().Places
	for _, c := range curves {
		slices.SortFunc(c.Points, func(a, b *Point) int { return cmp.Compare(places[a.Values[0]], places[b.Values[0]]) })
	}
	return curves
}

// turningPoint returns the point past which a curve turns bad, or stops getting better. It is
// the knee unless it is saturated.
func (r *Result) turningPoint(c Curve) *Point {
	scale, load := r.Scale(), r.Columns()[0]
	if len(c.Points) < 3 || !scale.Ordered {
		return nil
	}
	turn := cmp.Or(c.edgeOfSaturation(), c.bend(scale, func(p *Point) float64 { return -float64(load.Of(p).Mean) }))
	if turn == nil && r.P99Under == 0 && (!r.Vary[0].isLoad() || c.nearsCapacity()) {
		turn = c.bend(scale, func(p *Point) float64 { return float64(p.Mean.Mean) })
		if turn != nil && turn.Saturated { // its response says only how long the run was
			return nil
		}
	}
	return turn
}

// nearsCapacity reports whether the load comes close to filling anything. The response
// curves upward under any load, so short of that a bend shows only where the grid ends.
func (c Curve) nearsCapacity() bool {
	const busy = 0.8
	return slices.ContainsFunc(c.Points, func(p *Point) bool { return p.Bottleneck.Use >= busy })
}

// edgeOfSaturation returns the point next to the saturated ones of an open loop, if
// they lie at one end. Their responses say only how long the run was.
func (c Curve) edgeOfSaturation() *Point {
	var edges []*Point
	for i, p := range c.Points[1:] {
		if before := c.Points[i]; p.Saturated && !before.Saturated {
			edges = append(edges, before)
		} else if before.Saturated && !p.Saturated {
			edges = append(edges, p)
		}
	}
	if len(edges) != 1 || edges[0].closedLoop {
		return nil
	}
	return edges[0]
}

// bend returns the point furthest from the straight line between a curve's ends,
// on the side of lower cost. A flat or straight curve has none.
func (c Curve) bend(scale Scale, cost func(*Point) float64) *Point {
	const leastChange, leastBend = 0.2, 0.1
	x := func(p *Point) float64 { return scale.Places[p.Values[0]] }
	first, last := c.Points[0], c.Points[len(c.Points)-1]
	rise := cost(last) - cost(first)
	if math.Abs(rise) <= leastChange*min(math.Abs(cost(first)), math.Abs(cost(last))) {
		return nil
	}
	var knee *Point
	furthest := leastBend * math.Abs(rise)
	for _, p := range c.Points {
		if below := cost(first) + rise*(x(p)-x(first))/(x(last)-x(first)) - cost(p); below > furthest {
			knee, furthest = p, below
		}
	}
	return knee
}
