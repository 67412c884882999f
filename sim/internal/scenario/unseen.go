package scenario

import (
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// An unseenDump is one that no step's outcome could show, as when a created ECB takes it.
// The scenario fails for it unless its step allows a dump, or a later step tests it.
type unseenDump struct {
	dump   *ecb.Dump
	during *step.Step
}

// isShownBy reports whether a step's result counts the dump, or is a response that tells of it.
func (u unseenDump) isShownBy(st *step.Step, result step.Result) bool {
	response, _ := result.Value.Response()
	parts := append(strings.Fields(u.dump.Message), u.dump.Program, u.dump.Name)
	return st.CountsDumps || !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(response, part) })
}

// watchDumps notes the dumps of programs' ECBs during a step. What it returns takes the step's result.
func (r *run) watchDumps(st *step.Step) (ended func(step.Result)) {
	programs := r.session.System.Config().Programs
	stop := r.session.System.Kernel.Listen(event.ListenerFunc(func(e *event.Event) {
		if dump, ok := e.Note.(*ecb.Dump); ok && e.Kind == event.Dump && r.session.living[e.ECB] == nil && programs[e.Entry.Program] != nil {
			r.unseen = append(r.unseen, unseenDump{dump, st})
		}
	}))
	earlier := len(r.unseen)
	return func(result step.Result) {
		stop()
		others := slices.DeleteFunc(r.unseen[earlier:], func(u unseenDump) bool { return u.dump == result.Dump || st.Want.Allows("dump") })
		r.unseen = r.unseen[:earlier+len(others)]
		if st.Who == step.Sys && st.Want.Text != "" && !st.Want.Allows("ok") {
			r.unseen = slices.DeleteFunc(r.unseen, func(u unseenDump) bool { return u.isShownBy(st, result) })
		}
	}
}

// unseenDumps returns a failure for the first dump that no step has tested, if there is one.
func (r *run) unseenDumps() []*Failure {
	if len(r.unseen) == 0 || r.afterFinding {
		return nil
	}
	first := r.unseen[0]
	return []*Failure{{File: first.during.File, Line: first.during.Line, Step: first.during.String(), Details: []string{
		"an ECB dumped during this step: " + first.dump.Error(),
		"if that is as intended, check it in a later step, with sys: count dumps => N",
	}}}
}
