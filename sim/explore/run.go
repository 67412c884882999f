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
	placed  bool    // runs note the Go source line of each call, which is slow
	twin    *runner // makes runs to compare with this one's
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
	landed        func(a dasd.Address, images int) int
	stopListening func()
	timers        timers
	inspection    inspection
	applying      bool // the system's owner, and not the trial's check, will let time pass
	// On a lone I-stream, a step ends early before the call of it numbered pauseAt, unless
	// that is zero, or before one that splits, unless nil, picks.
	pauseAt, calls int
	splits         func(called *trace.Entry) bool
	unkept         []dasd.Address // the globals that the set-up changed and did not keypoint, if placed
	classes        [][]event.ECB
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
	defer r.detach()
	trial, err := r.subject.Trial(system)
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

func (r *runner) attach(system *sim.System) {
	r.system, r.parts = system, system.Core()
	r.Reset(r.parts)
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

// takeHold takes the system's choices again, and follows what it does.
func (r *runner) takeHold() {
	r.listen()
	r.parts.Kernel.SetChooser(r)
}

// letGo leaves the system to itself.
func (r *runner) letGo() {
	r.stopListening()
	r.parts.Kernel.SetChooser(nil)
}

func (r *runner) listen() {
	if r.placed {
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
	r.trial, r.inspection = t, inspection{}
	if err := r.system.Settle(); err != nil {
		return err
	}
	k := r.parts.Kernel
	r.unkept = r.unkept[:0]
	if r.placed {
		for _, g := range r.parts.Globals.Unkept() {
			r.unkept = append(r.unkept, g.Address)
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
	r.parts.Machine.Rest()
	return err
}

func (r *runner) launch() error {
	r.outcomes = make([]sim.Outcome, len(r.trial.Work))
	istreams := r.system.Config().IStreams
	r.classes = classesOf(r.trial.Work, r.schedule.base)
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
		r.Entries = append(r.Entries, trace.Entry{Kind: trace.Ended, ECB: id, Content: r.hashOutcome(o)})
	}
}

func (r *runner) hashOutcome(o sim.Outcome) uint64 {
	sum := uint64(1)
	if o.Err != nil {
		sum = r.Hash([]byte(o.Err.Error()))
	}
	for _, reply := range o.Replies {
		sum = trace.Mix(sum, r.Hash(reply))
	}
	return sum
}

// classesOf groups the ECBs of the work that is interchangeable.
func classesOf(work []Work, base event.ECB) (classes [][]event.ECB) {
	var names []string
	for i, w := range work {
		if w.Class == "" {
			continue
		}
		class := slices.Index(names, w.Class)
		if class < 0 {
			class, names, classes = len(names), append(names, w.Class), append(classes, nil)
		}
		classes[class] = append(classes[class], base+event.ECB(i+1))
	}
	return slices.DeleteFunc(classes, func(class []event.ECB) bool { return len(class) < 2 })
}

// enabled gives the tasks that may go next, after any timers that it takes to have one.
func (r *runner) enabled() []*kernel.Task {
	k, rules := r.parts.Kernel, &r.schedule.rules
	tasks := k.Enabled()
	if rules.EarlyTimers {
		tasks = r.withEarlyTimers(tasks)
	}
	for len(tasks) == 0 && rules.Timers > 0 && k.Step() {
		tasks = k.Enabled()
	}
	if len(tasks) == 0 {
		if clock := r.clockTask(false); clock != nil {
			return append(tasks, clock)
		}
	}
	return tasks
}

// taskOf gives an actor's task, if that is enabled.
func (r *runner) taskOf(actor kernel.Actor) *kernel.Task {
	if actor == (kernel.Actor{Kind: kernel.ClockActor, ID: workPolls}) {
		return r.clockTask(true)
	}
	return r.find(func(a kernel.Actor) bool { return a == actor })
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
	k, from := r.parts.Kernel, len(r.Entries)
	c := choice{actor: t.Actor, entry: from, lastECB: k.LastECB()}
	switch {
	case c.actor.Kind == kernel.ECBActor && t.Enabled == nil:
		r.Entries = append(r.Entries, trace.Entry{Kind: trace.Stepped, ECB: event.ECB(c.actor.ID)})
	case c.actor.Kind == kernel.LandingActor:
		c.n = uint64(r.parts.Disk.NextLanding(dasd.Address(c.actor.ID)))
	}
	switch {
	case c.actor.Kind == kernel.ClockActor:
		r.passTime()
	case isTimer(c.actor):
		r.fireTimer(t)
	default:
		k.Fire(t)
	}
	if r.calls == r.pauseAt {
		c.calls = r.calls
	}
	r.pauseAt, r.calls = 0, 0
	c.ran, c.made = whoRan(c.actor, r.Entries[from:]), int(k.LastECB()-c.lastECB)
	r.noteTimers(c.ran, c.lastECB)
	r.schedule.choices = append(r.schedule.choices, c)
	return c.ran, nil
}

// Pause implements part of [kernel.Chooser].
func (r *runner) Pause() bool {
	r.calls++
	if r.splits != nil && r.splits(&r.Entries[len(r.Entries)-1]) {
		r.pauseAt = r.calls
	}
	r.Between()
	return r.calls == r.pauseAt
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

// namesECB reports whether an actor's ID is the number of an ECB.
func namesECB(a kernel.Actor) bool { return isECB(a) || isTimer(a) && a.ID != 0 }

func isIO(a kernel.Actor) bool { return a.Kind == kernel.IOActor || a.Kind == kernel.LandingActor }

// isLogWrite picks out the one kind of I/O whose end others can see: it makes a commit visible.
func isLogWrite(a kernel.Actor) bool {
	return a.Kind == kernel.LandingActor && layout.LogArea.Has(dasd.Address(a.ID))
}
