// Package kernel is the virtual clock, the queue of things that can happen
// next, and the seam through which every open choice is made.
package kernel

import (
	"container/heap"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
)

// Forever is a time that the clock never reaches.
const Forever = time.Duration(math.MaxInt64)

// A Task is something that will happen. Its owner reuses it, so scheduling
// allocates nothing.
type Task struct {
	Fire func()
	// Actor says whose task this is. A chooser tells tasks apart by it.
	Actor Actor
	// Enabled, if set, reports whether a chooser may pick the task now.
	Enabled func() bool
	// External marks what goes on outside the machine, and so survives an IPL.
	External bool

	state taskState
	at    time.Duration // when it is due
	order uint64        // breaks ties between tasks due at once
	index int           // among the timers
}

type taskState uint8

const (
	unscheduled taskState = iota
	dueAsWork
	dueAsTimer
)

// Scheduled reports whether the task is waiting to fire.
func (t *Task) Scheduled() bool { return t.state != unscheduled }

// A Kernel runs one task at a time.
//
// Work, such as a dispatch or the end of an I/O, always runs. Timers run only
// up to a horizon, so that a scenario can settle without time passing for them.
type Kernel struct {
	event.Stream

	now     time.Duration
	horizon time.Duration // timers due after it do not fire; negative when none do
	order   uint64        // of the latest task to be scheduled
	work    workQueue
	timers  timerHeap
	chooser Chooser
	witness Witness // the chooser, if there is one
	enabled []*Task // scratch for the chooser
	// timedWitness is the witness while there is no chooser.
	timedWitness Witness
	// intercept, if set, is called in place of each timed create that comes due.
	intercept func(*Task)
	seed      uint64
	source    rand.PCG
	rand      *rand.Rand
	lastECB   event.ECB
	turn      *Coroutine // to resume when the running task returns
}

// New returns a kernel at time zero, which makes its choices by time and seed.
func New(seed uint64) *Kernel {
	k := &Kernel{seed: seed, horizon: -1}
	k.source.Seed(seed, 0x7470_6673_696D)
	k.rand = rand.New(&k.source)
	return k
}

// Empty reports whether neither work nor a timer is scheduled.
func (k *Kernel) Empty() bool { return len(k.work)+len(k.timers) == 0 }

// HasWork reports whether any work is scheduled. Timers do not count.
func (k *Kernel) HasWork() bool { return len(k.work) > 0 }

// CopyFrom copies the time, the random state and the latest ECB's identity from o.
// Both kernels must be empty.
func (k *Kernel) CopyFrom(o *Kernel) { k.now, k.source, k.lastECB = o.now, o.source, o.lastECB }

// Now returns the virtual time.
func (k *Kernel) Now() time.Duration { return k.now }

// Seed returns the seed of the run.
func (k *Kernel) Seed() uint64 { return k.seed }

// Rand returns the source of the system's own draws, such as service times.
func (k *Kernel) Rand() *rand.Rand { return k.rand }

// NewECB returns an identity that no ECB has had.
func (k *Kernel) NewECB() event.ECB {
	k.lastECB++
	return k.lastECB
}

// LastECB returns the identity that [Kernel.NewECB] last returned.
func (k *Kernel) LastECB() event.ECB { return k.lastECB }

// Event returns a blank event at the present time, which the caller must fill in and Send.
func (k *Kernel) Event(kind event.Kind, ecb event.ECB) *event.Event {
	return k.Next(kind, ecb, k.now)
}

// Announce sends an event that carries only a note.
func (k *Kernel) Announce(kind event.Kind, ecb event.ECB, note event.Note) {
	if k.Heard(kind) {
		k.Event(kind, ecb).Note = note
		k.Send()
	}
}

// After schedules a task as work. The task must not be scheduled already.
func (k *Kernel) After(delay time.Duration, t *Task) {
	k.schedule(t, dueAsWork, delay)
	k.work.add(t)
}

// SetTimer schedules a task as a timer. The task must not be scheduled already.
func (k *Kernel) SetTimer(delay time.Duration, t *Task) {
	k.schedule(t, dueAsTimer, delay)
	heap.Push(&k.timers, t)
}

func (k *Kernel) schedule(t *Task, state taskState, delay time.Duration) {
	if t.Scheduled() {
		panic(BugError("a task was scheduled twice"))
	}
	k.order++
	t.state, t.at, t.order = state, k.Later(delay), k.order
}

// Later returns the time after a delay, stopping short of overflow.
func (k *Kernel) Later(delay time.Duration) time.Duration {
	return k.now + min(max(delay, 0), Forever-1-k.now)
}

// Cancel unschedules a task, if it is scheduled.
func (k *Kernel) Cancel(t *Task) {
	switch t.state {
	case dueAsWork:
		k.work.remove(t)
	case dueAsTimer:
		k.timers.remove(t)
	case unscheduled:
	}
	t.state = unscheduled
}

// SetHorizon lets timers fire up to a time, and returns the former horizon. A
// negative one stops them all.
func (k *Kernel) SetHorizon(horizon time.Duration) (former time.Duration) {
	former, k.horizon = k.horizon, horizon
	return former
}

// AdvanceTo moves the clock on to t, and fires nothing on the way. It never moves it back.
func (k *Kernel) AdvanceTo(t time.Duration) { k.now = max(k.now, t) }

// Drop unschedules everything but external tasks, as a power failure does.
func (k *Kernel) Drop() {
	dropped := func(t *Task) bool {
		if !t.External {
			t.state = unscheduled
		}
		return !t.External
	}
	k.work = slices.DeleteFunc(k.work, dropped)
	timers := slices.DeleteFunc(k.timers, dropped)
	k.timers = nil
	for _, t := range timers {
		heap.Push(&k.timers, t)
	}
}

// A BugError is the value of a panic at a broken invariant of the simulator. It is
// never reported as a system error of the simulated program.
type BugError string

func (b BugError) Error() string { return "tpfsim bug: " + string(b) }

// Broken panics with a [BugError].
func Broken(format string, args ...any) { panic(BugError(fmt.Sprintf(format, args...))) }
