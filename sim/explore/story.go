package explore

import (
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/poll"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
)

const (
	timePasses = "time passes"
	drawCall   = "(draw)" // stands for a call's name
)

// A story has a narrator make rows of a trace, with what only the explorer knows added to them.
type story struct {
	narrator *narrate.Narrator
	rows     []*narrate.Row
	marked   map[*narrate.Row]bool // the rows that a finding rests on
	layout   *layout.Map
	names    namer
	parallel bool

	ipl          *narrate.Row   // the latest
	unkeypointed []dasd.Address // globals that have changed since their last keypoint
}

// explain makes a failure of the latest run, led by one of its findings.
func (r *runner) explain(findings []Finding, lead int) *Failure {
	f := &Failure{Finding: findings[lead], Others: slices.Delete(slices.Clone(findings), lead, lead+1),
		Switches: r.schedule.switches(), Schedule: r.schedule.clone()}
	s := story{layout: r.system.Layout, names: r.namer(), parallel: r.system.Config().IStreams > 1,
		marked: map[*narrate.Row]bool{}, ipl: new(narrate.Row), unkeypointed: slices.Clone(r.unkeypointed)}
	s.narrator = narrate.New(s.layout, func(row *narrate.Row) { s.rows = append(s.rows, row) })
	s.narrator.Steered = true
	end := len(r.Entries)
	if slices.ContainsFunc(findings, Finding.isRunaway) {
		end = r.secondRoundEnd()
	}
	for i := r.start; i < end; i++ {
		s.noteGlobal(&r.Entries[i])
		told := s.tell(&r.Entries[i])
		if f.unseen != 0 && i == f.marks[len(f.marks)-1] {
			told = s.tell(&trace.Entry{Kind: event.GlobalChange, ECB: r.Entries[i].ECB, Address: f.unseen})
		}
		if slices.Contains(f.marks, i) {
			s.marked[told] = true
		}
	}
	if end < len(r.Entries) {
		s.narrator.Say("and so on, round and round")
	}
	s.narrator.Flush()
	t := newTable(s.rows, s.marked, r.subject.Source)
	for id, message := range r.Messages {
		t.setMessage(id, s.layout.Page.Quote(message))
	}
	f.Story, f.ECBs = t.String(), len(t.columns)
	return f
}

// secondRoundEnd returns the entry after which every call has been made twice before.
func (r *runner) secondRoundEnd() (end int) {
	type call struct {
		ecb   event.ECB
		name  string
		place event.Place
	}
	made, fresh := map[call]int{}, false
	for i := r.start; i < len(r.Entries); i++ {
		if e := &r.Entries[i]; e.Kind == event.Called && e.Name != poll.SpendCPU {
			c := call{e.ECB, e.Name, e.Place}
			made[c]++
			fresh = made[c] <= 2
		}
		if fresh {
			end = i + 1
		}
	}
	return end
}

// tell passes an entry to the narrator, and returns the row that it belongs to, or nil.
func (s *story) tell(e *trace.Entry) *narrate.Row {
	heard := &event.Event{Kind: e.Kind, ECB: e.ECB, Other: e.Other, Address: e.Address, Unit: e.Unit, Note: e.Note,
		Entry: &event.Entry{Program: s.names.name(e.ECB), Call: e.Name, Place: e.Place}}
	switch e.Kind {
	case event.Called:
		s.narrator.Hear(heard)
		if !s.parallel {
			s.narrator.TakeEffect(e.ECB, 0)
		}
	case trace.Stepped:
		s.narrator.TakeEffect(e.ECB, 0)
	case trace.Drew:
		call := s.tell(&trace.Entry{Kind: event.Called, ECB: e.ECB, Name: drawCall, Place: e.Place})
		call.Effects = append(call.Effects, narrate.Effect{Verb: "draws", Object: fmt.Sprint(int64(e.Content))})
		s.narrator.TakeEffect(e.ECB, 0)
	case trace.Waited:
		s.narrator.Say(timePasses)
	case trace.TimedOut:
		s.narrator.Say("the wait of " + s.names.name(e.Other) + " reaches its timeout")
	case event.Deadlock:
		s.narrator.Say("the detector finds a deadlock, and picks " + s.names.name(e.ECB))
	case event.IPL:
		s.tellIPL(heard)
	case trace.Crashed:
		s.noteLanding(e)
	case event.CommitStage:
		s.tellStage(heard)
	default:
		if e.Kind == event.Find && e.Flag { // a hold is told once, when its record has been read
			heard.Kind = event.HoldGrant
		}
		if isTold(e) {
			s.narrator.Hear(heard)
		}
	}
	return s.narrator.RowOf(heard)
}

// isTold picks out the effects that can bear on a finding.
func isTold(e *trace.Entry) bool {
	switch e.Kind {
	case event.Fault:
		return true
	case event.Commit:
		return e.Unit == 1
	case event.GlobalSlice, event.GlobalLoad:
		return e.ECB != 0 && e.Bytes > 0
	case event.Find, event.File, event.HoldWait, event.HoldFree, event.PoolGet, event.PoolRelease,
		event.GlobalStore, event.GlobalChange, event.Keypoint, event.TimedCreate, event.Dump, event.Exit:
		return e.ECB != 0
	}
	return false
}
