package ecb

import (
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/internal/text"
)

// maxReturnPoints bounds the nesting of entrc (ECB-64).
const maxReturnPoints = 1000

// A transfer is the panic by which control leaves a program without returning.
type transfer struct {
	name    string
	program Program // nil for backc
	drop    bool    // it passes every return point
}

func (e *ECB) lookUp(name string) Program {
	program := e.machine.parts.Programs[name]
	if program == nil {
		e.fail(noSuchProgram, "no program is named %s%s", name, text.DidYouMean(name, slices.Sorted(maps.Keys(e.machine.parts.Programs))))
	}
	return program
}

// Entrc runs another program on this ECB, and returns its error.
// They share work areas, levels, holds and scopes (ECB-3, ECB-60).
func (e *ECB) Entrc(program string) error {
	e.enter("entrc")
	entered := e.lookUp(program)
	if e.depth == maxReturnPoints {
		e.fail(nestingLimit, "entrc is nested %d deep", maxReturnPoints)
	}
	// A deferred call can enter a program while the caller is leaving for another.
	caller, place, site, leaving := e.program, e.place, e.site, e.transfer
	e.depth++
	e.program, e.place.Line, e.site, e.transfer = program, 0, 0, nil
	err := e.runFrame(entered)
	e.depth--
	e.program, e.place, e.site, e.transfer = caller, place, site, leaving
	return err
}

// Entnc goes to another program and never comes back. When that one returns,
// it is to this one's caller (ECB-61).
func (e *ECB) Entnc(program string) {
	e.enter("entnc")
	e.leave(&transfer{name: program, program: e.lookUp(program)})
}

// Entdc goes to another program, and discards every return point (ECB-62).
func (e *ECB) Entdc(program string) {
	e.enter("entdc")
	e.leave(&transfer{name: program, program: e.lookUp(program), drop: true})
}

// SwiscEnter is [ECB.Entdc] that also moves the ECB to an I-stream (ECB-63).
func (e *ECB) SwiscEnter(program string, to IStream) {
	e.enter("swisc_enter")
	t := &transfer{name: program, program: e.lookUp(program), drop: true}
	e.requeue(e.pickIStream(to), ReadyList)
	e.leave(t)
}

// Backc returns to the latest caller of [ECB.Entrc], as returning nil would. It
// is a system error if there is none.
func (e *ECB) Backc() {
	e.enter("backc")
	if e.depth == 0 {
		e.fail(noReturnPoint, "backc has no entrc to return to")
	}
	e.leave(&transfer{})
}

func (e *ECB) leave(t *transfer) {
	e.transfer = t
	panic(t)
}

// runFrame runs a program, and those that it goes to without a return point.
func (e *ECB) runFrame(program Program) error {
	depth := e.depth
	for {
		err := e.runProgram(program)
		t := e.transfer
		switch {
		case t == nil:
			return err
		case t.drop && depth > 0:
			panic(t)
		}
		e.transfer, e.depth = nil, depth
		if t.program == nil {
			return nil
		}
		program, e.program, e.place.Line, e.site = t.program, t.name, 0, 0
	}
}

func (e *ECB) runProgram(program Program) error {
	defer func() {
		if e.transfer == nil || e.closed {
			return // let any other panic pass with its stack
		}
		if r := recover(); r != nil && r != any(e.transfer) {
			e.transfer = nil
			panic(r)
		}
	}()
	return program(e)
}
