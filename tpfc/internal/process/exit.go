package process

import (
	"github.com/tpfsim/tpfsim/ecb"
)

// maxExitFunctions bounds atexit, and the static objects that have destructors.
const maxExitFunctions = 100_000

type exitFunction struct{ function, argument uint64 }

// AtExit has a C function called at a normal exit, before those that were given earlier.
func (p *Process) AtExit(function, argument uint64) {
	if len(p.atExit) == maxExitFunctions {
		p.Fail(ecb.DumpOutOfStorage, "more than %d functions are to be called at exit", maxExitFunctions)
	}
	p.atExit = append(p.atExit, exitFunction{function, argument})
}

// Exit ends the ECB as C's exit does. It does not return.
func (p *Process) Exit(status int) {
	p.status = status
	p.ECB.Exitc()
}

// ExitNow is [Process.Exit] that calls none of the functions that were given to AtExit.
func (p *Process) ExitNow(status int) {
	p.atExit = p.atExit[:0]
	p.Exit(status)
}

// exit is the process's part in a normal exit, from a program in any language.
func (p *Process) exit() {
	var s suspension
	p.suspend(&s)
	defer p.leave(&s)
	p.report()
	if len(p.atExit) > 0 {
		p.enterLibraries(false)
		for len(p.atExit) > 0 {
			last := p.atExit[len(p.atExit)-1]
			p.atExit = p.atExit[:len(p.atExit)-1]
			p.Call(last.function, last.argument)
		}
		p.leaveLibraries()
	}
	for _, library := range p.image.Libraries {
		if library.Exit != nil {
			library.Exit(p)
		}
	}
	if p.mustSucceed && p.status != 0 {
		p.Fail(ecb.DumpExitStatus, "its status is %d", p.status)
	}
	if t := p.image.Terminal; t != nil && t.Exited != nil {
		t.Exited(p.ECB, p.status)
	}
}
