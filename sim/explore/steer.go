package explore

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/dpor"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// steer takes the steps that the tree picks. Each ends the I/O that it started:
// nothing can tell when that happens, except by a power failure.
func (x *exhaustiveSearch) steer() error {
	x.steps, x.ordered, x.path, x.releases = x.steps[:0], 0, 0, 0
	x.armed, x.passings = x.armed[:0], x.passings[:0]
	istreams := x.system.Config().IStreams
	x.observer.Begin(istreams, x.classes)
	x.polls.Begin(istreams)
	if x.Durable = x.cuts != nil; x.Durable {
		defer func() { x.Durable = false }()
		x.cuts.Begin(x.system.Disk.DelayedImages())
	}
	for tasks := x.enabled(); len(tasks) > 0; tasks = x.enabled() {
		tasks = x.fairTasks(slices.DeleteFunc(tasks, func(t *kernel.Task) bool { return x.observer.Waits(t.Actor) }))
		if len(x.steps) == maxOrderedSteps || len(x.schedule.choices) > maxSteps/2 {
			return errTooLong
		}
		if x.releases > maxReleases {
			clock := x.clockTask(true)
			if clock == nil {
				return x.spin()
			}
			tasks, x.releases = append(tasks[:0], clock), 0
		}
		x.actors = x.actors[:0]
		for _, t := range tasks {
			x.actors = append(x.actors, t.Actor)
		}
		chosen, err := x.tree.Choose(x.actors)
		if err == nil {
			err = x.step(tasks[chosen])
		}
		if err != nil {
			return err
		}
	}
	if !x.tree.Retraced() {
		return dpor.ErrDiverged
	}
	return nil
}

func (x *exhaustiveSearch) step(t *kernel.Task) error {
	first, from := len(x.schedule.choices), len(x.Entries)
	if slices.ContainsFunc(x.actors, dpor.Interrupts) {
		x.splits = x.observer.Splits
	}
	_, err := x.fireWithIO(t)
	if x.splits = nil; err != nil {
		return err
	}
	x.NotePools()
	c := x.schedule.choices[first]
	x.steps, x.ordered = append(x.steps, first), len(x.schedule.choices)
	x.path = trace.Mix(x.path, uint64(c.actor.Kind), c.actor.ID)
	x.observer.Observe(dpor.Taken{Actor: c.actor, Enabled: x.actors, Ran: c.ran, Entries: x.Entries[from:]}, x.tree, x.cuts)
	x.followTimers(c, x.Entries[from:])
	if x.polls.Observe(c.ran, x.Entries[from:]) {
		x.releases = 0
	}
	return x.probe(c.ran)
}

// A timerStep is a timed create, and the step that made it.
type timerStep struct {
	ecb  event.ECB
	step int
}

// followTimers notes what the latest step did to time and timers.
func (x *exhaustiveSearch) followTimers(c choice, entries []trace.Entry) {
	step, landed := len(x.steps)-1, c.actor.Kind == kernel.ClockActor
	for _, a := range x.actors {
		if a.Kind == kernel.TimeoutActor && a != c.actor && x.taskOf(a) == nil {
			x.tree.Want(a)
		}
	}
	for i := range entries {
		switch e := &entries[i]; e.Kind {
		case event.TimedCreate:
			x.armed = append(x.armed, timerStep{e.Other, step})
		case trace.Waited:
			x.passings = append(x.passings, timerStep{e.Other, step})
		case event.IPL:
			landed = true
		}
	}
	if landed && x.cuts != nil {
		x.cuts.Continue(step, x.path, x.system.Disk.DelayedImages())
	}
}

// noteLateTimers notes if timed work that waited for the rest could have met it. With
// power failures it always could, since the earlier writes need not have landed.
func (x *exhaustiveSearch) noteLateTimers() {
	for i := 0; i < len(x.passings) && x.gaps&lateTimer == 0 && !x.EarlyTimers; i++ {
		passing, set := x.passings[i], -1 // an earlier trial may have made it
		if j := slices.IndexFunc(x.armed, func(a timerStep) bool { return a.ecb == passing.ecb }); j >= 0 {
			set = x.armed[j].step
		}
		if x.Crash || x.tree.Overtakes(set, passing.step) {
			x.gaps |= lateTimer
		}
	}
}
