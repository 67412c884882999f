package scenario

import (
	"regexp"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// An unseenDump is one that no step's outcome could show, as when a created ECB takes it.
// The scenario fails for it unless its step allows a dump, or a later step looks at the dumps.
type unseenDump struct {
	dump   *ecb.Dump
	during *step.Step
}

var looksAtDumps = regexp.MustCompile(`(?i)^(count\s+dumps|ZSHOW\s+DU)`)

// watchDumps notes the dumps of programs' ECBs during a step. What it returns takes the step's result.
func (r *run) watchDumps(st *step.Step) (ended func(step.Result)) {
	programs := r.session.System.Config().Programs
	stop := r.session.System.View().Listen(event.ListenerFunc(func(e *event.Event) {
		if dump, ok := e.Note.(*ecb.Dump); ok && e.Kind == event.Dump && r.session.living[e.ECB] == nil && programs[e.Entry.Program] != nil {
			r.unseen = append(r.unseen, unseenDump{dump, st})
		}
	}))
	earlier := len(r.unseen)
	return func(result step.Result) {
		stop()
		others := slices.DeleteFunc(r.unseen[earlier:], func(u unseenDump) bool { return u.dump == result.Dump || st.Want.Allows("dump") })
		r.unseen = r.unseen[:earlier+len(others)]
		if st.Who == step.Sys && looksAtDumps.MatchString(st.Text) {
			r.unseen = nil
		}
	}
}

// unseenDumps returns a failure for the first dump that no step has looked at, if there is one.
func (r *run) unseenDumps() []*Failure {
	if len(r.unseen) == 0 || r.excused {
		return nil
	}
	first := r.unseen[0]
	return []*Failure{{File: first.during.File, Line: first.during.Line, Step: first.during.String(), Details: []string{
		"an ECB dumped during this step: " + first.dump.Error(),
		"if that is as intended, check it in a later step, with sys: count dumps",
	}}}
}
