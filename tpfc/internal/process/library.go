package process

import (
	"io"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
)

// A Function is a C function that is written in Go. It takes its arguments with
// [Process.Arg] or [Process.Args], and sets its result with [Process.Return].
//
// It needs no checks of its own on pointers: a bad access through Process.Mem
// panics, and becomes a dump at the line of the call.
type Function func(p *Process)

// A Library is some functions and variables that programs can import. It is
// shared by every ECB, on any goroutines; what one ECB changes goes in a [State].
// Any field may be nil.
type Library struct {
	Functions map[string]Function
	Variables map[string]Variable

	// Enter comes before each run of a C program that the ECB starts in, or that
	// it enters through Go. For the first, it comes before any constructor.
	Enter func(p *Process, first bool)
	// Leave comes after that program has returned, and after the functions that
	// atexit was given. Enter comes before those too.
	Leave func(p *Process)
	// Exit comes last in a normal exit. It may make calls.
	Exit func(p *Process)
	// CallProgram enters a Go or step program that C has called as a function.
	// One library may have it; without any, that is a plain entrc.
	CallProgram func(p *Process, name string)
	// Explain says what a fault on one of the library's own objects means. It
	// returns an empty message for any other. [Process.Describe] may help.
	Explain func(p *Process, f *memory.Fault) (cause ecb.Cause, message string)
}

// A Variable is static data that a library offers, such as stdout. It has one
// address in every ECB, and each has its own copy, which costs nothing until it is used.
type Variable struct {
	Size     int
	ReadOnly bool
	// Init, if set, fills in the first value. addressOf returns the address of any library's variable.
	Init func(content []byte, addressOf func(name string) uint64)
}

// A Terminal takes the place of replies when programs are run as commands.
type Terminal struct {
	// Stdout and Stderr take the bytes that programs write, in the system's code page.
	Stdout, Stderr io.Writer
	// Exited is called with the status of each ECB that exits normally.
	Exited func(e *ecb.ECB, status int)
}

// State returns the process's T, which is zero at first.
//
// A T with a Reset method is reused by a later ECB, to save allocations. Reset must
// make it behave as zero again, and must make no TPF call.
func State[T any](p *Process) *T {
	for _, s := range p.states {
		if value, ok := s.(*T); ok {
			return value
		}
	}
	value := new(T)
	p.states = append(p.states, value)
	return value
}

// resetStates resets the states that can be reused, and drops the rest.
func (p *Process) resetStates() {
	p.states = slices.DeleteFunc(p.states, func(s any) bool {
		reusable, ok := s.(interface{ Reset() })
		if ok {
			reusable.Reset()
		}
		return !ok
	})
}
