package explore

import (
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// A Walk takes one system through trial after trial, for as long as each has a single
// order. That spares a search of each its own set-up, which would be all the trials
// before it.
type Walk struct {
	// Digest is a hash of what the programs have done since [Walk.Start].
	Digest uint64

	search *exhaustiveSearch
}

// NewWalk returns a walk, which can be started any number of times.
func NewWalk() *Walk { return &Walk{search: newExhaustiveSearch(Subject{}, Options{})} }

// Start begins to follow a system, which must not have been set up yet.
func (w *Walk) Start(sys *sim.System) {
	w.Digest = 0
	w.search.attach(sys)
}

// Take runs a trial's work, and returns its schedule if it has no other order, no draw and
// no finding. Otherwise it returns nil, and the system is of no further use. It does not
// run the trial's check.
func (w *Walk) Take(t Trial, rules Rules) *Schedule {
	x := w.search
	if x.system.Machine.InUse() == 0 {
		x.Entries = x.Entries[:0] // no ECB is left that could rest on them
	}
	x.blank.rules, x.combinations, x.fair, t.Check = rules, new(combinations), false, nil
	x.begin()
	x.Touches = true
	err := x.perform(t, x.blank, x.steer)
	x.Touches = false
	defer func() { x.inspection.abandon() }()
	if x.observer.MustRestart() || err != nil || x.hadAlternatives() {
		return nil
	}
	w.Digest = trace.Mix(w.Digest, x.digest(nil))
	defer x.listen() // what follows a trial is the next one's set-up
	if findings, err := x.judge(); err != nil || len(findings) > 0 {
		return nil
	}
	return x.schedule.clone()
}

// hadAlternatives reports whether the one run so far had another order, a poller, a timer or a draw.
func (x *exhaustiveSearch) hadAlternatives() bool {
	timed := x.timers.due != nil || x.timers.gaps != 0
	draws := len(x.combinations.draws) > 0 || x.combinations.sampled != ""
	return x.fair || timed || draws || x.tree.Next()
}
