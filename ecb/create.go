package ecb

import (
	"bytes"
	"time"

	"github.com/tpfsim/tpfsim/internal/cpu"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/internal/text"
)

// Limits on creates, which stop a program that creates itself without end.
const (
	// maxGenerations bounds a chain of ECBs that each created the next at once.
	maxGenerations = 100_000
	maxTimed       = 1_000_000
)

// Cremc creates an ECB that starts in a program, from the ready list. Up to 104
// bytes of parameters are copied to its EBW000. It inherits no hold, DECB or
// commit scope, and a rollback does not cancel it (ECB-43 to ECB-46, TX-72).
func (e *ECB) Cremc(program string, parameters []byte) {
	e.enter("cremc")
	e.create(program, parameters, nil, e.istream(), ReadyList, e.machine.createLimit())
}

// Credc is [ECB.Cremc] from the deferred list.
func (e *ECB) Credc(program string, parameters []byte) {
	e.enter("credc")
	e.create(program, parameters, nil, e.istream(), DeferredList, e.machine.createLimit())
}

// Crexc is [ECB.Credc] that waits for more free storage first (ECB-47).
func (e *ECB) Crexc(program string, parameters []byte) {
	e.enter("crexc")
	e.create(program, parameters, nil, e.istream(), DeferredList, e.machine.parts.CPU.MaxThreads+e.machine.parts.CPU.MaxThreads/2+1)
}

// Creec creates an ECB from the ready or deferred list, and moves the block on
// a level to its D0 (ECB-49).
func (e *ECB) Creec(program string, parameters []byte, block Ref, list List) {
	e.enter("creec")
	e.slot(block)
	if list != ReadyList && list != DeferredList {
		e.fail(badParameter, "creec takes the ready list or the deferred list")
	}
	e.create(program, parameters, block, e.istream(), list, e.machine.createLimit())
}

// A Switch says where [ECB.SwiscCreate] puts a new ECB, and what it passes.
type Switch struct {
	IStream    IStream
	List       List
	Parameters []byte
	Block      Ref // whose block goes to D0; nil for none
}

// SwiscCreate creates an ECB on any I-stream and list (ECB-56).
func (e *ECB) SwiscCreate(program string, to Switch) {
	e.enter("swisc_create")
	if to.List > DeferredList {
		e.fail(badParameter, "swisc_create takes the ready, input or deferred list")
	}
	e.create(program, to.Parameters, to.Block, e.pickIStream(to.IStream), to.List, e.machine.createLimit())
}

func (e *ECB) pickIStream(n IStream) *cpu.IStream {
	m := e.machine
	if n != LeastBusy && (n < 1 || int(n) > m.parts.CPU.IStreams) {
		e.fail(badParameter, "there is no I-stream %d; the system has %d", n, m.parts.CPU.IStreams)
	}
	k := m.parts.Kernel
	k.Touch(kernel.IdentityResource, 0, false)
	picked := m.istream(n)
	if n != LeastBusy || !k.Choosing() {
		return picked
	}
	// Which is least busy is a matter of timing, so a chooser may pick any.
	key := scramble(scramble(e.request.Seed) + e.created)
	return m.istream(IStream(k.Chooser().Draw(kernel.Draw{ECB: e.entry.ID, Place: e.place, Key: key,
		Low: 1, High: int64(m.parts.CPU.IStreams), Value: int64(picked.Index() + 1)})))
}

// createLimit is the count of ECBs, built or asked for, at which a create waits.
func (m *Machine) createLimit() int { return 2*m.parts.CPU.MaxThreads + 1 }

func (e *ECB) create(name string, parameters []byte, block Ref, on *cpu.IStream, list List, limit int) {
	m, program := e.machine, e.lookUp(name)
	if e.request.generation >= maxGenerations {
		e.fail(DumpCreateLimit, "%d ECBs in a row have each created the next; a program that runs for good should use cretc", maxGenerations)
	}
	for m.InUse()+m.creates >= limit { // ECB-48
		e.giveUpControl()
		m.storageWaiters.PushBack(e)
		e.waitInQueue("storage to create an ECB (max_ecbs)", func() {
			m.storageWaiters.Remove(m.storageWaiters.Index(func(other *ECB) bool { return other == e }))
		})
	}
	r := e.newRequest(name, program, parameters, block)
	e.istream().Send(on, cpu.List(list), r)
}

