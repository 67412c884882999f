// Package narrate turns events into rows: an ECB, its call, the place of that call, and
// its effects in words. Transcripts, the explorer's stories and timelines render the rows.
package narrate

import (
	"path/filepath"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/tpfc"
)

// An ECB is the subject of some rows.
type ECB struct {
	ID      event.ECB
	Program string // that it started in
	Message string // its input, quoted; empty if it has none
	// Ended marks the subject of what comes after an ECB's end, as when its commit frees a hold.
	Ended bool

	call    string // its latest
	place   event.Place
	pending *Row // of that call, until it takes effect
	latest  *Row
}

// A Row is what one ECB did at one instant, or one thing that happened to the system.
type Row struct {
	At  time.Duration
	ECB *ECB // nil for the system
	// Call and Place are those of the ECB's latest call. They are empty before its
	// first call, and once it is ending.
	Call  string
	Place event.Place
	// IsCall is false for a row of what came of the call later, such as the end of a read.
	IsCall  bool
	Effects []Effect
}

// A Narrator is an [event.Listener] that makes rows.
//
// A call gets its row when it takes effect and not when it is made, since other I-streams
// go on while it spends its CPU time. That is taken to be at the ECB's next event.
type Narrator struct {
	// Steered says that only [Narrator.TakeEffect] tells when a call takes effect.
	// ECBs that have ended are then kept whole, for [Narrator.RowOf].
	Steered bool

	layout     *layout.Map
	render     func(*Row)
	ecbs       map[event.ECB]*ECB
	ended      map[event.ECB]string // only their programs, since a run may have millions
	open       *Row                 // the last row, which may yet get more effects
	restarting bool
}

// New returns a narrator that calls render with each row, in order, once it is complete.
// Call [Narrator.Flush] to get the last.
func New(names *layout.Map, render func(*Row)) *Narrator {
	return &Narrator{layout: names, render: render, ecbs: map[event.ECB]*ECB{}, ended: map[event.ECB]string{}}
}

// Hear implements [event.Listener].
func (n *Narrator) Hear(e *event.Event) {
	who := n.subjectOf(e)
	if e.Kind == event.Called {
		n.called(who, e)
		return
	}
	effect, told := n.effectOf(e)
	if !told {
		return
	}
	switch e.Kind {
	case event.IPL:
		for _, lost := range n.ecbs {
			lost.pending = nil // it never took effect
		}
		who = nil
	case event.Write, event.Fault, event.State, event.CommitStage:
		who = nil
	}
	n.add(who, effect)
	if who != nil && !n.Steered && (e.Kind == event.Exit || e.Kind == event.Lost) {
		n.ended[who.ID] = who.Program
		delete(n.ecbs, who.ID)
	}
}

// find returns an ECB, or nil if no event has named it.
func (n *Narrator) find(id event.ECB) *ECB {
	if program, ok := n.ended[id]; ok {
		return &ECB{ID: id, Program: program, Ended: true}
	}
	return n.ecbs[id]
}

// subjectOf returns an event's ECB, or nil if that is the system or no event has named it.
func (n *Narrator) subjectOf(e *event.Event) *ECB {
	who := n.find(e.ECB)
	if e.Entry == nil || e.ECB == 0 {
		return who
	}
	if who == nil {
		who = &ECB{ID: e.ECB, Program: e.Entry.Program}
		n.ecbs[e.ECB] = who
	}
	if who.Message == "" && len(e.Entry.Data) > 0 {
		who.Message = n.layout.Page.Quote(e.Entry.Data)
	}
	return who
}

func (n *Narrator) called(who *ECB, e *event.Event) {
	// A face only prepares the call after it, so on one line the two share a row.
	if who.call != "face" || who.place != e.Entry.Place {
		n.TakeEffect(who.ID, e.At)
	}
	who.call, who.place = e.Entry.Call, e.Entry.Place
	who.pending = &Row{ECB: who, Call: who.call, Place: who.place, IsCall: true}
}

// TakeEffect adds the row of an ECB's latest call, unless it has one.
func (n *Narrator) TakeEffect(id event.ECB, at time.Duration) {
	if who := n.ecbs[id]; who != nil && who.pending != nil {
		who.pending.At = at
		n.begin(who.pending)
		who.pending = nil
	}
}

// Say adds a row of the system's for something that is no event, such as a choice of the explorer's.
func (n *Narrator) Say(sentence string) { n.add(nil, Effect{Object: sentence}) }

// add adds an effect of an ECB, or of the system for nil. It joins the last row if that is
// the same ECB's at the same instant.
func (n *Narrator) add(who *ECB, e Effect) {
	if who != nil && (!n.Steered || e.Kind == event.Dump) {
		n.TakeEffect(who.ID, e.At)
	}
	switch {
	case who == nil:
		n.begin(&Row{At: e.At})
	case e.Kind == event.Exit, e.Kind == event.Lost, e.Kind == event.Dump && e.Failed:
		who.call, who.place = "", event.Place{}
		n.begin(&Row{At: e.At, ECB: who})
	case e.Kind == event.Dump, e.Kind == event.Deadlock, n.open == nil, n.open.ECB != who, n.open.At != e.At:
		n.begin(&Row{At: e.At, ECB: who, Call: who.call, Place: who.place})
	}
	n.open.Effects = append(n.open.Effects, e)
}

func (n *Narrator) begin(r *Row) {
	n.Flush()
	n.open = r
	if r.ECB != nil {
		r.ECB.latest = r
	}
}

// Flush renders the last row. Any further effects get a new one.
func (n *Narrator) Flush() {
	if last := n.open; last != nil {
		n.open = nil
		n.render(last)
	}
}

// RowOf returns the row of the event that was just heard. For one that makes no row, it
// returns its ECB's latest, or nil.
func (n *Narrator) RowOf(e *event.Event) *Row {
	switch who := n.ecbs[e.ECB]; {
	case who == nil:
		return nil
	case e.Kind == event.Called && who.pending != nil:
		return who.pending
	default:
		return who.latest
	}
}

// IsC reports whether a file is of C or C++.
func IsC(file string) bool {
	return tpfc.IsSource(file) || slices.Contains([]string{".h", ".hpp", ".hh", ".hxx"}, filepath.Ext(file))
}
