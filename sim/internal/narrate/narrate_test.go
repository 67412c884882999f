package narrate_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A script feeds a narrator events about one record, and keeps each row as a line of text.
type script struct {
	*narrate.Narrator
	record dasd.Address
	now    time.Duration
	rows   []string
}

const a, b event.ECB = 1, 2

func newScript(t *testing.T) *script {
	t.Helper()
	sys, err := system.New(system.Config{Layout: dasd.Layout{Fixed: []dasd.Fixed{{Type: "#A", ID: "AA", Size: 381, Ordinals: 1}}}}, system.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s := new(script)
	s.record, err = sys.Address("#A", 0)
	if err := errors.Join(err, sys.Close()); err != nil {
		t.Fatal(err)
	}
	s.Narrator = narrate.New(sys.Layout, func(r *narrate.Row) {
		row := fmt.Sprintf("%d %s:%d", r.At, r.Call, r.Place.Line)
		if !r.IsCall {
			row += " later"
		}
		for _, e := range r.Effects {
			row += "; " + r.Sentence(e)
		}
		s.rows = append(s.rows, row)
	})
	return s
}

func (s *script) call(id event.ECB, name string, line int) {
	entry := &event.Entry{Program: map[event.ECB]string{a: "A", b: "B"}[id], Call: name, Place: event.Place{File: "f.c", Line: line}}
	s.Hear(&event.Event{Kind: event.Called, ECB: id, At: s.now, Entry: entry})
}

func (s *script) effect(id event.ECB, kind event.Kind) {
	s.Hear(&event.Event{Kind: kind, ECB: id, Other: a, At: s.now, Address: s.record, Note: event.Failure{Err: errors.New("the note")}})
}

func (s *script) want(t *testing.T, rows ...string) {
	t.Helper()
	s.Flush()
	if !slices.Equal(s.rows, rows) {
		t.Errorf("got  %q\nwant %q", s.rows, rows)
	}
}

func TestCallsAreToldInTheOrderOfTheirEffects(t *testing.T) {
	s := newScript(t)
	s.call(b, "fiwhc", 20)
	s.call(a, "face", 10)
	s.call(a, "fiwhc", 10)
	s.now = 1
	s.effect(a, event.HoldGrant)
	s.effect(b, event.HoldWait)
	s.now = 5
	s.effect(a, event.Find)
	s.call(a, "filuc", 11)
	s.effect(a, event.File)
	s.effect(a, event.HoldFree)
	s.effect(b, event.HoldGrant)
	s.effect(a, event.Exit)
	s.want(t, "1 fiwhc:10; A holds #A 0", "1 fiwhc:20; B waits for #A 0, held by A", "5 fiwhc:10 later; A reads #A 0",
		"5 filuc:11; A files #A 0; A unholds #A 0", "5 fiwhc:20 later; B holds #A 0", "5 :0 later; A exits")
}

func TestAnIPLDropsACallThatHasNotTakenEffect(t *testing.T) {
	s := newScript(t)
	s.call(a, "face", 9)
	s.call(a, "filec", 10)
	s.effect(0, event.IPL)
	s.effect(a, event.Lost)
	s.effect(0, event.Publish) // by restart
	s.effect(0, event.State)
	s.effect(0, event.Publish)
	s.want(t, "0 face:9", "0 :0 later; the note", "0 :0 later; A loses its work",
		"0 :0 later; the system is in the note state", "0 :0 later; the system makes its image of #A 0 visible")
}

func TestASteeredCallWaitsToBeToldOfItsEffect(t *testing.T) {
	s := newScript(t)
	s.Steered = true
	s.call(a, "findc", 10)
	s.TakeEffect(a, 0)
	s.call(a, "filec", 11)
	s.effect(a, event.Find)
	s.TakeEffect(a, 0)
	s.effect(a, event.File)
	s.want(t, "0 findc:10; A reads #A 0", "0 filec:11; A files #A 0")
}
