package scenario

import (
	"fmt"
	"io"
	"strings"

	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// maxEffects bounds what is told of one step.
const maxEffects = 40

// A Transcript tells what each step caused. A nil one tells nothing.
type Transcript struct {
	out      io.Writer
	layout   *layout.Map
	narrator *narrate.Narrator
	effects  []string
	untold   int // effects past maxEffects
}

// NewTranscript listens to a system, unless out is nil.
func NewTranscript(system *sim.System, out io.Writer) *Transcript {
	if out == nil {
		return nil
	}
	t := &Transcript{out: out, layout: system.Layout}
	t.narrator = narrate.New(system.Layout, t.render)
	system.Kernel.ListenClosely(t.narrator, event.Enter, event.Write, event.TimedCreate,
		event.GlobalSlice, event.GlobalLoad, event.GlobalStore, event.GlobalChange)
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
	t.narrator.Flush()
	effects := t.effects
	if t.untold > 0 {
		effects = append(effects, "and "+text.Count(t.untold, "more event"))
	}
	t.effects, t.untold = nil, 0
	return effects
}

// render adds a line for each effect. One step can stand for many calls in C, so their lines say where they are.
func (t *Transcript) render(r *narrate.Row) {
	for _, e := range r.Effects {
		switch {
		case len(t.effects) == maxEffects:
			t.untold++
		case narrate.IsC(r.Place.File) && isCausedBy(r.Call, e.Kind):
			t.effects = append(t.effects, r.Sentence(e)+", at "+r.Place.String())
		default:
			t.effects = append(t.effects, r.Sentence(e))
		}
	}
}

// isCausedBy reports whether an effect is sure to come of its ECB's latest call.
func isCausedBy(call string, effect event.Kind) bool {
	switch effect {
	case event.Find, event.File, event.HoldWait, event.HoldGrant, event.PoolGet, event.Keypoint,
		event.Begin, event.Commit, event.Rollback, event.Suspend, event.Resume:
		return true
	case event.HoldFree: // a commit frees its holds later, whatever the ECB is then doing
		return call == "unfrc" || call == "rcunc"
	default:
		return false
	}
}
