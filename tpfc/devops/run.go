package devops

import (
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/libc"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

const (
	// DefaultTimeout is the virtual time that a case has, unless it asks for more.
	DefaultTimeout = time.Minute
	// handle is that of every case, since each has a system to itself.
	handle = 0x7C000001
	// noHandle is the system error of a call from an ECB that is in no case.
	noHandle = 0xDE1045

	maxTimeout    = 24 * time.Hour
	maxMessages   = 1_000 // of each kind
	maxMessageLen = 4_096
)

// A Kind says which macro gave a message.
type Kind uint8

// The kinds of message.
const (
	Info Kind = iota
	Debug
	Error
	Ignore
	kinds
)

// A Message is something that a case reported.
type Message struct {
	Kind Kind
	File string
	Line int
	Text string
}

// A Run is what one run of a case has reported so far.
type Run struct {
	Messages []Message
	// Dropped counts the messages that came after too many of their kind.
	Dropped int
	// Awaited counts the ECBs that the case has announced, less those that are done.
	Awaited int
	// Completed says that the case has asked to wait for none of them.
	Completed bool
	// OnTimeout is called with the extra time that the case asks for.
	OnTimeout func(time.Duration)

	counts [kinds]int
	joined map[uint64]bool // the ECBs that have the handle
}

// current is how the ECBs of a system find its run.
type current struct{ *Run }

// Program returns the program for the case's first ECB, which runs its body.
func (r *Run) Program(body ecb.Program) ecb.Program {
	return func(e *ecb.ECB) error {
		ecb.SharedOrNew[current](e).Run = r
		r.joined = map[uint64]bool{e.ID(): true}
		return body(e)
	}
}

// Library returns the functions of c_devops.h.
func Library() process.Library {
	return process.Library{Functions: map[string]process.Function{
		"__tpf_tc_info":   inCase(Info.report),
		"__tpf_tc_debug":  inCase(Debug.report),
		"__tpf_tc_error":  inCase(Error.report),
		"__tpf_tc_ignore": inCase(Ignore.report),

		"TPF_TC_GET_HANDLE": inCase(func(_ *Run, p *process.Process) { p.Return(handle) }),
		"TPF_TC_SET_HANDLE": setHandle,
		"TPF_TC_NEW_ECB":    inCase(func(r *Run, _ *process.Process) { r.Awaited++ }),
		"TPF_TC_ECB_DONE":   inCase((*Run).done),
		"TPF_TC_TIMEOUT":    inCase((*Run).timeout),
		"TPF_TC_COMPLETE":   inCase((*Run).complete),
	}}
}

// inCase makes a function that only an ECB with the handle may call.
func inCase(f func(*Run, *process.Process)) process.Function {
	return func(p *process.Process) {
		r := ecb.SharedOrNew[current](p.ECB).Run
		if r == nil || !r.joined[p.ECB.ID()] {
			refuse(p, "the ECB is in no test case; it needs TPF_TC_SET_HANDLE, with what TPF_TC_GET_HANDLE gave its creator")
		}
		f(r, p)
	}
}

func refuse(p *process.Process, why string) {
	p.ECB.Serrc(ecb.SystemError{Action: ecb.Exit, Number: noHandle, Message: why})
}

func setHandle(p *process.Process) {
	r := ecb.SharedOrNew[current](p.ECB).Run
	if r == nil || p.Uint(0) != handle {
		refuse(p, "TPF_TC_SET_HANDLE was not given the handle of a test case")
	}
	r.joined[p.ECB.ID()] = true
}

func (k Kind) report(r *Run, p *process.Process) {
	text := strings.TrimRight(libc.Sprintf(p, 0), "\n")
	if r.counts[k] == maxMessages {
		r.Dropped++
		return
	}
	r.counts[k]++
	if len(text) > maxMessageLen {
		text = strings.ToValidUTF8(text[:maxMessageLen], "") + "..."
	}
	place := p.Place(p.UsersSite())
	r.Messages = append(r.Messages, Message{Kind: k, File: place.File, Line: place.Line, Text: text})
}

func (r *Run) done(p *process.Process) {
	r.Awaited--
	delete(r.joined, p.ECB.ID())
}

func (r *Run) timeout(p *process.Process) {
	more := time.Duration(p.Uint(0)) * time.Second
	if more == 0 || more > maxTimeout {
		p.Fail(ecb.DumpBadParameter, "TPF_TC_TIMEOUT takes 1 to %.0f seconds, not %d", maxTimeout.Seconds(), p.Int(0))
	}
	r.OnTimeout(more)
}

func (r *Run) complete(p *process.Process) {
	r.Completed = true
	p.Exit(0)
}
