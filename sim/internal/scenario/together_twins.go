package scenario

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// class returns a text that two labels share if their steps are the same.
func (s script) class() string {
	var steps []string
	for _, st := range s.steps {
		steps = append(steps, st.Text, st.Save, st.Want.Text)
	}
	return strings.Join(steps, "\n")
}

// twinsOf returns the labels of a block that have the same steps as another.
func twinsOf(t *Together) (twins []script) {
	counts := map[string]int{}
	for _, l := range t.labels {
		counts[l.class()]++
	}
	for _, l := range t.labels {
		if counts[l.class()] > 1 {
			twins = append(twins, l)
		}
	}
	return twins
}

// A symmetry says which labels a search may treat as interchangeable: those with the same steps.
//
// The explorer hears if an ECB asks who it is. But a label that files a record also stamps
// its name in the header (DASD-67). So labels that are not messages are alike only if no
// program or operator command could read that, and no step gives a byte of it.
type symmetry struct {
	classes   map[string]string // by label
	differing []byte            // the bytes in which the stamps differ
	broken    atomic.Bool
}

func (s *Stage) symmetryOf(t *Together) *symmetry {
	l, first, unseen := &symmetry{classes: map[string]string{}}, map[string][]byte{}, s.mayReadStamps(t)
	for _, twin := range twinsOf(t) {
		class := twin.class()
		stamp, err := s.page.Encode(fmt.Sprintf("%-4.4s", twin.label))
		if !twin.sends() && (unseen || err != nil) {
			continue
		}
		l.classes[twin.label] = class
		if first[class] == nil {
			first[class] = stamp
		}
		for i := 0; i < len(stamp) && !twin.sends(); i++ {
			if stamp[i] != first[class][i] {
				l.differing = append(l.differing, stamp[i], first[class][i])
			}
		}
	}
	return l
}

// mayReadStamps reports whether a step of a block, or after it, could have records read
// without its result showing what was read.
func (s *Stage) mayReadStamps(t *Together) bool {
	steps := slices.Clone(t.Steps)
	for _, item := range s.stepsAfter(t) {
		steps = append(steps, item.Step)
	}
	return slices.ContainsFunc(steps, func(st *step.Step) bool {
		for program := range s.Config.Programs {
			if strings.Contains(strings.ToUpper(st.Text), strings.ToUpper(program)) { // however it is quoted
				return true
			}
		}
		return st.Name == ""
	})
}

// checkResult marks the symmetry as broken if a step's result could be part of a stamp.
func (l *symmetry) checkResult(r step.Result) {
	if l != nil && len(l.differing) > 0 && slices.ContainsFunc(r.Value.Bytes(), func(b byte) bool { return slices.Contains(l.differing, b) }) {
		l.broken.Store(true)
	}
}

// exhaust runs a block in every order, but for those that differ only in which of two
// alike labels is which. That is safe only in the last block, since the results of a later
// one are not checked for stamps.
func (s *Stage) exhaust(t *Together, prefix []*explore.Schedule, o explore.Options) (*explore.Result, error) {
	if s.hermetic && t == s.Blocks[len(s.Blocks)-1] {
		alike := s.symmetryOf(t)
		result, err := explore.Exhaust(s.subject(t, prefix, blockOptions{symmetry: alike}), o)
		if err != nil || result.Failure != nil || !alike.broken.Load() {
			return result, err
		}
	}
	return explore.Exhaust(s.Subject(t, prefix...), o)
}
