package explore

import (
	"errors"
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore/internal/history"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
	"github.com/tpfsim/tpfsim/sim/internal/core"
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
	placed  bool // runs note the Go source line of each call, which is slow
	// combinations, unless nil, fixes the draws that a schedule does not.
	combinations *combinations

	system        *sim.System
	parts         *core.Parts
	trial         Trial
	schedule      Schedule
	givenDraws    []fixedDraw
	outcomes      []sim.Outcome
	ending        string // what the trial says that the run came to
	start         int    // the first entry after the set-up
	state         keypoint.State
	landed        func(a dasd.Address, inFlight int) int
	stopListening func()
}

func newRunner(s Subject) *runner {
	return &runner{Log: trace.New(maphash.MakeSeed()), subject: s, history: history.New()}
}

// run makes one run like an earlier one, in the order that steer gives, and
// gives its findings.
func (r *runner) run(like *Schedule, steer func() error) (findings []Finding, err error) {
	system, err := r.subject.System(sim.Options{Seed: like.seed, Strict: true})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, system.Close()) }()
	r.attach(system)
	defer r.stopListening()
	trial, err := r.subject.Trial(system)
	if err != nil {
		return nil, err
	}
	r.ending = ""
	err = r.perform(trial, like, steer)
	if trial.End != nil {
		trial.End()
	}
	if errors.Is(err, errTooManySteps) {
		return r.judgeRunaway(), nil
	} else if err != nil {
		return nil, err
	}
	return r.judge()
}

func (r *runner) attach(system *sim.System) {
	r.system, r.parts = system, system.Core()
	r.Reset(r.parts)
	r.skipPlaces()
	if r.placed {
		r.Messages = map[event.ECB][]byte{}
		r.stopListening = r.parts.Kernel.ListenClosely(r.Log)
	} else {
		r.stopListening = r.parts.Kernel.ListenClosely(r.Log, event.CommitStage) // which only a story needs
	}
}

func (r *runner) skipPlaces() {
	if !r.placed {
		r.parts.Machine.SkipPlaces()
	}
}

// perform takes over the system's choices for as long as steer makes them.
func (r *runner) perform(t Trial, like *Schedule, steer func() error) error {
	if err := r.system.Settle(); err != nil {
		return err
	}
	k := r.parts.Kernel
	r.trial, r.start, r.state = t, len(r.Entries), r.system.State()
	r.schedule = Schedule{rules: like.rules, seed: like.seed, leftOut: like.leftOut, chance: like.chance, limit: like.limit,
		base: k.NewECB(), choices: r.schedule.choices[:0]}
	r.givenDraws = like.draws
	k.SetChooser(r)
	defer k.SetChooser(nil)
	if timers := like.rules.Timers; timers > 0 {
		defer k.SetHorizon(k.SetHorizon(k.Later(timers)))
	}
	if err := r.launch(); err != nil {
		return err
	}
	err := steer()
	r.parts.Machine.Rest()
	return err
}

func (r *runner) launch() error {
	r.outcomes = make([]sim.Outcome, len(r.trial.Work))
	istreams := r.system.Config().IStreams
	for i, w := range r.trial.Work {
		// Work that is left out keeps its number, so that the rest keep theirs.
		l := ecb.Launch{ECB: r.parts.Kernel.NewECB(), Name: w.Name, Program: w.Program, IStream: ecb.IStream(i%istreams + 1),
			Message: w.Program == nil, Data: w.Data, Arrived: r.system.Now(), Seed: uint64(i + 1)}
		if w.IStream > 0 {
			l.IStream = (w.IStream-1)%ecb.IStream(istreams) + 1
		}
		if l.Message {
			l.Program = r.system.Config().Programs[w.Name]
			if l.Program == nil {
				return fmt.Errorf("the system has no program named %s", w.Name)
			}
		}
		r.outcomes[i].Err = ErrLeftOut
		if slices.Contains(r.schedule.leftOut, i) {
			continue
		}
		r.outcomes[i].Err, l.Done = sim.ErrStuck, r.noteOutcome(l.ECB, &r.outcomes[i], w.Done)
		if l.Message {
			r.parts.Kernel.Announce(event.Arrive, l.ECB, nil)
		}
		r.parts.Machine.Launch(l)
	}
	if r.trial.Begin != nil {
		r.trial.Begin()
	}
	return nil
}

func (r *runner) noteOutcome(id event.ECB, into *sim.Outcome, done func(sim.Outcome)) func(ecb.Outcome) {
	return func(o ecb.Outcome) {
		*into = o
		if done != nil {
			done(*into)
		}
		if r.trial.IgnoresOutcomes || errors.Is(o.Err, ecb.ErrIPL) {
			return
		}
		content := uint64(1)
		if o.Err != nil {
			content = r.Hash([]byte(o.Err.Error()))
		}
		for _, reply := range o.Replies {
			content = trace.Mix(content, r.Hash(reply))
		}
		r.Entries = append(r.Entries, trace.Entry{Kind: trace.Ended, ECB: id, Content: content})
	}
}

// enabled gives the tasks that may go next, after any timers that it takes to have one.
func (r *runner) enabled() []*kernel.Task {
	k := r.parts.Kernel
	for {
		if tasks := k.Enabled(); len(tasks) > 0 || r.schedule.rules.Timers <= 0 || !k.Step() {
			return tasks
		}
	}
}

// find gives the oldest enabled task that matches, or nil.
func (r *runner) find(matches func(kernel.Actor) bool) *kernel.Task {
	for _, t := range r.enabled() {
		if matches(t.Actor) {
			return t
		}
	}
	return nil
}

// fire runs a task, and gives the ECB whose step that was, if any's.
func (r *runner) fire(t *kernel.Task) (event.ECB, error) {
	if len(r.schedule.choices) >= r.schedule.maxSteps() {
		return 0, errTooManySteps
	}
	c, from := choice{actor: t.Actor}, len(r.Entries)
	if c.actor.Kind == kernel.ECBActor && t.Enabled == nil {
		r.Entries = append(r.Entries, trace.Entry{Kind: trace.Stepped, ECB: event.ECB(c.actor.ID)})
	}
	r.parts.Kernel.Fire(t)
	c.ran = whoRan(c.actor, r.Entries[from:])
	r.schedule.choices = append(r.schedule.choices, c)
	return c.ran, nil
}

// fireWithIO runs a task, and then ends the I/O that it started.
func (r *runner) fireWithIO(t *kernel.Task) (event.ECB, error) {
	ran, err := r.fire(t)
	if err == nil {
		err = r.fireAll(isIO)
	}
	return ran, err
}

func whoRan(a kernel.Actor, entries []trace.Entry) event.ECB {
	if isECB(a) {
		return event.ECB(a.ID)
	}
	for i := range entries {
		if e := &entries[i]; e.Kind == event.Enter && e.Phase == event.CPU || e.Kind == event.Commit {
			return e.ECB
		}
	}
	return 0
}

func isECB(a kernel.Actor) bool { return a.Kind == kernel.ECBActor || a.Kind == kernel.CommitActor }

func isIO(a kernel.Actor) bool { return a.Kind == kernel.IOActor || a.Kind == kernel.LandingActor }

// isLogWrite picks out the one kind of I/O whose end others can see: it makes a commit visible.
func isLogWrite(a kernel.Actor) bool {
	return a.Kind == kernel.LandingActor && layout.LogArea.Has(dasd.Address(a.ID))
}
