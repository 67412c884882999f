package scenario

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// class gives a text that two labels share if their steps are the same.
func (s script) class() string {
	var steps []string
	for _, st := range s.steps {
		steps = append(steps, st.Text, st.Save, st.Want.Text)
	}
	return strings.Join(steps, "\n")
}

// twinsOf gives the labels of a block that have the same steps as another.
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

// A likeness is a search's taking labels with the same steps to be interchangeable.
//
// The explorer hears if an ECB asks who it is. But a label that files a record also stamps
// its name in the header (DASD-67). So labels that are not messages are alike only if no
// program or operator command could read that, and no step gives a byte of it.
type likeness struct {
	classes map[string]string // by label
	telling []byte            // the bytes in which the stamps differ
	refuted atomic.Bool
}

func (s *Stage) likenessOf(t *Together) *likeness {
	l, first, unseen := &likeness{classes: map[string]string{}}, map[string][]byte{}, s.readsUnseen(t)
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
				l.telling = append(l.telling, stamp[i], first[class][i])
			}
		}
	}
	return l
}

// readsUnseen reports whether a step of a block, or after it, could have records read
// without its result showing what was read.
func (s *Stage) readsUnseen(t *Together) bool {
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

// see hears the result of a step, and notes if it could be part of a stamp.
func (l *likeness) see(r step.Result) {
	if l != nil && len(l.telling) > 0 && slices.ContainsFunc(r.Value.Bytes(), func(b byte) bool { return slices.Contains(l.telling, b) }) {
		l.refuted.Store(true)
	}
}

// exhaust runs a block in every order, but for those that differ only in which of two
// like labels is which. The steps of a later block might tell, unseen.
func (s *Stage) exhaust(t *Together, lead []*explore.Schedule, o explore.Options) (*explore.Result, error) {
	if s.hermetic && t == s.blocks[len(s.blocks)-1] {
		like := s.likenessOf(t)
		result, err := explore.Exhaust(s.subject(t, lead, purpose{like: like}), o)
		if err != nil || result.Failure != nil || !like.refuted.Load() {
			return result, err
		}
	}
	return explore.Exhaust(s.Subject(t, lead...), o)
}