func (e *ECB) newRequest(name string, program Program, parameters []byte, block Ref) *request {
	m := e.machine
	if len(parameters) > workAreaLen {
		e.fail(badParameter, "a create passes at most %d bytes, not %d", workAreaLen, len(parameters))
	}
	var passed Block
	if block != nil {
		s := e.occupiedSlot(block, passEmpty)
		passed = bytes.Clone(s.block) // so that a slice that the creator kept cannot reach it
		s.release()
	}
	e.created++
	r := m.newRequest(Launch{ECB: m.parts.Kernel.NewECB(), Name: name, Program: program, Arrived: e.Now(), Seed: scramble(e.request.Seed) + e.created})
	r.created, r.parameters, r.block, r.generation = true, bytes.Clone(parameters), passed, e.request.generation+1
	m.creates++
	return r
}

// storageFreed wakes the creates, and resumes the input, that waited for an ECB to end.
func (m *Machine) storageFreed() {
	for n := m.storageWaiters.Len(); n > 0 && m.InUse()+m.creates < m.createLimit(); n-- {
		m.storageWaiters.PopFront().wake()
	}
	m.dispatcher.ResumeInput()
}

// Cretc creates an ECB after a number of seconds, and passes 4 bytes to its
// EBW000. With [Minutes] it fires on a full minute, so it can be early (ECB-52).
// It waits for a state above 1052, unless given [In1052].
func (e *ECB) Cretc(program string, delay uint32, action [4]byte, flags ...Flag) {
	e.enter("cretc")
	e.createTimed(program, delay, action, nil, flags)
}

// CretcLevel is [ECB.Cretc] that also moves the block on a level to the new ECB's D0.
func (e *ECB) CretcLevel(program string, delay uint32, action [4]byte, block Ref, flags ...Flag) {
	e.enter("cretc_level")
	e.slot(block)
	e.createTimed(program, delay, action, block, flags)
}

func (e *ECB) createTimed(name string, units uint32, action [4]byte, block Ref, flags []Flag) {
	m, options := e.machine, e.options(flags, Seconds|Minutes|In1052)
	if options.has(Seconds) && options.has(Minutes) {
		e.fail(badParameter, "cretc takes Seconds or Minutes, not both")
	}
	const maxUnits = 0xFFFFFF
	if units > maxUnits {
		e.fail(badParameter, "cretc takes a delay of at most %d", maxUnits)
	}
	if m.timed >= maxTimed {
		e.fail(DumpCreateLimit, "%d timed creates are already waiting", maxTimed)
	}
	delay, unit := time.Duration(units)*time.Second, "second"
	if options.has(Minutes) {
		delay, unit = time.Duration(units)*time.Minute-e.Now()%time.Minute, "minute"
	}
	r := e.newRequest(name, e.lookUp(name), action[:], block)
	r.IStream = e.IStream()
	if delay > 0 {
		r.generation = 0
	} else if r.generation > maxGenerations {
		e.fail(DumpCreateLimit, "%d ECBs in a row have each created the next with no delay", maxGenerations)
	}
	m.creates-- // it takes no storage until it is due
	m.timed++
	if k := m.parts.Kernel; k.Heard(event.TimedCreate) {
		ev := k.Event(event.TimedCreate, e.entry.ID)
		ev.Entry, ev.Other, ev.Span, ev.Note = &e.entry, r.ECB, delay, event.Text(name+" in "+text.Count(int(units), unit))
		k.Send()
	}
	timer := &kernel.Task{Fire: func() {
		if m.parts.Cycle.State().TimersActive() || options.has(In1052) {
			m.startTimed(r)
		} else {
			m.overdue = append(m.overdue, r)
		}
	}}
	timer.Actor = kernel.Actor{Kind: kernel.OrdinaryTimedActor, ID: uint64(r.ECB)}
	if m.parts.Kernel.Choosing() {
		timer.Actor.Kind = kernel.TimedActor
	}
	m.parts.Kernel.SetTimer(delay, timer)
}

func (m *Machine) startTimed(r *request) {
	m.untimedCalls = 0
	m.timed--
	m.creates++
	r.Arrived = m.parts.Kernel.Now()
	m.istream(r.IStream).Arrive(cpu.Ready, r)
}

// Overdue counts the timers that came due in a state that did not allow it.
func (m *Machine) Overdue() int { return len(m.overdue) + len(m.overdueEvents) }

// StartOverdue starts the timed creates, and times out the events, that came due
// in a state that did not allow it, if the present one does.
func (m *Machine) StartOverdue() {
	if !m.parts.Cycle.State().TimersActive() {
		return
	}
	for _, r := range m.overdue {
		m.startTimed(r)
	}
	events := m.overdueEvents
	m.overdue, m.overdueEvents = nil, nil
	for _, v := range events {
		m.timeOut(v)
	}
}
