package process

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

// A caller is a C program that has called one in another module. The call is a
// plain branch, so that exceptions and longjmp cross it, and nothing tells of its return.
type caller struct {
	name           string
	module, callee *module
	sp, link       uint64
}

// callProgram is the stub by which C calls a C program in another module.
func (p *Process) callProgram(prog *program) {
	ecb.Internal(p.ECB).Call("entrc")
	c := caller{name: p.ECB.Program(), module: p.image.moduleAt(p.site), callee: prog.module, sp: p.CPU.Reg[s390x.SP], link: p.CPU.Reg[s390x.Link]}
	ecb.Internal(p.ECB).SetProgram(prog.name)
	p.prepare(prog)
	p.callers = append(p.callers, c)
	p.CPU.Reg[1] = prog.address
	p.CPU.Reg[0] = c.link
	p.CPU.Reg[s390x.Link] = trampoline
}

// The processor leaves a host function for the address in its link register. To
// go elsewhere, a stub returns to this code: LGR 14,0; BR 1.
const trampoline = s390x.HostLimit + 0x1000

var trampolineCode = []byte{0xB9, 0x04, 0x00, 0xE0, 0x07, 0xF1}

// noteReturns restores the ECB's program name for each call that has returned.
func (p *Process) noteReturns() {
	for len(p.callers) > p.outerCallers {
		c := p.callers[len(p.callers)-1]
		if !p.returnedTo(c) {
			return
		}
		ecb.Internal(p.ECB).SetProgram(c.name)
		p.callers = p.callers[:len(p.callers)-1]
	}
}

func (p *Process) returnedTo(c caller) bool {
	const savedLink = object.ReturnAddress * wordSize // where a callee keeps it
	at, sp := p.image.moduleAt(p.site), p.CPU.Reg[s390x.SP]
	switch {
	case at == c.module || sp > c.sp:
		return true
	case at == c.callee || at == nil:
		return false
	}
	link, ok := p.word(c.sp + savedLink)
	return !ok || link != c.link
}

// callOther is the stub for an import that no module and no library has.
func (p *Process) callOther(name string) {
	switch {
	case !ecb.Internal(p.ECB).HasProgram(name) && !IsProgramName(name):
		p.Fail(ecb.DumpMissingImport, "%s was called, and no source, library or program has it", object.Demangle(name))
	case p.image.callProgram != nil:
		p.image.callProgram(p, name)
	default:
		p.ReturnBool(p.ECB.Entrc(name) != nil)
	}
}

// IsProgramName reports whether a name has the form of a z/TPF program's: a
// capital letter, and three more or digits.
func IsProgramName(name string) bool {
	for i, c := range name {
		if (c < 'A' || c > 'Z') && (i == 0 || c < '0' || c > '9') {
			return false
		}
	}
	return len(name) == 4
}

// ProgramAt returns the name of the program that a function pointer stands for, as
// a create or an enter needs it. That program need not exist.
func (p *Process) ProgramAt(function uint64) (string, bool) {
	if name, ok := p.image.programNames[function]; ok {
		return name, true
	}
	if m := p.image.moduleAt(function); m != nil {
		symbol, ok := m.SymbolAt(m.offset(function))
		return symbol.Name, ok && symbol.Function && symbol.Start == m.offset(function)
	}
	return "", false
}
