package system_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

func systemInState(t *testing.T, state keypoint.State, programs map[string]ecb.Program) *system.System {
	t.Helper()
	sys, err := system.New(system.Config{State: state, Programs: programs,
		Layout:  dasd.Layout{Fixed: []dasd.Fixed{{Type: "#ACCT", ID: "AC", Size: dasd.L1, Ordinals: 1}}},
		Globals: []keypoint.Global{{Name: "_counts", Size: 4, Keypointable: true}},
	}, system.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = sys.Close() })
	return sys
}

// Of all 25 moves, these alone are made (KP-1, KP-12, KP-13, KP-14). The others
// change nothing (KP-15).
func TestCycle_Moves(t *testing.T) {
	legal := map[string]string{
		"1052": "UTIL CRAS MESW NORM",
		"UTIL": "1052",
		"CRAS": "1052 MESW NORM",
		"MESW": "1052 CRAS NORM",
		"NORM": "1052 CRAS MESW",
	}
	for from := keypoint.State1052; from <= keypoint.Norm; from++ {
		var reached []string
		for to := keypoint.Restart; to <= keypoint.Norm+1; to++ {
			sys := systemInState(t, from, nil)
			if err := sys.Cycle(to); err == nil {
				reached = append(reached, sys.State().String())
			} else if sys.State() != from {
				t.Errorf("the refused cycle from %v to %v left %v", from, to, sys.State())
			}
		}
		if got := strings.Join(reached, " "); got != legal[from.String()] {
			t.Errorf("%v leads to %s, want %s", from, got, legal[from.String()])
		}
	}
}

// Work in flight ends in the old state. Input that comes meanwhile waits or is
// refused, and so is a second cycle (KP-15, KP-17).
func TestCycle_DownWithWorkInFlight(t *testing.T) {
	sys := systemInState(t, keypoint.Norm, map[string]ecb.Program{"LOOK": func(e *ecb.ECB) error {
		_, _ = e.Face(ecb.D1, "#ACCT", 0)
		_, err := e.Finwc(ecb.D1)
		e.Routc([]byte(e.State().String()))
		return err
	}})
	var first event.Outcome
	var late, refused *system.Entry
	var second error
	if err := sys.Post(system.Message{Program: "LOOK", Done: func(o event.Outcome) {
		first, late, refused = o, sys.Send("LOOK", nil), sys.SendFrom(keypoint.Terminal, "LOOK", nil)
		second = sys.Cycle(keypoint.Cras)
	}}); err != nil {
		t.Fatal(err)
	}
	sys.Step()
	if err := sys.Cycle(keypoint.State1052); err != nil {
		t.Fatal(err)
	}
	if first.Err != nil || string(first.Replies[0]) != "NORM" {
		t.Errorf("the message in flight came to %+v", first)
	}
	if late.Done || second == nil || !errors.Is(refused.Err, system.ErrRestricted) || string(refused.Replies[0]) != "SYSTEM RESTRICTED" {
		t.Errorf("during the cycle: a message came to %+v, a terminal's to %+v, and a cycle to %v", late, refused, second)
	}
	if err := sys.Cycle(keypoint.Norm); err != nil || !late.Done || late.Err != nil {
		t.Errorf("back in NORM: %v, and the queued message came to %+v", err, late)
	}
}

// A keypoint that an ECB in flight asks for has landed before the state changes (KP-16).
func TestCycle_UpChangesTheStateLast(t *testing.T) {
	sys := systemInState(t, keypoint.State1052, nil)
	var order []event.Kind
	sys.Kernel.Listen(event.ListenerFunc(func(e *event.Event) {
		if e.Kind == event.Exit || e.Kind == event.Write || e.Kind == event.State {
			order = append(order, e.Kind)
		}
	}))
	sys.Start("MARK", func(e *ecb.ECB) error { e.GlobKeypoint("_counts"); return nil })
	if err := sys.Cycle(keypoint.Norm); err != nil {
		t.Fatal(err)
	}
	if want := []event.Kind{event.Exit, event.Write, event.State}; !slices.Equal(order, want) {
		t.Errorf("got %v, want %v", order, want)
	}
}

func TestCycle_EndedByAnIPL(t *testing.T) {
	sys := systemInState(t, keypoint.Cras, nil)
	sys.Start("FAIL", func(e *ecb.ECB) error { e.Serrc(ecb.SystemError{Action: ecb.Catastrophic, Number: 1}); return nil })
	if err := sys.Cycle(keypoint.Norm); err == nil || sys.State() != keypoint.State1052 {
		t.Errorf("got %v in %v state, want an error in 1052", err, sys.State())
	}
}
