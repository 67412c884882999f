package ecb

import (
	"fmt"
	"runtime/debug"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
)

// Exitc ends the ECB, and does not return. Holding a record or a resource, or
// having a scope open, is a system error (ECB-68 to ECB-70).
func (e *ECB) Exitc() {
	e.enter("exitc")
	e.checkExit()
	panic(unwind{})
}

// runToEnd runs the ECB's program, makes the checks of an exit, and cleans up.
func (e *ECB) runToEnd() {
	e.catchPanics(func() {
		err := e.runFrame(e.request.Program)
		e.checkRunning()
		e.err = err
		e.checkMemory()
		e.checkExit()
	})
	if !e.lost {
		e.catchPanics(e.cleanUp)
	}
	e.ended = true
}

// catchPanics runs f, and turns a panic of the program's into a system error.
func (e *ECB) catchPanics(f func()) {
	defer func() {
		r := recover()
		if _, unwinding := r.(unwind); r == nil || unwinding {
			return
		}
		if isSimulatorFault(r) {
			// The coroutine panics again in its caller, where the frames that matter are gone.
			panic(fmt.Sprintf("%v\n\n%s", r, debug.Stack()))
		}
		if !e.closed {
			e.closed = true
			e.dump(DumpPanic, fmt.Sprint(r), true)
		}
	}()
	f()
}

// checkExit makes the checks of a normal exit, and closes the ECB.
func (e *ECB) checkExit() {
	for i := 0; i < len(e.attachments); i++ { //nolint:intrange // one may add another
		e.attachments[i].Exiting(e)
	}
	e.spendOwedAtExit()
	switch {
	case e.scopes.Open() > 0:
		e.failExit(exitInScope, "with a commit scope open")
	case e.owner.Holding() > 0 || len(e.owner.Requests()) > 0:
		status := e.status()
		var records []string
		for _, h := range status.Holds {
			records = append(records, h.Record)
		}
		for _, w := range status.Wants {
			records = append(records, w.Record)
		}
		e.failExit(exitHolding, "while holding "+text.Some(records))
	case len(e.resources) > 0:
		e.failExit(exitHoldingResource, "while holding "+e.resources[0].name.String())
	}
	e.closed = true
}

func (e *ECB) failExit(cause Cause, how string) {
	if e.err != nil {
		e.fail(cause, "the ECB exited %s, after its program returned: %v", how, e.err)
	}
	e.fail(cause, "the ECB exited %s", how)
}

// cleanUp frees whatever the ECB still has, once its I/O has ended (ECB-71).
func (e *ECB) cleanUp() {
	if g := e.globalAccess; g != nil {
		g.CheckStores() // the program may have stored since its last call
	}
	holds := e.machine.parts.Holds
	e.owner.Stalled = false
	holds.WithdrawAll(&e.owner)
	for e.committing {
		e.wait(event.Committing)
	}
	e.noteIOCause()
	if e.startedIO && e.pendingIO == 0 && e.machine.parts.Kernel.Choosing() {
		e.yieldAsIfWaiting(event.IO)
	}
	for e.pendingIO > 0 {
		e.wait(event.IO)
	}
	e.scopes.RollbackAll()
	holds.FreeAll(&e.owner)
	for len(e.resources) > 0 {
		e.resources[0].free()
	}
	for _, a := range e.attachments {
		a.Discard()
	}
	e.freeStorage()
}

// A pendingDump is a system error that an ECB takes when it next runs.
type pendingDump struct {
	cause   Cause
	message string
}

// ForceExit ends an ECB with dump D9, and reports whether it exists.
func (m *Machine) ForceExit(id event.ECB) bool {
	for e := range m.all() {
		if e.entry.ID == id {
			e.force(forcedExit, "the operator forced the ECB to exit")
			return true
		}
	}
	return false
}

// force ends another ECB with a system error, whatever it is doing.
func (e *ECB) force(cause Cause, message string) {
	if e.closed || e.forced != nil {
		return
	}
	e.forced = &pendingDump{cause, message}
	e.owner.Stalled = false
	if e.unwait != nil {
		e.unwait()
	}
	if e.waiting() {
		e.wake()
	}
}
