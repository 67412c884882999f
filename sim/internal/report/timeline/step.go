package timeline

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
)

// systemLabel is who takes a scenario's steps that belong to no ECB.
const systemLabel = "sys"

// Step tells the timeline of a scenario's step before it is taken, so that its
// row has the scenario's own words. The caller must pass the outcome to the function that it returns.
func (t *Timeline) Step(who, text, file string, line int) (ended func(outcome string)) {
	if t == nil {
		return func(string) {}
	}
	t.catchUp()
	r := &row{style: callRow, text: text, quoted: true, place: event.Place{File: file, Line: line}}
	if who == systemLabel {
		t.add(r)
	} else {
		t.step = r
	}
	return func(outcome string) {
		t.catchUp()
		if t.step == r { // it made no call, as `get` does not
			t.step, r.lane = nil, t.laneNamed(who)
			if r.lane != nil {
				t.add(r)
			}
		}
		if outcome != "ok" {
			r.result = outcome
		}
	}
}

// addCall adds the row of a call: the step's, if this is its first.
func (t *Timeline) addCall(l *lane, call *narrate.Row) {
	r := &row{style: callRow, text: call.Call, place: call.Place}
	if t.step != nil && t.step.place == call.Place {
		r, t.step = t.step, nil
	}
	r.lane = l
	t.add(r)
}

// laneNamed returns the latest lane of a program.
func (t *Timeline) laneNamed(program string) *lane {
	for _, r := range slices.Backward(t.rows) {
		if r.lane != nil && r.lane.Program == program {
			return r.lane
		}
	}
	return nil
}
