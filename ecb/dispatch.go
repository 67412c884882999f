package ecb

import (
	"time"

	"github.com/tpfsim/tpfsim/internal/cpu"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// An IStream is an instruction stream: one of the system's CPUs, numbered from 1.
type IStream int

// I-streams that a create can name (ECB-56).
const (
	MainIStream IStream = 1
	LeastBusy   IStream = -1
)

// A List is one of the lists from which an I-stream takes its work (ECB-99).
type List uint8

// The lists that work can be put on, in the order they are served.
const (
	ReadyList    = List(cpu.Ready)
	InputList    = List(cpu.Input)
	DeferredList = List(cpu.Deferred)
)

// Dlayc gives up control, and goes to the bottom of the input list (ECB-75).
func (e *ECB) Dlayc() {
	e.enter("dlayc")
	e.requeue(e.istream(), InputList)
}

// Defrc gives up control, and goes to the bottom of the deferred list (ECB-76).
func (e *ECB) Defrc() {
	e.enter("defrc")
	e.requeue(e.istream(), DeferredList)
}

func (e *ECB) istream() *cpu.IStream { return e.thread.IStream() }

func (e *ECB) requeue(to *cpu.IStream, list List) {
	e.giveUpControl()
	e.setPhase(event.Ready)
	e.entry.IStream = to.Index()
	e.thread.Requeue(to, cpu.List(list))
	e.suspend()
}

// suspend hands control to the dispatcher until it resumes the ECB.
func (e *ECB) suspend() { e.resumed(e.thread.Suspend()) }

// resumed is the rest of suspend. The hottest waits call it themselves, to be fewer
// calls deep at the switch: see [kernel.Kernel.Switch].
func (e *ECB) resumed(alive bool) {
	for alive && e.thread.Answer() {
		alive = e.thread.Suspend()
	}
	if !alive {
		panic(unwind{})
	}
	if forced := e.forced; forced != nil && !e.closed {
		e.fail(forced.cause, "%s", forced.message)
	}
}

// occupy keeps the I-stream for a time, while the rest of the system goes on.
func (e *ECB) occupy(d time.Duration) {
	if e.thread.Occupy(d) {
		e.resumed(e.thread.Suspend())
	}
}

func (e *ECB) setPhase(phase event.Phase) {
	k := e.machine.parts.Kernel
	span := k.Now() - e.phaseStart
	e.entry.Spent[e.phase] += span
	if e.phase == event.CPU {
		e.istream().Busy += span
	}
	e.phase, e.phaseStart = phase, k.Now()
	if k.Heard(event.Enter) {
		ev := k.Event(event.Enter, e.entry.ID)
		ev.Entry, ev.Phase, ev.Span = &e.entry, phase, span
		k.Send()
	}
}

// giveUpControl marks a point at which the ECB may lose control, whether or
// not it has to wait.
func (e *ECB) giveUpControl() {
	if g := e.globalAccess; g != nil && !e.closed {
		g.checkKeyRestored()
	}
	e.busy, e.busyCalls = 0, 0
}

// wait leaves the I-stream until something wakes the ECB.
func (e *ECB) wait(phase event.Phase) {
	e.vacate(phase)
	e.resumed(e.thread.Suspend())
}

func (e *ECB) vacate(phase event.Phase) {
	e.setPhase(phase)
	e.thread.Vacate()
}

// waitInQueue waits until the ECB is woken. The caller has put it in a queue, and unwait must
// take it out again, in case it is forced to exit. Dumps say that it waits for what.
func (e *ECB) waitInQueue(what string, unwait func()) {
	e.awaits, e.unwait = what, unwait
	e.wait(event.Blocked)
}

// yieldAsIfWaiting gives up control under a chooser, although the ECB's I/O or sleep has
// ended. The order is then the same whenever it ended, and the explorer need not try each time.
func (e *ECB) yieldAsIfWaiting(phase event.Phase) {
	e.setPhase(phase)
	e.wakeBy(e.ioCause)
	e.thread.Vacate()
	e.suspend()
}

func (e *ECB) waiting() bool { return e.phase > event.CPU }

// wake puts a waiting ECB on the ready list.
func (e *ECB) wake() {
	if !e.waiting() {
		kernel.Broken("ECB %d was woken in phase %v", e.entry.ID, e.phase)
	}
	cause := cpu.ByThread
	if e.phase != event.Hold && e.phase != event.Blocked {
		cause = e.ioCause
	}
	e.wakeBy(cause)
}

func (e *ECB) wakeBy(cause cpu.Cause) {
	e.awaits, e.unwait = "", nil
	e.setPhase(event.Ready)
	e.thread.Wake(cause)
}
