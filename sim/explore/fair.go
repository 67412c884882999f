package explore

import (
	"errors"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/cpu"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/poll"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// Bounds on the steps that are given to ECBs that only poll.
const (
	maxReleases      = 16     // in a row, as part of an order
	maxSpinSteps     = 10_000 // after those, before the loop is a finding
	settledSpinSteps = 200    // the same, where probes have already shown as much
	maxStarved       = 64     // of other ECBs, while a probe waits for its I-stream
)

// A probe leaves its order, so the run is given up.
var (
	errRunAgain    = errors.New("the run must be made again")
	errSearchAgain = errors.New("the runs so far must be made again")
)

// fairTasks leaves out the tasks of ECBs that poll, and have nothing new to see. If
// that would leave none, it returns the oldest, since a poller may hold what another needs.
func (x *exhaustiveSearch) fairTasks(tasks []*kernel.Task) []*kernel.Task {
	pollers := x.polls.Pollers()
	if len(pollers) == 0 {
		return tasks
	}
	oldest, istreams := tasks[0], x.system.Machine.IStreams()
	x.fair = true
	tasks = slices.DeleteFunc(tasks, func(t *kernel.Task) bool {
		if t.Actor.Kind == kernel.IStreamActor {
			return servesOnly(pollers, int(t.Actor.ID), istreams[t.Actor.ID])
		}
		return isECB(t.Actor) && slices.ContainsFunc(pollers, func(p poll.Poller) bool { return uint64(p.ECB) == t.Actor.ID })
	})
	if len(tasks) > 0 {
		return tasks
	}
	x.releases++
	return append(tasks, oldest)
}

// servesOnly reports whether there are only pollers on the list that an I-stream serves next.
func servesOnly(pollers []poll.Poller, index int, s cpu.IStreamStatus) bool {
	call, others := poll.Defer, s.Deferred
	if s.Input > 0 {
		call, others = poll.Delay, s.Input
	}
	for _, p := range pollers {
		if p.IStream == index && p.Call == call {
			others--
		}
	}
	return s.Cross+s.Ready+others == 0
}

// spin lets the pollers go on when nothing else can. If they never end, that is the
// run's finding, as is a timeout. If they do, it was in steps that the search has not ordered.
func (x *exhaustiveSearch) spin() error {
	x.Touches, x.Durable = false, false
	steps := settledSpinSteps
	if slices.ContainsFunc(x.polls.Pollers(), func(p poll.Poller) bool { return !p.Settled }) {
		steps = maxSpinSteps
	}
	x.schedule.limit = 2*len(x.schedule.choices) + steps
	from := len(x.Entries)
	if err := x.runOut(); err != nil || slices.ContainsFunc(x.Entries[from:], timedOut) {
		return err
	}
	return errTooLong
}

// probe finds out, if need be, whether the loop that an ECB has just been round ends
// by itself.
func (x *exhaustiveSearch) probe(id event.ECB) error {
	p := x.polls.Probe(id)
	if p == nil || x.unclear[x.path] {
		return nil
	}
	verdict := x.runProbe(p)
	x.unclear[x.path] = verdict == poll.Unclear
	if p.Learn(verdict) {
		return errSearchAgain
	}
	return errRunAgain
}

func (x *exhaustiveSearch) runProbe(p *poll.Probe) poll.Verdict {
	defer func(c *combinations) { x.combinations = c }(x.combinations)
	x.combinations = nil
	for starved := 0; p.Verdict() == poll.Undecided; starved++ {
		t := x.taskFor(p)
		if t == nil || starved > maxStarved {
			return poll.Unclear
		}
		from := len(x.Entries)
		ran, err := x.fireWithIO(t)
		if err != nil {
			return poll.Endless // as far as a run can tell
		}
		if p.Spins() && slices.ContainsFunc(x.Entries[from:], timedOut) {
			return poll.Endless
		}
		if ran == p.ECB {
			starved = 0
		}
		x.polls.Observe(ran, x.Entries[from:])
		x.Entries = x.Entries[:from]
	}
	return p.Verdict()
}

// timedOut picks out the system error of an ECB that has kept its I-stream for too long.
func timedOut(e trace.Entry) bool {
	dump, ok := e.Note.(*ecb.Dump)
	return ok && errors.Is(dump, ecb.DumpTimeout)
}

// taskFor returns the probed ECB's own task, or else one that brings its turn nearer.
func (x *exhaustiveSearch) taskFor(p *poll.Probe) *kernel.Task {
	if t := x.find(func(a kernel.Actor) bool { return isECB(a) && a.ID == uint64(p.ECB) }); t != nil {
		return t
	}
	if t := x.find(func(a kernel.Actor) bool { return a.Kind == kernel.IStreamActor && a.ID == uint64(p.IStream()) }); t != nil {
		return t
	}
	return x.find(func(kernel.Actor) bool { return true })
}
