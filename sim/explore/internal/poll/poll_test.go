package poll

import (
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// Steps of ECB 1, which polls a flag, and of ECB 2.
var (
	look       = []trace.Entry{{Kind: event.Called, ECB: 1, Name: "glob"}, {Kind: trace.Touched, Resource: kernel.RecordResource, Address: 1}}
	lookAndLet = slices.Concat(look, []trace.Entry{{Kind: event.Called, ECB: 1, Name: Defer}, {Kind: event.Enter, ECB: 1, Phase: event.Ready}})
	giveUp     = []trace.Entry{{Kind: event.Called, ECB: 1, Name: "exitc"}, {Kind: event.Exit, ECB: 1}}
	setFlag    = []trace.Entry{{Kind: trace.Touched, Resource: kernel.RecordResource, Address: 1, Flag: true}}
	setOther   = []trace.Entry{{Kind: trace.Touched, Resource: kernel.RecordResource, Address: 2, Flag: true}}
)

func repeat(w *Watch, rounds int, step []trace.Entry) (progress bool) {
	for range rounds {
		progress = w.Observe(1, step)
	}
	return progress
}

// probed returns a watch that has seen two rounds of a loop, and the probe that it asks for.
func probed(t *testing.T, istreams int, round []trace.Entry) (*Watch, *Probe) {
	t.Helper()
	w := New()
	w.Begin(istreams)
	if repeat(w, 1, round); w.Probe(1) != nil {
		t.Fatal("one round was taken for a loop")
	}
	repeat(w, 1, round)
	p := w.Probe(1)
	if p == nil || w.Pollers() != nil {
		t.Fatalf("after two rounds the probe is %v, and %v are held back", p, w.Pollers())
	}
	return w, p
}

func TestEndlessLoopIsHeldUntilWhatItReadsChanges(t *testing.T) {
	for name, c := range map[string]struct {
		istreams, rounds int
		round            []trace.Entry
	}{"deferring": {1, maxRounds, lookAndLet}, "spinning": {2, MaxSpinSteps, look}} {
		t.Run(name, func(t *testing.T) {
			w, p := probed(t, c.istreams, c.round)
			if repeat(w, c.rounds-1, c.round); p.Verdict() != Undecided {
				t.Fatalf("verdict %d came early", p.Verdict())
			}
			if repeat(w, 1, c.round); p.Verdict() != Endless || !p.Learn(Endless) || p.Spins() != (c.istreams > 1) {
				t.Fatalf("verdict %d, spins %t", p.Verdict(), p.Spins())
			}
			w.Begin(c.istreams)
			if repeat(w, 3, c.round) || w.Probe(1) != nil {
				t.Error("a known loop counts as progress, or is probed again")
			}
			w.Observe(2, setOther)
			if held := w.Pollers(); len(held) != 1 || !held[0].Settled || w.Inexact {
				t.Errorf("held back: %+v, inexact %t", held, w.Inexact)
			}
			if w.Observe(2, setFlag); w.Pollers() != nil {
				t.Error("held back although the flag has changed")
			}
			if repeat(w, 1, c.round); w.Pollers() != nil {
				t.Error("held back in the round that saw the change")
			}
			if repeat(w, 1, c.round); w.Pollers() == nil || w.Probe(1) == nil {
				t.Error("not held back, or not probed, with the flag's new value")
			}
		})
	}
}

func TestLoopThatCountsItsTriesIsNotHeld(t *testing.T) {
	w, p := probed(t, 1, lookAndLet)
	repeat(w, 5, lookAndLet)
	if w.Observe(1, giveUp); p.Verdict() != Ends || p.Learn(Ends) {
		t.Fatalf("verdict %d", p.Verdict())
	}
	w.Begin(1)
	if !repeat(w, 5, lookAndLet) || w.Pollers() != nil || w.Probe(1) != nil {
		t.Error("the loop is no progress, is held back, or is probed again")
	}
}

func TestLoopThatAnotherMayHaveEndedIsUnclear(t *testing.T) {
	w, p := probed(t, 1, lookAndLet)
	w.Observe(2, setFlag)
	if w.Observe(1, slices.Concat(look, giveUp)); p.Verdict() != Unclear || p.Learn(Unclear) {
		t.Errorf("verdict %d", p.Verdict())
	}
}

func TestHoldingALoopThatWritesMemoryIsInexact(t *testing.T) {
	counting := append(slices.Clone(lookAndLet), trace.Entry{Kind: trace.Touched, Resource: kernel.ProgramResource, Flag: true})
	w, p := probed(t, 1, counting)
	p.Learn(Endless)
	repeat(w, 2, counting)
	if held := w.Pollers(); len(held) != 1 || held[0].Settled || !w.Inexact {
		t.Errorf("held back: %+v, inexact %t", held, w.Inexact)
	}
}
