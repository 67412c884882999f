// Package process is one ECB's run of C and C++.
//
// An [Image] is the shared objects of a system, linked with the libraries that
// are written in Go. An ECB that enters one of its programs gets a [Process]: an
// address space and a processor, which it keeps until it ends.
package process

import (
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

const (
	// callInstructions is the base cost of a library call, to which the function may add.
	callInstructions = 20
	// tickInstructions is how many instructions run between checks of the clock.
	tickInstructions = 1 << 14
	// linkSlot is a word of a save area that the ABI reserves. When Go calls back
	// into C, it has the address that Go will return to, for back traces.
	linkSlot = 8
)

// A Process is the C of one ECB.
type Process struct {
	ECB  *ecb.ECB
	Mem  *memory.Space
	Page codepage.Page
	CPU  s390x.CPU

	image  *Image
	states []any

	constructed []bool // by module
	callers     []caller
	atExit      []exitFunction
	life
}

// life is the part of a process that starts at zero for each ECB.
type life struct {
	site     uint64 // the latest instruction that the ECB was told of
	extra    int64  // instructions that library calls stand for
	sampled  int64  // those of them that are in the profile
	counted  int64  // instructions that the ECB has been told of
	nextTick int64

	running      int // how many entries from Go are in progress
	outerCallers int // the callers that belong to all but the latest
	faulted      bool
	mustSucceed  bool
	status       int
	heap         heap
}

// processOf returns the ECB's process, and whether it is new.
func (im *Image) processOf(e *ecb.ECB) (p *Process, first bool) {
	a := ecb.Attached(e, func() *attachment {
		first = true
		return (*attachment)(im.newProcess(e))
	})
	if first && ecb.Internal(e).CodePage() != im.Page.String() {
		ecb.Internal(e).Fail(ecb.DumpBadParameter, "the program was built for the code page %s, and the system's is %s", im.Page, ecb.Internal(e).CodePage())
	}
	if a.image != im {
		ecb.Internal(e).Fail(ecb.DumpBadParameter, "this ECB has run C from another build; build a system's C programs together")
	}
	return (*Process)(a), first
}

func (im *Image) newProcess(e *ecb.ECB) *Process {
	p, _ := im.spare.Get().(*Process)
	if p == nil {
		p = &Process{Mem: memory.NewSpace(im.layout), Page: im.Page, image: im, constructed: make([]bool, len(im.modules))}
		p.CPU.Mem, p.CPU.Texts, p.CPU.Host = p.Mem, im.texts, (*host)(p)
	}
	p.ECB = e
	p.CPU.Profile = im.profile
	p.CPU.Reg[s390x.SP] = stackStart
	p.nextTick = tickInstructions
	p.CPU.SetBudget(tickInstructions)
	if im.samples != nil {
		p.CPU.SetBudget(1 + int64(e.ID()*97%sampleInstructions)) // so that short ECBs are sampled too, and at all points
	}
	ecb.Internal(e).SetInterpreter((*interpreter)(p))
	return p
}

// attachment is a process, as its ECB sees it.
type attachment Process

func (*attachment) ScopeEnding(*ecb.ECB, ecb.ScopeID) {}

func (a *attachment) Exiting(*ecb.ECB) { (*Process)(a).exit() }

// Discard resets the process, so that another ECB can reuse it.
func (a *attachment) Discard() {
	(*Process)(a).resetStates()
	a.Mem.Reset()
	a.CPU.Reset()
	clear(a.constructed)
	a.callers, a.atExit = a.callers[:0], a.atExit[:0]
	a.life = life{}
	ecb.Internal(a.ECB).SetInterpreter(nil)
	a.ECB = nil
	a.image.spare.Put((*Process)(a))
}

// host is a process, as its processor sees it.
type host Process

func (h *host) Call(n int) {
	p := (*Process)(h)
	if n >= len(p.image.functions) {
		panic(&s390x.Exception{Kind: s390x.WildBranch, Addr: s390x.HostAddress(n)})
	}
	p.extra += callInstructions
	p.Sync()
	if p.image.samples != nil {
		p.callSampled(p.image.functions[n])
		return
	}
	p.image.functions[n].call(p)
}

// Tick looks at the clock at the same instructions whether or not stacks are
// sampled, so that a profile changes nothing in a run.
func (h *host) Tick() {
	p, executed := (*Process)(h), h.CPU.Executed()
	due := executed >= p.nextTick
	if due {
		p.nextTick = executed + tickInstructions
	}
	budget := p.nextTick - executed
	if p.image.samples != nil {
		p.sample()
		budget = min(budget, sampleInstructions)
	}
	p.CPU.SetBudget(budget)
	if due {
		p.Sync()
	}
}

// Sync tells the ECB where the program is, and how long it has run. That is done
// before each [Function], so only a [memory.Watcher] that makes a call needs it.
func (p *Process) Sync() {
	p.site = p.Site()
	if len(p.callers) > 0 {
		p.noteReturns()
	}
	p.report()
}

func (p *Process) report() {
	more := p.CPU.Executed() + p.extra - p.counted
	p.counted += more
	ecb.Internal(p.ECB).Executed(more, time.Duration(more)*p.image.InstructionCost, ecb.Site(p.site))
}

// Site returns an address in the current instruction or, in a [Function], in the one that called it.
func (p *Process) Site() uint64 {
	if p.CPU.PC >= s390x.HostLimit {
		return p.CPU.PC
	}
	if link := p.CPU.Reg[s390x.Link]; link > s390x.HostLimit && p.CPU.PC != s390x.ReturnAddress {
		return link - 1
	}
	return p.site
}

// Charge adds instructions to the cost of the current call. A function whose work grows
// with its arguments must call it, so that a loop of such calls reaches the timeout.
func (p *Process) Charge(instructions int) { p.extra += int64(max(instructions, 0)) }

// Now returns the virtual time, with every instruction so far in it.
func (p *Process) Now() time.Duration {
	p.report()
	return ecb.Internal(p.ECB).ReadClock()
}

// Call calls a C function with up to five integers or pointers, and returns its result.
func (p *Process) Call(function uint64, args ...uint64) uint64 {
	copy(p.CPU.Reg[firstArg:][:registerArgs], args)
	if link := p.CPU.Reg[s390x.Link]; link > s390x.HostLimit {
		p.Mem.Store(p.CPU.Reg[s390x.SP]+linkSlot, wordSize, link)
	}
	site := p.site
	p.CPU.Call(function)
	p.site = site
	p.Sync()
	return p.CPU.Reg[firstArg]
}

// Variable returns the address of a library's [Variable]. It is the same in every process of an image.
func (p *Process) Variable(name string) uint64 { return p.image.variables[name] }

// Terminal returns where output goes, or nil if it goes in replies.
func (p *Process) Terminal() *Terminal { return p.image.Terminal }

// Errno returns the ECB's errno.
func (p *Process) Errno() int { return int(int32(p.Mem.Load(p.image.errno, 4))) }

// SetErrno sets errno.
func (p *Process) SetErrno(value int) { p.Mem.Store(p.image.errno, 4, uint64(value)) }
