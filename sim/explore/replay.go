package explore

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// Errors of running the same choices again.
var (
	ErrChanged          = errors.New("the programs have changed too much to follow the schedule")
	ErrNondeterministic = errors.New("a program is not deterministic")
)

// Replay makes the run of a schedule again. The failure is nil if the run no
// longer has a finding. If a choice cannot be made, the error is [ErrChanged].
func Replay(s Subject, schedule *Schedule) (*Failure, error) {
	r := newRunner(s)
	r.placed = true
	findings, err := r.replay(schedule)
	if err != nil || len(findings) == 0 {
		return nil, err
	}
	return r.explain(findings, 0), nil
}

// Tell makes the run of a schedule again, and returns its story, with its findings if it
// has any.
func Tell(s Subject, schedule *Schedule) (string, error) {
	r := newRunner(s)
	r.placed = true
	findings, err := r.replay(schedule)
	switch {
	case err != nil:
		return "", err
	case len(findings) == 0:
		return r.explain([]Finding{{}}, 0).Story, nil
	}
	return r.explain(findings, 0).String(), nil
}

// Apply runs a trial's work on a system in the schedule's order, and leaves the
// system as the check would find it. Timed work keeps to the schedule too, when the
// system is later given time.
func (s *Schedule) Apply(sys *sim.System, t Trial) error {
	r := newRunner(Subject{})
	r.placed, r.applying = true, true
	r.attach(sys)
	defer r.detach()
	end := s.nextPause(0)
	if err := r.perform(t, s, func() error { return r.steerBy(s, 0, end) }); err != nil {
		return err
	}
	r.applyLater(s, end)
	return r.recover()
}

// Finish gives a system on which the schedule was applied the time for its timed work.
func (s *Schedule) Finish(sys *sim.System) (err error) {
	k := system.Of(sys).Kernel
	for pause := s.nextPause(0); pause < len(s.choices) && err == nil; pause = s.nextPause(pause + 1) {
		due := kernel.Forever
		for timer := range k.Timers() {
			if timer.Actor.Kind == kernel.TimedActor {
				due = min(due, k.Due(timer))
			}
		}
		if due < kernel.Forever {
			err = sys.Advance(due - sys.Now())
		}
	}
	return err
}

// nextPause returns the index of the next choice at which the work has ended, and the
// check goes on until a timer is due. Without one, it returns the number of choices.
func (s *Schedule) nextPause(from int) int {
	for from < len(s.choices) && s.choices[from].actor != (kernel.Actor{Kind: kernel.ClockActor, ID: workEnded}) {
		from++
	}
	return from
}

// applyLater has the choices after a pause made when the next timed create is due.
func (r *runner) applyLater(s *Schedule, pause int) {
	k := r.system.Kernel
	if pause == len(s.choices) {
		k.InterceptTimedCreates(nil)
		return
	}
	k.InterceptTimedCreates(func(timer *kernel.Task) {
		horizon, ok := r.takeOver(timer)
		defer k.SetHorizon(horizon)
		if !ok {
			return
		}
		end := s.nextPause(pause + 1)
		r.takeControl()
		r.timers.checking = true
		r.noteTimers(0, 0)
		r.fireTimers(timer, horizon)
		if r.steerBy(s, pause+1, end) != nil { // other steps than the check's have come between
			_ = r.runOut()
		}
		r.releaseControl()
		_ = r.restart() // the next call that can return the error does
		r.applyLater(s, end)
	})
}

func (r *runner) replay(s *Schedule) ([]Finding, error) {
	return r.run(s, func() error { return r.steerBy(s, 0, len(s.choices)) })
}

// steerBy steers a run by some of a schedule's choices, exactly.
func (r *runner) steerBy(s *Schedule, from, to int) error {
	for i := from; i < to; i++ {
		if err := r.makeChoice(s, i); err != nil {
			return err
		}
	}
	return r.runOut()
}

func (r *runner) makeChoice(s *Schedule, i int) (err error) {
	c := s.choices[i]
	if namesECB(c.actor) {
		c.actor.ID += uint64(r.schedule.base - s.base) // the set-up may have taken more or fewer ECBs
	}
	switch c.fault {
	case powerFails:
		r.crash(func(a dasd.Address, images int) int { return landedIn(s.choices[i+1:], a, images) })
	case modulesDown:
		r.takeDown(c.n)
	case writesLanded:
	default:
		if t := r.taskOf(c.actor); t != nil {
			r.pauseAt = c.calls
			_, err = r.fire(t)
		} else if !r.wasHandedOver(c.actor) {
			err = fmt.Errorf("%w: choice %d of %d is %q, which cannot happen then", ErrChanged, i+1, len(s.choices), c)
		}
	}
	return err
}

// wasHandedOver reports whether an actor is the read of a record that a filuc has handed
// over. Failures saved in formats 1 and 2 have such reads.
func (r *runner) wasHandedOver(a kernel.Actor) bool {
	return a.Kind == kernel.IOActor && slices.ContainsFunc(r.Entries[r.start:], func(e trace.Entry) bool {
		return e.Kind == event.Find && e.Source == event.FromHolder && e.Address == dasd.Address(a.ID)
	})
}

func landedIn(choices []choice, a dasd.Address, images int) int {
	for i := 0; i < len(choices) && choices[i].fault == writesLanded; i++ {
		if choices[i].actor.ID == uint64(a) {
			return int(min(choices[i].n, uint64(images)))
		}
	}
	return 0
}

// repeat makes the latest run again, and names the program if it goes otherwise.
func (r *runner) repeat(times int) (err error) {
	for i := 0; i < times && err == nil; i++ {
		err = r.compare()
	}
	if !errors.Is(err, ErrNondeterministic) {
		return err
	}
	return cmp.Or(r.findNondeterminism(), err)
}

// findNondeterminism repeats the latest schedule, with source lines, until a run goes otherwise.
func (r *runner) findNondeterminism() error {
	const tries = 20
	r.placed = true
	_, err := r.replay(r.schedule.clone())
	if errors.Is(err, ErrChanged) {
		err = nil
	}
	for i := 0; i < tries && err == nil; i++ {
		err = r.compare()
	}
	return err
}

func (r *runner) compare() error {
	first, firstNamer := slices.Clone(r.Entries), r.namer()
	firstNamer.entries = first
	_, err := r.replay(r.schedule.clone())
	if err != nil && !errors.Is(err, ErrChanged) {
		return err
	}
	i, j := nextAction(first, 0), nextAction(r.Entries, 0)
	for i < len(first) && j < len(r.Entries) && first[i].Same(&r.Entries[j]) {
		i, j = nextAction(first, i+1), nextAction(r.Entries, j+1)
	}
	c := firstNamer
	switch {
	case i == len(first) && j == len(r.Entries):
		return nil
	case i == len(first):
		c, i = r.namer(), j
	}
	return fmt.Errorf("%w: given the same choices twice, %s did something else%s; a program must take chance from e.Draw or e.Rand and "+
		"time from e.Now, must not range over a map, and must keep nothing from one run to the next",
		ErrNondeterministic, c.name(c.entries[i].ECB), c.at(i))
}

// nextAction skips to the next entry that tells what a program did.
func nextAction(entries []trace.Entry, i int) int {
	for ; i < len(entries); i++ {
		switch entries[i].Kind {
		case event.Called, event.Find, event.File, event.HoldWait, event.Exit, event.GlobalStore, event.GlobalChange, trace.Ended:
			return i
		}
	}
	return i
}
