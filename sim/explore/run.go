package explore

import (
	"errors"
	"hash/maphash"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore/internal/history"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// maxSteps bounds one run, so that work that never ends is a finding.
const maxSteps = 100_000

var errTooManySteps = errors.New("the run took too many steps")

// A runner makes one run after another, on one goroutine. What it holds of a
// run is valid until the next begins.
type runner struct {
	*trace.Log
	subject Subject
	history *history.History
	placed  bool    // runs note the Go source line of each call, which is slow
	altered *runner // makes the runs of runAltered
	// combinations, unless nil, fixes the draws that a schedule does not.
	combinations *combinations

	system        *system.System
	trial         Trial
	schedule      Schedule
	givenDraws    []fixedDraw
	outcomes      []sim.Outcome
	ending        string // what the trial says that the run came to
	start         int    // the first entry after the set-up
	state         keypoint.State
	landed        func(a dasd.Address, images int) int
	stopListening func()
	timers        timers
	inspection    inspection
	applying      bool // the system's owner, and not the trial's check, will let time pass
	// On a lone I-stream, a step ends early before the call of it numbered pauseAt, unless
	// that is zero, or before one that splits, unless nil, picks.
	pauseAt, calls int
	splits         func(called *trace.Entry) bool
	unkeypointed   []dasd.Address // the globals that the set-up changed and did not keypoint, if placed
	classes        [][]event.ECB
}

func newRunner(s Subject) *runner {
	return &runner{Log: trace.New(maphash.MakeSeed()), subject: s, history: history.New()}
}

// run makes one run like an earlier one, in the order that steer gives, and
// gives its findings.
func (r *runner) run(like *Schedule, steer func() error) (findings []Finding, err error) {
	sys, err := r.subject.System(sim.Options{Seed: like.seed, Strict: true})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, sys.Close()) }()
	r.attach(sys)
	defer r.detach()
	trial, err := r.subject.Trial(sys)
	if err != nil {
		return nil, err
	}
	r.ending = ""
	err = r.perform(trial, like, steer)
	r.endWork()
	if errors.Is(err, errTooManySteps) {
		return r.judgeRunaway(), nil
	} else if err != nil {
		return nil, err
	}
	findings, err = r.judge()
	if err != nil || slices.ContainsFunc(findings, func(f Finding) bool { return f.Kind == LostUpdate }) {
		return findings, err
	}
	lost, err := r.staleStores()
	return append(lost, findings...), err
}

func (r *runner) attach(sys *sim.System) {
	r.system = system.Of(sys)
	r.Reset(r.system)
	r.skipPlaces()
	if r.placed {
		r.Messages = map[event.ECB][]byte{}
	}
	r.listen()
}

// detach ends a run, however far it came.
func (r *runner) detach() {
	r.stopListening()
	r.inspection.abandon()
}

// takeControl makes the runner the system's chooser again, and records what it does.
func (r *runner) takeControl() {
	r.listen()
	r.system.Kernel.SetChooser(r)
}

// releaseControl lets the system make its own choices.
func (r *runner) releaseControl() {
	r.stopListening()
	r.system.Kernel.SetChooser(nil)
}

func (r *runner) listen() {
	if r.placed {
		r.stopListening = r.system.Kernel.ListenClosely(r.Log)
	} else {
		r.stopListening = r.system.Kernel.ListenClosely(r.Log, event.CommitStage) // which only a story needs
	}
}

func (r *runner) skipPlaces() {
	if !r.placed {
		r.system.Machine.SkipPlaces()
	}
}

// perform takes over the system's choices for as long as steer makes them.
func (r *runner) perform(t Trial, like *Schedule, steer func() error) error {
	r.trial, r.inspection = t, inspection{}
	if err := r.system.Settle(); err != nil {
		return err
	}
	k := r.system.Kernel
	r.unkeypointed = r.unkeypointed[:0]
	if r.placed {
		for _, g := range r.system.Globals.Unfiled() {
			r.unkeypointed = append(r.unkeypointed, g.Address)
		}
	}
	r.start, r.state = len(r.Entries), r.system.State()
	r.schedule = Schedule{rules: like.rules, seed: like.seed, leftOut: like.leftOut, chance: like.chance, limit: like.limit,
		base: k.NewECB(), choices: r.schedule.choices[:0]}
	r.givenDraws = like.draws
	k.SetChooser(r)
	defer k.SetChooser(nil)
	if timers := like.rules.Timers; timers > 0 {
		defer k.SetHorizon(k.SetHorizon(k.Later(timers)))
	}
	r.beginTimers()
	if err := r.launch(); err != nil {
		return err
	}
	err := steer()
	r.system.Machine.Rest()
	return err
}
