package scenario

import (
	"bytes"
	"fmt"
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
// Their programs cannot tell them apart without the explorer's hearing of it. But a label
// that files a record stamps its name in the header (DASD-67), where a step can see it.
type likeness struct {
	classes map[string]string // by label
	stamps  [][]byte
	refuted atomic.Bool
}

func (s *Stage) likenessOf(t *Together) *likeness {
	l := &likeness{classes: map[string]string{}}
	for _, twin := range twinsOf(t) {
		l.classes[twin.label] = twin.class()
		if stamp, err := s.page.Encode(fmt.Sprintf("%-4.4s", twin.label)); err == nil && !twin.sends() {
			l.stamps = append(l.stamps, stamp)
		}
	}
	return l
}

// see hears the result of a step, and notes if it shows a label's stamp or the start of one.
func (l *likeness) see(r step.Result) {
	data := r.Value.Data()
	for i := 0; l != nil && len(data) > 0 && i < len(l.stamps); i++ {
		if bytes.Contains(data, l.stamps[i]) || bytes.HasPrefix(l.stamps[i], data) {
			l.refuted.Store(true)
		}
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
