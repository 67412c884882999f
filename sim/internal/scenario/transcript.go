package scenario

import (
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// maxEffects bounds what is told of one step.
const maxEffects = 40

// A Transcript tells what each step caused, in a line for each effect.
type Transcript struct {
	narrator *narrate.Narrator
	effects  []string
	untold   int // effects past maxEffects
}

// NewTranscript starts to listen to a system.
func NewTranscript(sys *system.System) *Transcript {
	t := new(Transcript)
	t.narrator = narrate.New(sys.Layout, t.render)
	sys.Kernel.ListenClosely(t.narrator, event.Enter, event.Write, event.TimedCreate,
		event.GlobalSlice, event.GlobalLoad, event.GlobalStore, event.GlobalChange)
	return t
}

// Effects returns what has happened since it was last called.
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
