package dpor

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// twins spares the orders that differ only in which of some interchangeable ECBs is which.
//
// Two are alike for as long as they have changed nothing, and have read the same. Then
// the later one may not get ahead of the earlier. An order in which it does is the mirror
// image of one in which it does not, since the two could change places at that point.
type twins struct {
	all      []twin
	versions map[kernel.Resource]int // the latest step to write each, plus 1
	off      bool                    // an ECB has been seen to ask who it is
}

type twin struct {
	id    event.ECB
	class int
	steps []int    // up to the first that set it apart
	seen  []uint64 // after each of the others, a hash of what it has read
}

func (w *twins) begin(classes [][]event.ECB) {
	w.all, w.versions = w.all[:0], nil
	for i := 0; i < len(classes) && !w.off; i++ {
		for _, id := range classes[i] {
			w.all, w.versions = append(w.all, twin{id: id, class: i, seen: []uint64{0}}), map[kernel.Resource]int{}
		}
	}
}

func (t *twin) apart() bool { return len(t.seen) == len(t.steps) }

// follows reports whether t, as it is now, is like an earlier twin after as many steps.
func (t *twin) follows(earlier *twin) bool {
	n := len(t.steps)
	return !t.apart() && t.class == earlier.class && n < len(earlier.seen) && t.seen[n] == earlier.seen[n]
}

func (w *twins) index(id event.ECB) int {
	return slices.IndexFunc(w.all, func(t twin) bool { return t.id == id })
}

// Waits reports whether an actor must let an interchangeable ECB go first.
func (o *Observer) Waits(a kernel.Actor) bool {
	w := &o.twins
	if i := w.index(event.ECB(a.ID)); i >= 0 && a.Kind == kernel.ECBActor {
		for j := range i {
			if w.all[i].follows(&w.all[j]) && len(w.all[j].steps) == len(w.all[i].steps) {
				return true
			}
		}
	}
	return false
}

// took hears of a step, and adds to its needs. It reports whether the step shows that the
// ECBs are not interchangeable after all.
func (w *twins) took(ran event.ECB, s *Step, index int, entries []trace.Entry) (mustRestart bool) {
	if len(w.all) == 0 {
		return false
	}
	changes := s.everything || s.writes != 0
	for i := range entries {
		e := &entries[i]
		changes = changes || e.Kind == trace.Drew || e.Kind == event.TimedCreate
		if e.Kind == trace.Touched && e.Resource == kernel.IdentityResource && !w.off {
			w.off, mustRestart = true, true
		}
	}
	if i := w.index(ran); i >= 0 && !w.all[i].apart() {
		t := &w.all[i]
		for j := range i {
			if earlier := &w.all[j]; t.follows(earlier) && len(t.steps) < len(earlier.steps) {
				s.needs = append(s.needs, earlier.steps[len(t.steps)])
			}
		}
		seen := trace.Mix(t.seen[len(t.steps)], uint64(w.versions[kernel.Resource{Kind: kernel.EveryResource}]))
		for _, a := range s.accesses {
			seen = trace.Mix(seen, uint64(a.Kind), a.ID, uint64(w.versions[a.Resource]))
		}
		t.steps = append(t.steps, index)
		if !changes {
			t.seen = append(t.seen, seen)
		}
	}
	for _, a := range s.accesses {
		if a.write {
			w.versions[a.Resource] = index + 1
		}
	}
	if s.everything {
		w.versions[kernel.Resource{Kind: kernel.EveryResource}] = index + 1
	}
	return mustRestart
}
