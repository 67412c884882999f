package scenario

import (
	"errors"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// noteConfiguredFaults says where each fault that the configuration planned comes from.
func (r *run) noteConfiguredFaults() {
	for i, fault := range r.Config.Faults {
		if fault.At.Mean() == 0 {
			continue
		}
		origin := Failure{File: r.Path, Line: 1, Step: "[[fault]]"}
		if at, ok := errors.AsType[*text.Error](r.Config.Locate(text.KeyErrorf(text.Element("fault", i, "at"), ""))); ok && at.Line > 0 {
			origin.File, origin.Line = at.File, at.Line
		}
		r.faultLines = append(r.faultLines, origin)
	}
}

// notePlanned says where the fault or crash point that a step planned, if any, comes from.
func (r *run) notePlanned(st *step.Step) {
	if st.Name != "fault" && st.Name != "crash_at" {
		return
	}
	for len(r.faultLines) < len(r.session.System.Planned()) {
		r.faultLines = append(r.faultLines, Failure{File: st.File, Line: st.Line, Step: st.String()})
	}
}

// unfired returns a failure for each fault and crash point that never fired. The scenario
// would otherwise pass without having tried what it was written to try.
func (r *run) unfired() (failures []*Failure) {
	for i, planned := range r.session.System.Planned() {
		if planned.Fired || i >= len(r.faultLines) {
			continue
		}
		failure := r.faultLines[i]
		why := "its time did not come; timers fire only under sys: advance"
		if planned.Point != 0 {
			why = "no root commit with something to log came after it"
		}
		if r.blocks > 0 {
			why += ", and the end of a together block cancels it"
		}
		failure.Details = []string{"it never fired: " + why}
		failures = append(failures, &failure)
	}
	return failures
}
