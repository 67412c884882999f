package process

import (
	"fmt"
	"iter"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

const (
	// maxFrames bounds a walk of the stack, which a program can have made endless.
	maxFrames = 100_000
	// maxTraceLines bounds a back trace. It keeps both ends.
	maxTraceLines = 20
)

// siteFacts are what debugging information says of one instruction.
type siteFacts struct {
	frames []object.Frame // with those that it was inlined in
	place  event.Place    // the first of them that is the user's, if any is
	rule   *object.FrameRule
}

var unknownSite = &siteFacts{}

// factsAt looks an instruction up, once for all ECBs.
func (im *Image) factsAt(address uint64) *siteFacts {
	m := im.moduleAt(address)
	if m == nil || !m.Text.Contains(m.offset(address)) {
		return unknownSite
	}
	at := m.offset(address)
	if facts, ok := m.sites.Load(at); ok {
		return facts.(*siteFacts)
	}
	facts := &siteFacts{frames: m.Frames(at), rule: m.FrameRule(at)}
	if i := slices.IndexFunc(facts.frames, object.Frame.IsUsers); i >= 0 {
		facts.place = event.Place{File: facts.frames[i].File, Line: facts.frames[i].Line}
	}
	m.sites.Store(at, facts)
	return facts
}

// symbolAt returns the linker's name for the function or variable that has an address.
func (im *Image) symbolAt(address uint64) string {
	m := im.moduleAt(address)
	if m == nil {
		return ""
	}
	symbol, _ := m.SymbolAt(m.offset(address))
	return symbol.Name
}

// word reads from the stack, and takes no fault.
func (p *Process) word(address uint64) (uint64, bool) {
	if address < stackEnd-uint64(p.image.Stack) || address > stackEnd-wordSize {
		return 0, false
	}
	return p.Mem.Load(address, wordSize), true
}

// stack yields an instruction of each call that is in progress, innermost first.
func (p *Process) stack() iter.Seq2[uint64, *siteFacts] {
	return func(yield func(uint64, *siteFacts) bool) {
		registers := object.Registers(p.CPU.Reg[:])
		site := p.site
		for range maxFrames {
			facts := p.image.factsAt(site)
			if facts == unknownSite || !yield(site, facts) {
				return
			}
			caller, ok := facts.rule.Caller(&registers, p.word)
			link := caller[object.ReturnAddress]
			if link == s390x.ReturnAddress { // Go made the call
				link, _ = p.word(caller[object.StackPointer] + linkSlot)
			}
			stuck := caller[object.StackPointer] <= registers[object.StackPointer] && link-1 == site
			if !ok || stuck {
				return
			}
			registers, site = caller, link-1
		}
	}
}

// UsersSite returns the user's own call that led to the current one. For C++'s new,
// or a container's, that is some frames away.
func (p *Process) UsersSite() uint64 {
	if m := p.image.moduleAt(p.site); m == nil || !m.hasCXXLibrary {
		return p.site
	}
	const maxDistance = 32
	distance := 0
	for site, facts := range p.stack() {
		distance++
		if facts.place.Line > 0 {
			return site
		} else if distance == maxDistance {
			break
		}
	}
	return p.site
}

// Place returns the line of an instruction. It is zero if that is not known.
func (p *Process) Place(site uint64) event.Place { return p.image.factsAt(site).place }

// At returns " at fare.c:12" for an instruction, or nothing if its line is not known.
func (p *Process) At(site uint64) string {
	if place := p.Place(site); place.Line > 0 {
		return " at " + place.String()
	}
	return ""
}

// interpreter is a process, as dumps and traces see it.
type interpreter Process

func (i *interpreter) Locate(site ecb.Site) event.Place { return (*Process)(i).Place(uint64(site)) }

func (i *interpreter) BackTrace() (place event.Place, lines []string) {
	p := (*Process)(i)
	if p.running == 0 || p.CPU.PC == 0 && p.CPU.Reg[s390x.SP] == stackStart && !p.faulted {
		return place, nil
	}
	if name := p.hostFunctionAt(p.CPU.PC); name != "" && p.image.programNames[p.CPU.PC] == "" && name != terminateHandler {
		lines = append(lines, object.Demangle(name))
	}
	for _, facts := range p.stack() {
		if place.Line == 0 {
			place = facts.place
		}
		for _, frame := range facts.frames {
			if line := describeFrame(frame); line != "" {
				lines = append(lines, line)
			}
		}
	}
	return place, shorten(lines)
}

func (p *Process) hostFunctionAt(address uint64) string {
	n := (address - s390x.HostBase) / (s390x.HostAddress(1) - s390x.HostBase)
	if n >= uint64(len(p.image.functions)) {
		return ""
	}
	return p.image.functions[n].name
}

func describeFrame(f object.Frame) string {
	if f.Line == 0 {
		return f.Function
	}
	return fmt.Sprintf("%s at %v", f.Function, event.Place{File: f.File, Line: f.Line})
}

// shorten folds runs of one line, and then leaves out the middle.
func shorten(lines []string) (short []string) {
	for len(lines) > 0 {
		run := 1
		for run < len(lines) && lines[run] == lines[0] {
			run++
		}
		line := lines[0]
		if run > 1 {
			line += fmt.Sprintf(" (%d times)", run)
		}
		short, lines = append(short, line), lines[run:]
	}
	if omitted := len(short) - maxTraceLines; omitted > 1 {
		const head = maxTraceLines * 3 / 4
		short = slices.Replace(short, head, head+omitted, fmt.Sprintf("(%d more)", omitted))
	}
	return short
}
