package libc

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// Only raise sends a signal. A mistake is a dump, whatever handlers there are.
var signalH = table{
	"signal __sysv_signal bsd_signal": signal,
	"raise":                           raise,
}

const (
	defaultAction = 0 // SIG_DFL
	ignoreSignal  = 1 // SIG_IGN
	maxSignal     = 64
)

type signalHandlers [maxSignal + 1]uint64

// handler signal(int number, handler)
func signal(p *process.Process) {
	number, handlers := p.Int(0), process.State[signalHandlers](p)
	if number < 1 || number > maxSignal {
		fail(p, errInvalid)
		return
	}
	p.Return(handlers[number])
	handlers[number] = p.Arg(1)
}

func raise(p *process.Process) {
	number := p.Int(0)
	if number < 1 || number > maxSignal {
		fail(p, errInvalid)
		return
	}
	switch handler := process.State[signalHandlers](p)[number]; handler {
	case defaultAction:
		p.Fail(ecb.DumpAbort, "the program raised signal %d, which has no handler", number)
	case ignoreSignal:
	default:
		p.Call(handler, uint64(number))
	}
	p.Return(0)
}
