package dpor

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// splits finds the calls before which a step must end on a lone I-stream.
//
// There no other ECB runs until one waits, but a commit or a timeout needs no I-stream, and
// can come between two calls. If it meets only one call of the step, it might as well have
// come before the step, or after. Once it is seen to meet two, the search starts again, and
// pauses before the second.
type splits struct {
	before map[site]bool
	// calls has those of the present run that touched anything, but for a step's only one.
	calls []call
	next  call // that is being read
	first int  // the index of its step's first; none if that cannot be interrupted
	fresh bool // next is not among the calls yet
}

// A site is a call of a program.
type site struct {
	name string
	line int
	code uint64
}

func siteOf(called *trace.Entry) site { return site{called.Name, called.Place.Line, called.Content} }

type call struct {
	site
	step int
	footprint
	met bool // by a step that could have interrupted its own
}

// Interrupts reports whether an actor can take its step between two calls of an ECB.
func Interrupts(a kernel.Actor) bool {
	return a.Kind == kernel.CommitActor || a.Kind == kernel.TimeoutActor
}

// Splits reports whether a step is to end before a call, if something could interrupt it.
func (o *Observer) Splits(called *trace.Entry) bool {
	return len(o.splits.before) > 0 && called.Kind == event.Called && o.splits.before[siteOf(called)]
}

func (s *splits) beginStep(interruptible bool, step int) {
	s.first, s.next, s.fresh = none, call{step: step}, true
	if interruptible {
		s.first = len(s.calls)
	}
}

func (s *splits) called(e *trace.Entry) { s.next.site, s.fresh = siteOf(e), true }

func (s *splits) touch(r kernel.Resource, write bool) {
	if s.first == none {
		return
	}
	if n := len(s.calls); s.fresh {
		s.calls = slices.Grow(s.calls, 1)[:n+1]
		s.next.accesses = s.calls[n].accesses[:0]
		s.calls[n], s.fresh = s.next, false
	}
	s.calls[len(s.calls)-1].touch(r, write)
}

// endStep reports whether a step shows that more must be split.
func (s *splits) endStep(taken Taken, step *Step, t *Tree) (learnt bool) {
	switch {
	case s.first == none:
		return s.meet(s.calls, &step.footprint, func(earlier int) bool {
			return !slices.ContainsFunc(step.needs, func(needed int) bool { return t.reaches(earlier, needed) })
		})
	case len(s.calls) < s.first+2:
		s.calls = s.calls[:s.first]
	case slices.ContainsFunc(taken.Enabled, func(a kernel.Actor) bool { return a.Kind == kernel.TimeoutActor }):
		// The step may stop the timer, which then never shows what it touches.
		return s.meet(s.calls[s.first:], &footprint{everything: true}, func(int) bool { return true })
	}
	return false
}

// meet notes which calls an interruption conflicts with, in the steps that it could overlap.
func (s *splits) meet(calls []call, f *footprint, overlaps func(step int) bool) (learnt bool) {
	earlier := none // the step of the latest call that was met
	for i := range calls {
		c := &calls[i]
		if c.met = c.met || c.conflicts(f) && overlaps(c.step); !c.met {
			continue
		}
		if c.step == earlier && !s.before[c.site] {
			s.before[c.site], learnt = true, true
		}
		earlier = c.step
	}
	return learnt
}
