package scenario

import (
	"fmt"
	"io"
	"strings"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// maxEffects bounds what is told of one step.
const maxEffects = 40

// A Transcript tells what each step caused. A nil one tells nothing.
type Transcript struct {
	out        io.Writer
	layout     *layout.Map
	names      map[event.ECB]string
	callsInC   map[event.ECB]callInC // each ECB's latest call, if C made it
	effects    []string
	untold     int
	restarting bool
}

// NewTranscript listens to a system, unless out is nil.
func NewTranscript(system *sim.System, out io.Writer) *Transcript {
	if out == nil {
		return nil
	}
	t := &Transcript{out: out, layout: system.Layout, names: map[event.ECB]string{}, callsInC: map[event.ECB]callInC{}}
	system.Kernel.ListenClosely(t)
	return t
}

// Step writes a step, its outcome, and what has happened since the last one.
func (t *Transcript) Step(st *step.Step, r step.Result, err error) {
	if t == nil {
		return
	}
	line := fmt.Sprintf("%4d  %v", st.Line, st)
	if outcome := calls.Table().Outcome(r, t.layout.Page); outcome != "ok" && err == nil {
		line = fmt.Sprintf("%-41s => %s", line, outcome)
	}
	fmt.Fprintln(t.out, line)
	lines := t.Effects()
	if r.Dump == nil && r.Detail() != "" { // a dump is among the effects
		lines = append(lines, r.Detail())
	}
	t.write(lines...)
}

// write writes text below a step's line, indented.
func (t *Transcript) write(texts ...string) {
	for _, told := range texts {
		fmt.Fprintln(t.out, "        "+strings.ReplaceAll(told, "\n", "\n        "))
	}
}

// Effects gives what has happened since it was last called.
func (t *Transcript) Effects() []string {
	effects := t.effects
	if t.untold > 0 {
		effects = append(effects, "and "+text.Count(t.untold, "more event"))
	}
	t.effects, t.untold = nil, 0
	return effects
}

// Hear implements [event.Listener].
func (t *Transcript) Hear(e *event.Event) {
	if e.Kind == event.Start {
		t.names[e.ECB] = e.Entry.Program
	}
	t.followC(e)
	if effect := t.tell(e); effect != "" && len(t.effects) < maxEffects {
		t.effects = append(t.effects, effect+t.lineOfC(e))
	} else if effect != "" {
		t.untold++
	}
}

var recordVerbs = map[event.Kind]string{
	event.Find: "reads %s", event.File: "files %s", event.HoldGrant: "holds %s", event.HoldFree: "frees %s",
	event.HoldCancel: "stops waiting for %s", event.PoolGet: "gets %s", event.PoolRelease: "returns %s to its pool",
	event.Publish: "makes its image of %s visible", event.Keypoint: "keypoints %s",
}

func (t *Transcript) tell(e *event.Event) string {
	who, known := t.names[e.ECB]
	if !known {
		who = "the system"
	}
	if e.Kind == event.Publish && e.ECB == 0 && t.restarting {
		return "" // restart has said what it redoes
	}
	if e.Kind == event.IPL || e.Kind == event.State {
		t.restarting = e.Kind == event.IPL
	}
	if verb, ok := recordVerbs[e.Kind]; ok {
		from := map[event.Source]string{event.FromVFA: " from VFA", event.FromHolder: " from its last holder", event.FromScope: " from its scope"}[e.Source]
		return who + " " + fmt.Sprintf(verb, t.layout.Name(e.Address)) + from
	}
	switch e.Kind {
	case event.Start:
		return fmt.Sprintf("%s starts as ECB %d", who, e.ECB)
	case event.Exit:
		return who + " exits"
	case event.Lost:
		return who + " loses its work"
	case event.HoldWait:
		return fmt.Sprintf("%s queues for %s, held by %s", who, t.layout.Name(e.Address), t.names[e.Other])
	case event.Begin, event.Commit, event.Rollback:
		return who + " " + tellScope(e)
	case event.Suspend:
		return who + " suspends its scopes"
	case event.Resume:
		return who + " resumes its scopes"
	case event.CommitStage:
		return t.tellStage(who, e.Note.(commit.Event))
	case event.Dump, event.Deadlock, event.Fault, event.IPL:
		return e.Note.String()
	case event.State:
		return fmt.Sprintf("the system is in %v state", e.Note)
	default:
		return ""
	}
}

func (t *Transcript) tellStage(who string, e commit.Event) string {
	switch told := e.Describe(t.layout.Name); e.Kind {
	case commit.Freed:
		return "" // each hold has a line of its own
	case commit.Logged:
		return who + "'s " + told
	case commit.Dropped:
		return who + ": " + told
	default:
		return told
	}
}

func tellScope(e *event.Event) string {
	verb := map[event.Kind]string{event.Begin: "opens", event.Commit: "commits", event.Rollback: "rolls back"}[e.Kind]
	if e.Unit > 1 {
		return fmt.Sprintf("%s a nested scope, at depth %d", verb, e.Unit)
	}
	return verb + " a root scope"
}
