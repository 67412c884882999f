package ecb

import (
	"math"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
)

// maxBusyCalls stands in for the application timeout when calls cost no time.
const maxBusyCalls = 5_000_000

const recentCalls = 8

// A pastCall is kept for dumps.
type pastCall struct {
	name    string
	address dasd.Address
	place   event.Place
	site    Site
}

// unwind is the panic that takes an ECB out of its program.
type unwind struct{}

func (e *ECB) checkRunning() {
	if e.closed || !e.thread.Running() {
		e.panicNotRunning()
	}
}

func (e *ECB) panicNotRunning() {
	if e.closed && !e.ended && (e.lost || e.thread.Running()) {
		panic(unwind{})
	}
	panic("an ECB was used outside its own program")
}

// enter starts every call: it makes the checks, and spends the call's CPU time.
// The call takes effect afterwards, in no time.
func (e *ECB) enter(call string) {
	e.noteCall(call)
	m := e.machine
	if m.parts.Untimed {
		m.countUntimedCall()
		e.spend(0)
		return
	}
	cost := m.parts.CallCost.Draw(m.parts.Kernel.Rand())
	// Most calls end before anything else happens, and far from any limit.
	total := cost + e.owed
	if e.slice.Run == 0 && total <= m.parts.Timeout-e.busy && e.busyCalls < maxBusyCalls && !m.parts.Kernel.Choosing() && m.parts.Kernel.Skip(total) {
		e.busy += total
		e.busyCalls++
		e.owed = 0
		return
	}
	e.spend(cost)
}

func (e *ECB) noteCall(call string) {
	e.checkRunning()
	m := e.machine
	m.dispatcher.NoteCall()
	place := e.place
	if (m.parts.Strict || e.site != 0 && m.parts.Kernel.Heard(event.Called)) && !m.skipPlaces {
		place = e.where()
	}
	e.calls++
	past := &e.recent[e.calls%recentCalls]
	past.name, past.address, past.place, past.site = call, 0, place, e.site
	e.entry.Call, e.entry.Place = call, place
	if m.parts.Strict || e.globalAccess != nil {
		e.checkMemory()
	}
	if m.parts.Kernel.Heard(event.Called) {
		e.entry.Site = e.callSite(call)
		e.announce(event.Called)
	}
}

// checkMemory looks for stores that the program made since its last call.
func (e *ECB) checkMemory() {
	if e.machine.parts.Strict {
		e.checkRetired()
	}
	if g := e.globalAccess; g != nil {
		g.checkStores()
	}
}

// noteAddress keeps, for dumps, the record that the current call is for.
func (e *ECB) noteAddress(a dasd.Address) { e.recent[e.calls%recentCalls].address = a }

func (e *ECB) announce(kind event.Kind) {
	if k := e.machine.parts.Kernel; k.Heard(kind) {
		k.Event(kind, e.entry.ID).Entry = &e.entry
		k.Send()
	}
}

// CPU spends CPU time on the ECB's I-stream, as its own instructions would.
// The ECB does not give up control.
func (e *ECB) CPU(d time.Duration) {
	e.noteCall("cpu")
	if d < 0 {
		e.fail(badParameter, "CPU time cannot be negative")
	}
	e.spend(d)
}

// Setoc lets the ECB run for 0 to 32765 more timeout periods without giving up
// control (ECB-110).
func (e *ECB) Setoc(periods int) {
	e.enter("setoc")
	if periods < 0 || periods > 32765 {
		e.fail(badParameter, "setoc takes 0 to 32765 periods, not %d", periods)
	}
	e.extraTime = periods
}

// spend takes some CPU time, and any that is owed.
func (e *ECB) spend(d time.Duration) {
	d += min(e.owed, math.MaxInt64-d)
	e.owed = 0
	if e.slice.Run > 0 {
		d = e.spendSlices(d)
	}
	allowed := e.machine.parts.Timeout * time.Duration(1+e.extraTime)
	e.busyCalls++
	if d > allowed-e.busy {
		e.advanceClock(max(allowed-e.busy, 0))
		e.fail(timedOut, "the ECB ran for %v without giving up control", allowed)
	} else if e.busyCalls > maxBusyCalls {
		e.fail(timedOut, "the ECB made %d calls without giving up control", maxBusyCalls)
	}
	e.busy += d
	e.advanceClock(d)
}

// advanceClock occupies the I-stream for d, unless the machine is untimed.
func (e *ECB) advanceClock(d time.Duration) {
	if !e.machine.parts.Untimed {
		e.occupy(d)
	}
}
