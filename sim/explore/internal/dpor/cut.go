package dpor

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/tpfsim/tpfsim/dasd"
)

// cut works out how to run a set of marks, and reports whether any run leaves it.
func (s *stretch) cut(t *Tree, in *bitset.BitSet) (cut Cut, possible bool) {
	steps := bitset.New(uint(t.depth))
	include := func(step int) {
		if step != none {
			steps.Set(uint(step))
			steps.InPlaceUnion(&t.nodes[step].before)
		}
	}
	include(s.after)
	for i := range in.EachSet() {
		include(s.marks[i].step)
	}
	cut, last := Cut{After: s.after, Landed: s.landed(in)}, none
	for i, m := range s.marks {
		switch {
		case m.landing || in.Test(uint(i)) || !steps.Test(uint(m.step)) || m.step == last:
		case last != none:
			return cut, false // on one I-stream, only one ECB can be between two calls
		default:
			last, cut.Calls = m.step, m.call
		}
	}
	var handOvers []handOver
	for _, n := range s.needs {
		switch needed := s.markOf(n.image); {
		case !steps.Test(uint(n.step)):
		case needed == none || in.Test(uint(needed)):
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
func (s *stretch) landed(in *bitset.BitSet) map[dasd.Address]int {
	redone := none
	for i := range in.EachSet() {
		if s.marks[i].commit {
			redone = int(i)
		}
	}
	landed := map[dasd.Address]int{}
	for a, l := range s.lanes {
		for i, m := range l.marks {
			if m != none && m != redone && in.Test(uint(m)) {
				landed[a] = i + 1
			}
		}
	}
	return landed
}

// sorted puts some steps in an order that has each request ahead of its filuc, and one
// step, unless it is none, last. It returns nil if there is no such order.
func (t *Tree) sorted(steps *bitset.BitSet, handOvers []handOver, last int) []int {
	var left []int
	for step := range steps.EachSet() {
		left = append(left, int(step))
	}
	if last != none {
		left = append(slices.DeleteFunc(left, func(step int) bool { return step == last }), last)
	}
	order, taken := make([]int, 0, len(left)), bitset.New(uint(t.depth))
	for len(left) > 0 {
		next := slices.IndexFunc(left, func(step int) bool {
			return taken.IsSuperSet(&t.nodes[step].before) &&
				!slices.ContainsFunc(handOvers, func(h handOver) bool { return h.filuc == step && !taken.Test(uint(h.request)) })
		})
		if next < 0 || left[next] == last && len(left) > 1 {
			return nil
		}
		order = append(order, left[next])
		taken.Set(uint(left[next]))
		copy(left[1:], left[:next])
		left = left[1:]
	}
	return order
}
