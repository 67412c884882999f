package explore

import (
	"cmp"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// Time passes only when nothing else can run, and then up to the next timed create that
// the work has made. The ECBs that are due together start in any order. Under
// [Rules.EarlyTimers], a timer is also a task like any other.
const (
	// dueTogether is how close in time two timers must be to be due together. Their delays
	// are whole seconds, and only the calls before them set them apart.
	dueTogether = 500 * time.Millisecond
	// maxRepeats bounds the timers that timed work sets in its turn. Those that are due
	// together count as the square of their number, since they multiply the orders.
	maxRepeats = 24
	// maxAwaitedRepeats is that bound while an ECB waits, and would otherwise be stuck.
	maxAwaitedRepeats = 240
	// maxEarly is how often a timer may fire early, if it is set again and again.
	maxEarly = 3
	// maxBusySteps is how many steps a run that is not being ordered takes, before it lets
	// time pass for ECBs that may be polling.
	maxBusySteps = maxOrderedSteps
)

// What the work is doing when time passes. These are the IDs of a [kernel.ClockActor].
const (
	workEnded = iota // so the trial's check goes on meanwhile
	workWaits        // for the timer, perhaps
	workPolls
)

// timers is what a runner knows of the timers of its run.
type timers struct {
	clock kernel.Task
	// now and due leave out the time that work takes, which depends on its order.
	now time.Duration
	due map[kernel.Actor]time.Duration
	// generation counts the timed creates that led to an ECB.
	generation map[event.ECB]int
	firings    map[kernel.Actor]int
	repeats    int
	checking   bool // the trial's own work has ended, and only timed work is left
	passedAt   int  // the number of choices made when time last passed
	pending    []*kernel.Task
	gaps       gaps
}

func (r *runner) beginTimers() {
	t := &r.timers
	*t = timers{now: r.system.Now(), pending: t.pending[:0]}
	for timer := range r.system.Kernel.Timers() {
		switch {
		case timer.Actor.Kind != kernel.OrdinaryTimedActor:
		case r.schedule.rules.EarlyTimers:
			timer.Actor.Kind = kernel.TimedActor
		default:
			t.gaps |= lateTimer // it is the set-up's, and fires in the ordinary way
		}
	}
	r.noteTimers(0, 0)
}

// noteTimers looks at the timers after a step of an ECB, which made the ECBs after another.
func (r *runner) noteTimers(ran, lastBefore event.ECB) {
	t, k := &r.timers, r.system.Kernel
	if generation := t.generation[ran]; generation > 0 {
		for id := lastBefore + 1; id <= k.LastECB(); id++ {
			t.generation[id] = generation
		}
	}
	t.pending = t.pending[:0]
	for timer := range k.Timers() {
		switch a := timer.Actor; {
		case a.Kind == kernel.TimedActor, a.Kind == kernel.TimeoutActor && r.schedule.rules.EarlyTimers:
			t.pending = append(t.pending, timer)
		case a.Kind == kernel.TimeoutActor && a.ID != 0:
			t.gaps |= untriedTimeout
		}
	}
	if len(t.pending) == 0 {
		return
	}
	slices.SortFunc(t.pending, func(a, b *kernel.Task) int {
		return cmp.Or(cmp.Compare(a.Actor.Kind, b.Actor.Kind), cmp.Compare(a.Actor.ID, b.Actor.ID))
	})
	if t.due == nil {
		t.due, t.generation, t.firings = map[kernel.Actor]time.Duration{}, map[event.ECB]int{}, map[kernel.Actor]int{}
	}
	for _, timer := range t.pending {
		if _, known := t.due[timer.Actor]; known {
			continue
		}
		t.due[timer.Actor] = t.now + k.Due(timer) - k.Now()
		if timer.Actor.Kind == kernel.TimedActor {
			t.generation[event.ECB(timer.Actor.ID)]++
		}
	}
}

// timesSet counts how often a timer has been set, in a row.
func (t *timers) timesSet(a kernel.Actor) int {
	if a.Kind == kernel.TimedActor {
		return t.generation[event.ECB(a.ID)]
	}
	return t.firings[a] + 1
}

func isTimer(a kernel.Actor) bool {
	return a.Kind == kernel.TimeoutActor || a.Kind == kernel.TimedActor
}

func canFire(timer *kernel.Task) bool {
	return timer.Scheduled() && (timer.Enabled == nil || timer.Enabled())
}

// withEarlyTimers adds to some tasks the timers that may fire ahead of them.
func (r *runner) withEarlyTimers(tasks []*kernel.Task) []*kernel.Task {
	for _, timer := range r.timers.pending {
		switch {
		case !canFire(timer):
		case r.timers.timesSet(timer.Actor) <= maxEarly:
			tasks = append(tasks, timer)
		default:
			r.timers.gaps |= endlessTimers
		}
	}
	return tasks
}

// nextTimer returns the timer that is due first, or nil.
func (t *timers) nextTimer() (next *kernel.Task) {
	for _, timer := range t.pending {
		if canFire(timer) && (next == nil || t.due[timer.Actor] < t.due[next.Actor]) {
			next = timer
		}
	}
	return next
}

// clockTask returns the task that lets time pass, or nil if no timer calls for that.
// Busy says that other tasks are enabled.
func (r *runner) clockTask(busy bool) *kernel.Task {
	t := &r.timers
	if t.nextTimer() == nil {
		return nil
	}
	work, bound, waiting := uint64(workEnded), maxRepeats, r.waitingECBs()
	switch {
	case busy:
		work, bound = workPolls, maxAwaitedRepeats
	case !r.schedule.rules.EarlyTimers && holdCycle(waiting, r.system.Statuses()) != nil:
		return nil // no timed create can end a deadlock
	case len(waiting) > 0 && !t.checking:
		work, bound = workWaits, maxAwaitedRepeats
	case r.applying || r.trial.LeavesTimers && r.inspection.done:
		return nil
	}
	if t.repeats >= bound {
		t.gaps |= endlessTimers
		return nil
	}
	t.clock.Actor = kernel.Actor{Kind: kernel.ClockActor, ID: work}
	return &t.clock
}

// orClock returns the clock's task in place of some tasks, if they have run for too long.
func (r *runner) orClock(tasks []*kernel.Task) []*kernel.Task {
	if len(tasks) > 0 && len(r.schedule.choices)-r.timers.passedAt > maxBusySteps {
		if clock := r.clockTask(true); clock != nil {
			return append(tasks[:0], clock)
		}
	}
	return tasks
}

// passTime is the step of the clock.
func (r *runner) passTime() {
	r.timers.passedAt = len(r.schedule.choices)
	if r.timers.clock.Actor.ID == workEnded {
		r.timers.checking = true
		if due, horizon := r.inspectUntilTimer(); due != nil {
			r.fireTimers(due, horizon)
			return
		} else if r.trial.LeavesTimers {
			return
		}
	}
	if next := r.timers.nextTimer(); next != nil {
		r.fireTimers(next, kernel.Forever)
	}
}

// fireTimers fires a timer, and the timed creates that are due with it, up to a horizon.
func (r *runner) fireTimers(first *kernel.Task, horizon time.Duration) {
	t, k := &r.timers, r.system.Kernel
	t.now, r.state = max(t.now, t.due[first.Actor]), r.system.State()
	fired, repeated := 0, false
	for _, timer := range t.pending {
		a := timer.Actor
		if timer == first || a.Kind == kernel.TimedActor && timer.Scheduled() && t.due[a] < t.now+dueTogether && k.Due(timer) <= horizon {
			fired, repeated = fired+1, repeated || t.timesSet(a) > 1
			r.Entries = append(r.Entries, trace.Entry{Kind: trace.Waited, Other: event.ECB(a.ID)})
			r.fireTimer(timer)
		}
	}
	if repeated {
		t.repeats += fired * fired
	}
}

func (r *runner) fireTimer(timer *kernel.Task) {
	t, before := &r.timers, r.system.Machine.Overdue()
	if a := timer.Actor; a.Kind == kernel.TimeoutActor && a.ID != 0 {
		r.Entries = append(r.Entries, trace.Entry{Kind: trace.TimedOut, Other: event.ECB(a.ID)})
	}
	t.firings[timer.Actor]++
	delete(t.due, timer.Actor)
	r.system.Kernel.Fire(timer)
	if r.system.Machine.Overdue() > before {
		t.gaps |= unorderedTimer
	}
}

// takeOver lets the work that is under way end, so that a timer that has come due
// outside the search can be fired in it. It reports whether that can be done.
func (r *runner) takeOver(timer *kernel.Task) (horizon time.Duration, ok bool) {
	k := r.system.Kernel
	horizon = k.SetHorizon(-1)
	for steps := 0; steps < maxBusySteps && k.Step(); {
		steps++
	}
	if k.HasWork() && timer.Scheduled() {
		r.timers.gaps |= unorderedTimer
		k.Fire(timer)
	}
	return horizon, timer.Scheduled()
}
