package ecb

import (
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
)

// An Interpreter runs machine code for an ECB. It is how package tpfc runs C.
type Interpreter interface {
	// Locate returns the line of source that an instruction came from.
	Locate(site Site) event.Place
	// BackTrace returns the line that the program is at, and describes each call
	// that is in progress, innermost first.
	BackTrace() (event.Place, []string)
}

// A Site is the address of an instruction. Noting one costs far less than
// finding its line, which waits until someone asks. Zero is none.
type Site uint64

// maxOwed is how far a program's instructions may run ahead of the clock.
const maxOwed = 50 * time.Microsecond

// SetInterpreter sets the ECB's interpreter, until the ECB ends.
func (e Internals) SetInterpreter(i Interpreter) { e.interpreter = i }

// Interpreting reports whether the running program is the interpreter's.
func (e Internals) Interpreting() bool { return e.site != 0 }

// Executed records that the program has run more instructions, which took d, and is
// now at a site. The time is spent with that of the next call, unless there is much of
// it, so that the explorer has no further step to order.
func (e Internals) Executed(instructions int64, d time.Duration, at Site) {
	e.site = at
	e.entry.Instructions += instructions
	if e.machine.parts.Untimed {
		d = time.Duration(instructions) * untimedInstruction
	}
	e.owed += d
	if e.owed >= maxOwed {
		e.spendOwed()
	}
}

// spendOwed advances the clock by the time of the instructions executed so far.
func (e *ECB) spendOwed() {
	e.checkRunning()
	e.machine.dispatcher.NoteCall()
	if e.owed > 0 {
		e.spend(0)
	}
}

// ReadClock returns the time as a program reads it, after all its instructions so far.
func (e Internals) ReadClock() time.Duration {
	e.spendOwed()
	if e.machine.parts.Untimed {
		e.machine.tick(readTick)
	}
	return e.Now()
}

// spendOwedAtExit spends what an ECB that is ending still owes. The explorer needs no step for that.
func (e *ECB) spendOwedAtExit() {
	if e.owed > 0 && !e.machine.parts.Kernel.Choosing() {
		e.spend(0)
	}
}

// HasProgram reports whether the system has a program with a name.
func (e Internals) HasProgram(name string) bool { return e.machine.parts.Programs[name] != nil }

// SetProgram sets the name of the running program, when one C program calls another.
func (e Internals) SetProgram(name string) { e.program = name }

// Reserve adds bytes to the ECB's storage in use, or subtracts a negative count.
// It reports false, and changes nothing, if they do not fit.
func (e Internals) Reserve(bytes int) bool {
	if bytes > e.machine.parts.ECBStorage-e.storage {
		return false
	}
	e.storage += bytes
	return true
}
