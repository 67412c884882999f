package dpor

// order works out what happens before the latest step, and plans to reverse
// each race that it is the second half of.
func (t *Tree) order(latest int) {
	n := &t.nodes[latest]
	n.before.ClearAll()
	t.races = t.races[:0]
	for _, i := range n.step.needs {
		t.precede(i, n)
	}
	if i := n.step.istreamTaken; i != none {
		if !n.before.Test(uint(i)) {
			t.races = append(t.races, i)
		}
		t.precede(t.lastOnIStream(i, latest), n)
	}
	for i := latest - 1; i >= 0; i-- {
		if !n.before.Test(uint(i)) && t.nodes[i].step.conflicts(&n.step.footprint) {
			t.races = append(t.races, i)
			t.precede(i, n)
		}
	}
	for _, i := range n.step.follows {
		t.precede(i, n)
	}
	for _, i := range t.races {
		t.reverse(i, latest)
	}
	if n.step.everything {
		n.wantAll() // it may have ended the others, whose races would then never show
	}
}

func (t *Tree) precede(earlier int, n *node) {
	n.before.Set(uint(earlier))
	n.before.InPlaceUnion(&t.nodes[earlier].before)
}

// lastOnIStream returns the step that gave back the I-stream that another took.
func (t *Tree) lastOnIStream(took, limit int) int {
	for i := limit - 1; i > took; i-- {
		if t.nodes[i].step.occupies == t.nodes[took].step.seizes {
			return i
		}
	}
	return took
}

func (n *node) wantAll() {
	for i := range n.options {
		n.options[i].wanted = true
	}
}

// reverse sees to it that some run takes the second step of a race before the
// first. Such a run starts, where this one took the first, with the steps in
// between that do not depend on it; any of those that needs no other may lead.
func (t *Tree) reverse(first, second int) {
	from := &t.nodes[first]
	t.rest.ClearAll()
	var leader *option
	for i := first + 1; i < second; i++ {
		n := &t.nodes[i]
		if n.before.Test(uint(first)) {
			continue
		}
		if o := from.option(n.actor()); o != nil && n.before.IntersectionCardinality(&t.rest) == 0 {
			if o.wanted || o.asleep != nil {
				return
			}
			if leader == nil {
				leader = o
			}
		}
		t.rest.Set(uint(i))
	}
	if n := &t.nodes[second]; n.before.IntersectionCardinality(&t.rest) == 0 {
		o := from.option(n.actor())
		if o == nil || n.actor() == from.actor() {
			return // the first is what let the second happen
		}
		// Ahead of the first, the second may touch other things than it did here.
		if o.asleep == nil || t.independentOfRest(o.asleep) {
			leader = o
		}
	}
	if leader == nil {
		from.wantAll()
		return
	}
	leader.wanted = true
}

func (t *Tree) independentOfRest(f *footprint) bool {
	for i := range t.rest.EachSet() {
		if !f.independent(&t.nodes[i].step.footprint) {
			return false
		}
	}
	return true
}
