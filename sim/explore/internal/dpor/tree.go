// Package dpor is dynamic partial-order reduction: it steers one run after
// another so that, of the orders that differ only in independent steps, one is
// run. The method is source sets with sleep sets (Abdulla, Aronis, Jonsson and
// Sagonas, "Optimal Dynamic Partial Order Reduction", 2014).
//
// An [Observer] turns a trace into steps, a [Tree] picks the next step and finds
// the races to reverse, and [Cuts] lists what a power failure could leave.
package dpor

import (
	"errors"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/tpfsim/tpfsim/internal/kernel"
)

// Why a run cannot go on.
var (
	ErrCovered  = errors.New("every way on from here has been run")
	ErrDiverged = errors.New("the same choices led to another state")
)

// A Tree is the path of the present run, with the choices still to try along it.
type Tree struct {
	nodes []node
	depth int // steps taken in this run
	known int // nodes that this run must pass again; at the last it turns off
	races []int
	rest  bitset.BitSet // scratch for reverse
}

// A node is a state, and the step that the present run takes from it.
type node struct {
	options []option
	chosen  int
	step    Step
	before  bitset.BitSet // the steps that happen before that step
}

type option struct {
	actor  kernel.Actor
	wanted bool
	// asleep is what the actor's step would touch, if every run that starts with
	// it has been covered.
	asleep *footprint
}

func (n *node) actor() kernel.Actor { return n.options[n.chosen].actor }

func (n *node) option(a kernel.Actor) *option {
	for i := range n.options {
		if n.options[i].actor == a {
			return &n.options[i]
		}
	}
	return nil
}

// Choose picks one of the enabled actors. Its step must then be given to [Observer.Observe].
func (t *Tree) Choose(enabled []kernel.Actor) (int, error) {
	if t.depth < t.known {
		n := &t.nodes[t.depth]
		if !slices.EqualFunc(n.options, enabled, func(o option, a kernel.Actor) bool { return o.actor == a }) {
			return 0, ErrDiverged
		}
		return n.chosen, nil
	}
	n := t.grow(enabled)
	for i, o := range n.options {
		// Staying with one actor gives failures with few switches.
		if o.asleep == nil && (n.chosen == none || t.depth > 0 && o.actor.ID == t.nodes[t.depth-1].actor().ID) {
			n.chosen = i
		}
	}
	if n.chosen == none {
		return 0, ErrCovered
	}
	return n.chosen, nil
}

func (t *Tree) grow(enabled []kernel.Actor) *node {
	if t.depth == len(t.nodes) {
		t.nodes = append(t.nodes, node{})
	}
	n := &t.nodes[t.depth]
	n.options, n.chosen = n.options[:0], none
	for _, a := range enabled {
		o := option{actor: a}
		if t.depth > 0 {
			parent := &t.nodes[t.depth-1]
			if was := parent.option(a); was != nil && was.asleep != nil && was.asleep.independent(&parent.step.footprint) {
				o.asleep = was.asleep
			}
		}
		n.options = append(n.options, o)
	}
	return n
}

// took hears of the step that was chosen.
func (t *Tree) took(s *Step) {
	if t.depth >= t.known-1 {
		t.nodes[t.depth].step.copyFrom(s)
		t.order(t.depth)
	}
	t.depth++
}

// Want sees to it that some run takes an actor's step in place of the latest. It is for
// a timer that the latest has stopped, whose race with it would never show.
func (t *Tree) Want(a kernel.Actor) { t.nodes[t.depth-1].option(a).wanted = true }

// reaches reports whether a step is another, or happens before it.
func (t *Tree) reaches(from, to int) bool { return from == to || t.nodes[to].before.Test(uint(from)) }

// Overtakes reports whether the work that followed a passing of time would have met
// other work, if its timer had fired as soon as a step had set it.
func (t *Tree) Overtakes(set, passing int) bool {
	for other := range passing {
		if set >= 0 && t.reaches(other, set) {
			continue
		}
		for later := passing + 1; later < t.depth; later++ {
			if t.nodes[other].step.conflicts(&t.nodes[later].step.footprint) {
				return true
			}
		}
	}
	return false
}

// Retraced reports whether the run has come as far as the one that it repeats.
func (t *Tree) Retraced() bool { return t.depth >= t.known }

// Again readies the tree to make the present run once more.
func (t *Tree) Again() { t.known, t.depth = max(t.known, t.depth), 0 }

// Next readies the tree for another run, and reports whether one is needed.
func (t *Tree) Next() bool {
	for t.known, t.depth = t.depth, 0; t.known > 0; t.known-- {
		n := &t.nodes[t.known-1]
		next := slices.IndexFunc(n.options, func(o option) bool { return o.wanted && o.asleep == nil && o.actor != n.actor() })
		if next >= 0 {
			done := n.step.footprint
			done.accesses = slices.Clone(done.accesses)
			n.options[n.chosen].asleep, n.chosen = &done, next
			return true
		}
	}
	return false
}
