package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// maxNamed is how many of the smallest points a finding names.
const maxNamed = 4

// markSmallest marks the smallest points that pass, and names them. A grid can have several,
// since more of one setting may make up for less of another.
func (r *Result) markSmallest() string {
	wanted := strings.Join(r.Require, " and ")
	passed := slices.DeleteFunc(slices.Clone(r.Points), func(p *Point) bool { return !p.Passed })
	if len(passed) == 0 {
		return fmt.Sprintf("No point meets %s.", wanted)
	}
	orders := make([]order, len(r.Vary))
	for i := range orders {
		orders[i] = r.orderOf(i)
	}
	var names []string
	for _, p := range passed {
		p.Smallest = !slices.ContainsFunc(passed, func(other *Point) bool { return other != p && atMost(orders, other, p) })
		if p.Smallest {
			names = append(names, Describe(r.Vary, p.Values))
		}
	}
	kind := superlative(orders)
	if len(names) == 1 {
		return fmt.Sprintf("The %spoint that meets %s is %s.", kind, wanted, names[0])
	}
	if more := len(names) - maxNamed; more > 0 {
		names = append(names[:maxNamed], fmt.Sprintf("%d more", more))
	}
	last := len(names) - 1
	return fmt.Sprintf("The %spoints that meet %s are: %s; and %s.", kind, wanted, strings.Join(names[:last], "; "), names[last])
}

// An order says which end of an axis is the smaller system, or the harder load.
type order struct {
	Scale
	// falling says that a higher value is harder to pass with, as a rate or a
	// service time is. The point to name then has the highest that passes.
	falling bool
}

// orderOf tells which way an axis runs by which of its ends has more points that pass.
func (r *Result) orderOf(axis int) order {
	o := order{Scale: r.Vary[axis].scale()}
	byPlace := func(a, b string) int { return cmp.Compare(o.Places[a], o.Places[b]) }
	passes := func(value string) int {
		return count(r.Points, func(p *Point) bool { return p.Passed && p.Values[axis] == value })
	}
	low, high := passes(slices.MinFunc(r.Vary[axis].Values, byPlace)), passes(slices.MaxFunc(r.Vary[axis].Values, byPlace))
	o.falling = low > high || low == high && r.Vary[axis].isLoad()
	return o
}

// atMost reports whether one point is no larger than another in any setting.
func atMost(orders []order, a, b *Point) bool {
	for i, o := range orders {
		x, y := o.Places[a.Values[i]], o.Places[b.Values[i]]
		if x != y && (!o.Ordered || (x < y) == o.falling) {
			return false
		}
	}
	return true
}

func superlative(orders []order) string {
	rising := slices.ContainsFunc(orders, func(o order) bool { return o.Ordered && !o.falling })
	falling := slices.ContainsFunc(orders, func(o order) bool { return o.Ordered && o.falling })
	switch {
	case rising && falling:
		return "tightest "
	case rising:
		return "smallest "
	case falling:
		return "highest "
	}
	return ""
}
