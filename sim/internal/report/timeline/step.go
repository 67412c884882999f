package timeline

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/event"
)

// systemLabel is who takes a scenario's steps that belong to no ECB.
const systemLabel = "sys"

// Step tells the timeline of a scenario's step before it is taken, so that its
// row has the scenario's own words. What it gives hears the outcome.
func (t *Timeline) Step(who, text, file string, line int) (came func(outcome string)) {
	if t == nil {
		return func(string) {}
	}
	r := &row{style: callRow, text: text, quoted: true, place: event.Place{File: file, Line: line}}
	if who == systemLabel {
		t.add(r)
	} else {
		t.step = r
	}
	return func(outcome string) {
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

// called readies a row for a call: the step's, if this is its first. A face only
// prepares the call after it, so the two share a row.
func (t *Timeline) called(l *lane, entry *event.Entry) {
	prepared := l.call != nil && l.called == "face" && l.call.place == entry.Place
	l.called = entry.Call
	if prepared && l.call.quoted {
		return
	} else if !prepared {
		t.flush(l)
	}
	l.call = &row{lane: l, style: callRow, text: entry.Call, place: entry.Place}
	if t.step != nil && t.step.place == entry.Place {
		l.call, t.step.lane = t.step, l
		t.step = nil
	}
}

// laneNamed gives the latest lane of a program.
func (t *Timeline) laneNamed(program string) *lane {
	for _, r := range slices.Backward(t.rows) {
		if r.lane != nil && r.lane.program == program {
			return r.lane
		}
	}
	return nil
}
