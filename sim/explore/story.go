package explore

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/poll"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
)

// A row is one line of a story: a call, something that came of one later, or,
// with no ECB, something that happened to the system.
type row struct {
	ecb    event.ECB
	place  event.Place
	text   string // shown if the place has no source
	notes  []string
	marked bool
}

const timePasses = "time passes"

// A story is the rows that a trace makes.
type story struct {
	rows     []*row
	layout   *layout.Map
	names    namer
	parallel bool
	latest   map[event.ECB]*row
	pending  map[event.ECB]*row // calls that have not yet had their effect
	ipl      *row               // the latest
	unkept   []dasd.Address     // globals that have changed since their last keypoint
}

// explain makes a failure of the latest run, led by one of its findings.
func (r *runner) explain(findings []Finding, lead int) *Failure {
	f := &Failure{Finding: findings[lead], Others: slices.Delete(slices.Clone(findings), lead, lead+1),
		Switches: r.schedule.switches(), Schedule: r.schedule.clone()}
	s := story{layout: r.system.Layout, names: r.namer(), parallel: r.system.Config().IStreams > 1,
		latest: map[event.ECB]*row{}, pending: map[event.ECB]*row{}, ipl: new(row), unkept: slices.Clone(r.unkeypointed)}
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
		if told != nil && slices.Contains(f.marks, i) {
			told.marked = true
		}
	}
	if end < len(r.Entries) {
		s.add(&row{text: "and so on, round and round"})
	}
	t := newTable(s.rows, s.names, r.subject.Source)
	for id, message := range r.Messages {
		t.setMessage(id, s.layout.Page.Quote(message))
	}
	f.Story, f.ECBs = t.String(), len(t.columns)
	return f
}

// secondRoundEnd gives the entry after which every call has been made twice before.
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

// tell adds an entry to the story, and gives the row that it belongs to.
func (s *story) tell(e *trace.Entry) *row {
	switch e.Kind {
	case event.Called:
		s.pending[e.ECB] = &row{ecb: e.ECB, place: e.Place, text: e.Name}
		if s.parallel {
			return s.pending[e.ECB]
		}
		s.takeEffect(e.ECB)
	case trace.Drew:
		s.pending[e.ECB] = &row{ecb: e.ECB, place: e.Place, text: "(draw)"}
		s.takeEffect(e.ECB)
		s.last().notes = append(s.last().notes, fmt.Sprint("draws ", int64(e.Content)))
	case event.CommitStage:
		s.tellStage(e.Note.(commit.Event))
	case event.IPL:
		s.tellIPL(e)
	case trace.Stepped:
		s.takeEffect(e.ECB)
	case event.Dump:
		s.takeEffect(e.ECB)
		dump := e.Note.(*ecb.Dump)
		r := &row{ecb: e.ECB, text: "(system error)", notes: []string{dump.Name}}
		if at := (event.Place{File: dump.File, Line: dump.Line}); s.latest[e.ECB] == nil || s.latest[e.ECB].place != at {
			r.place = at // a line that made no call
		}
		return s.add(r)
	case event.Exit:
		s.add(&row{ecb: e.ECB, text: "(exits)"})
	case event.Fault:
		s.add(&row{text: e.Note.String()})
	case event.TimedCreate:
		s.note(e.ECB, "will start "+e.Note.String())
	case trace.Waited:
		if last := s.last(); last == nil || last.text != timePasses {
			s.add(&row{text: timePasses})
		}
	case trace.TimedOut:
		s.add(&row{text: "the wait of " + s.names.name(e.Other) + " reaches its timeout"})
	case event.Deadlock:
		s.add(&row{text: "the detector finds a deadlock, and picks " + s.names.name(e.ECB)})
	case trace.Crashed:
		s.noteLanding(e)
	case event.Commit:
		if e.Unit == 1 {
			s.note(e.ECB, "commits")
		}
	default:
		if verb := verbOf(e); verb != "" && e.ECB != 0 {
			s.note(e.ECB, verb+" "+s.layout.Name(e.Address))
		}
	}
	return s.latest[e.ECB]
}

func verbOf(e *trace.Entry) string {
	switch e.Kind {
	case event.Find:
		if e.Flag {
			return "holds"
		}
		return "reads"
	case event.File:
		return "files"
	case event.GlobalSlice, event.GlobalLoad:
		if e.Bytes > 0 {
			return "reads"
		}
	case event.GlobalStore, event.GlobalChange:
		return "changes"
	case event.Keypoint:
		return "keypoints"
	case event.HoldWait:
		return "waits for"
	case event.HoldFree:
		return "unholds"
	case event.PoolGet:
		return "gets"
	case event.PoolRelease:
		return "releases"
	}
	return ""
}

func (s *story) add(r *row) *row {
	s.rows, s.latest[r.ecb] = append(s.rows, r), r
	return r
}

func (s *story) last() *row {
	if len(s.rows) == 0 {
		return nil
	}
	return s.rows[len(s.rows)-1]
}

// takeEffect gives a call its row. Calls in a row from one line share one.
func (s *story) takeEffect(id event.ECB) {
	call := s.pending[id]
	if call == nil {
		return
	}
	delete(s.pending, id)
	if last := s.last(); last == nil || last.ecb != id || last.place != call.place || call.place.Line == 0 {
		s.add(call)
	} else {
		last.marked = last.marked || call.marked
	}
}

// note says what an ECB's call did. If others have run since, that is a row of its own.
func (s *story) note(id event.ECB, what string) {
	r := s.latest[id]
	if r == nil || r != s.last() && !strings.HasPrefix(what, "unholds") {
		r = s.add(&row{ecb: id, text: "(goes on)"})
	}
	if record, ok := strings.CutPrefix(what, "unholds "); ok && slices.Contains(r.notes, "files "+record) {
		r.notes[slices.Index(r.notes, "files "+record)] = "files and " + what
	} else if !slices.Contains(r.notes, what) {
		r.notes = append(r.notes, what)
	}
}
