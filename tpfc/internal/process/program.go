package process

import (
	"fmt"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

// A program is a function that has a program's name.
type program struct {
	name        string
	module      *module
	address     uint64
	isMain      bool
	mustSucceed bool
}

// Program returns the program with a name, or nil.
func (im *Image) Program(name string) ecb.Program {
	prog := im.programs[name]
	if prog == nil {
		return nil
	}
	return func(e *ecb.ECB) error {
		p, first := im.processOf(e)
		p.run(prog, first)
		return nil
	}
}

// run runs a program that Go has entered. If C had called Go, the program has
// that call's arguments, and leaves its result for it.
func (p *Process) run(prog *program, first bool) {
	var s suspension
	p.suspend(&s)
	defer p.leave(&s)
	if first {
		p.mustSucceed = prog.mustSucceed
	}
	p.site = prog.address
	p.report()
	p.enterLibraries(first)
	p.prepare(prog)
	result := p.Call(prog.address)
	if len(p.callers) > p.outerCallers {
		ecb.Internal(p.ECB).SetProgram(p.callers[p.outerCallers].name)
	}
	if prog.isMain && p.running == 1 {
		p.status = int(int32(result))
	}
	if from := p.CPU.From; p.image.moduleAt(from) != nil {
		p.site = from // a dump at exit names the line that returned
		p.report()
	}
	p.leaveLibraries()
}

// A suspension is the state that an entry from Go must restore, however it ends.
type suspension struct {
	registers    object.Registers
	site         uint64
	outerCallers int
}

func (p *Process) suspend(s *suspension) {
	if p.running > 0 {
		copy(s.registers[:], p.CPU.Reg[:])
	}
	s.site, s.outerCallers = p.site, p.outerCallers
	p.outerCallers = len(p.callers)
	p.running++
}

func (p *Process) resume(s *suspension) {
	p.callers, p.outerCallers = p.callers[:p.outerCallers], s.outerCallers
	p.running--
	if p.running == 0 {
		p.CPU.Reg[s390x.SP] = stackStart
		return
	}
	const firstKept, firstKeptFloat = 6, s390x.F0 + 8 // a callee preserves r6 to r15, and f8 to f15
	copy(p.CPU.Reg[firstKept:s390x.F0], s.registers[firstKept:])
	copy(p.CPU.Reg[firstKeptFloat:s390x.A0], s.registers[firstKeptFloat:])
	p.site = s.site
}

// leave is deferred by each entry from Go. It turns a mistake into a dump.
func (p *Process) leave(s *suspension) {
	defer p.resume(s)
	// A panic of a Go program that C has entered must keep its stack.
	if ecb.Internal(p.ECB).Interpreting() {
		if r := recover(); r != nil {
			p.fail(r)
		}
	}
}

func (p *Process) enterLibraries(first bool) {
	for _, library := range p.image.Libraries {
		if library.Enter != nil {
			library.Enter(p, first)
		}
	}
}

func (p *Process) leaveLibraries() {
	for _, library := range p.image.Libraries {
		if library.Leave != nil {
			library.Leave(p)
		}
	}
}

// prepare does what must come before a program's first instruction.
func (p *Process) prepare(prog *program) {
	if !p.constructed[prog.module.index] {
		arguments := [s390x.A0]uint64(p.CPU.Reg[:])
		p.construct(prog.module)
		copy(p.CPU.Reg[:], arguments[:])
	}
	if prog.isMain {
		argv := p.image.variables[argvOf(prog.name)]
		p.SetArg(0, 1)
		p.SetArg(1, argv)
		p.SetArg(2, argv+wordSize) // an empty environment
	}
}

// construct runs a module's static constructors, after those of the modules that it uses.
func (p *Process) construct(m *module) {
	p.constructed[m.index] = true
	for _, needed := range m.needs {
		if !p.constructed[needed.index] {
			p.construct(needed)
		}
	}
	for _, destructor := range m.destructors {
		p.AtExit(destructor, 0)
	}
	for _, constructor := range m.constructors {
		p.Call(constructor)
	}
}

func argvOf(program string) string { return fmt.Sprintf("the arguments of %s", program) }
