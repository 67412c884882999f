package explore

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// enabled returns the tasks that may go next, after any timers that it takes to have one.
func (r *runner) enabled() []*kernel.Task {
	k, rules := r.system.Kernel, &r.schedule.rules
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

// taskOf returns an actor's task, if that is enabled.
func (r *runner) taskOf(actor kernel.Actor) *kernel.Task {
	if actor == (kernel.Actor{Kind: kernel.ClockActor, ID: workPolls}) {
		return r.clockTask(true)
	}
	return r.find(func(a kernel.Actor) bool { return a == actor })
}

// find returns the oldest enabled task that matches, or nil.
func (r *runner) find(matches func(kernel.Actor) bool) *kernel.Task {
	for _, t := range r.enabled() {
		if matches(t.Actor) {
			return t
		}
	}
	return nil
}

// fire runs a task, and returns the ECB whose step that was, if any's.
func (r *runner) fire(t *kernel.Task) (event.ECB, error) {
	if len(r.schedule.choices) >= r.schedule.maxSteps() {
		return 0, errTooManySteps
	}
	k, from := r.system.Kernel, len(r.Entries)
	c := choice{actor: t.Actor, entry: from, lastECB: k.LastECB()}
	switch {
	case c.actor.Kind == kernel.ECBActor && t.Enabled == nil:
		r.Entries = append(r.Entries, trace.Entry{Kind: trace.Stepped, ECB: event.ECB(c.actor.ID)})
	case c.actor.Kind == kernel.LandingActor:
		c.n = uint64(r.system.Disk.NextLanding(dasd.Address(c.actor.ID)))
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
