package dpor

import (
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
)

// cut works out how to run a set of marks, and reports whether any run leaves it.
func (s *stretch) cut(t *Tree, in set) (cut Cut, possible bool) {
	steps := set(nil).emptied(t.depth)
	include := func(step int) {
		if step != none {
			steps.add(step)
			steps.addAll(t.nodes[step].before)
		}
	}
	include(s.after)
	for i := range in.members() {
		include(s.marks[i].step)
	}
	cut, last := Cut{After: s.after, Landed: s.landed(in)}, none
	for i, m := range s.marks {
		switch {
		case m.landing || in.has(i) || !steps.has(m.step) || m.step == last:
		case last != none:
			return cut, false // on one I-stream, only one ECB can be between two calls
		default:
			last, cut.Calls = m.step, m.call
		}
	}
	var handOvers []handOver
	for _, n := range s.needs {
		switch needed := s.markOf(n.image); {
		case !steps.has(n.step):
		case needed == none || in.has(needed):
			cut.Landed[n.address] = max(cut.Landed[n.address], n.number)
		default:
			handOvers = append(handOvers, n.unless)
		}
	}
	cut.Steps = t.sorted(steps, handOvers, last)
	return cut, cut.Steps != nil
}

// landed counts the images to land for a set of marks. Those of its last commit are left
// to restart, so that redo is put to use. Earlier commits land, or the log might fill.
func (s *stretch) landed(in set) map[dasd.Address]int {
	redone := none
	for i := range in.members() {
		if s.marks[i].commit {
			redone = i
		}
	}
	landed := map[dasd.Address]int{}
	for a, l := range s.lanes {
		for i, m := range l.marks {
			if m != none && m != redone && in.has(m) {
				landed[a] = i + 1
			}
		}
	}
	return landed
}

// sorted puts some steps in an order that has each request ahead of its filuc, and one
// step, unless it is none, last. It returns nil if there is no such order.
func (t *Tree) sorted(steps set, handOvers []handOver, last int) []int {
	left := slices.Collect(steps.members())
	if last != none {
		left = append(slices.DeleteFunc(left, func(step int) bool { return step == last }), last)
	}
	order, taken := make([]int, 0, len(left)), set(nil).emptied(t.depth)
	for len(left) > 0 {
		next := slices.IndexFunc(left, func(step int) bool {
			return t.nodes[step].before.within(taken) &&
				!slices.ContainsFunc(handOvers, func(h handOver) bool { return h.filuc == step && !taken.has(h.request) })
		})
		if next < 0 || left[next] == last && len(left) > 1 {
			return nil
		}
		order = append(order, left[next])
		taken.add(left[next])
		copy(left[1:], left[:next])
		left = left[1:]
	}
	return order
}
