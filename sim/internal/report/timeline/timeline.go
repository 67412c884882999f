// Package timeline records what each ECB did, and lays it out as a lane per ECB.
//
// Time runs down the page, one row for each thing that happened, because what
// matters in a race is order, and a call is a million times shorter than an IPL.
package timeline

import (
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// maxRows bounds a timeline. It keeps the end, which is where a failure is.
const maxRows = 600

// A Timeline is the story of one run. A nil one records nothing.
type Timeline struct {
	layout   *layout.Map
	clock    func() time.Duration
	origin   time.Duration
	narrator *narrate.Narrator
	stop     func()

	now     time.Duration // of the rows being added
	rows    []*row
	omitted int // rows dropped from the start
	bars    []*bar
	lanes   map[event.ECB]*lane      // of the ECBs in use
	waiters map[dasd.Address][]*lane // for each record's hold
	step    *row                     // of a scenario, until it has made a call
}

// A style says how a row or a bar is drawn. It is a class of the page's style sheet.
type style string

const (
	callRow    style = "call"
	quietRow   style = "quiet"
	waitRow    style = "wait"
	ioRow      style = "io"
	errorRow   style = "error"
	crashRow   style = "banner crash" // across every lane
	failureRow style = "banner failure"

	scopeBar      style = "scope"
	rolledBackBar style = "scope undone"
	holdBar       style = "hold"
)

func (s style) isBanner() bool { return s == crashRow || s == failureRow }

// A row is one thing that happened.
type row struct {
	at      time.Duration
	lane    *lane // nil for the system's own
	style   style
	text    string
	quoted  bool           // the text is a scenario's step
	records []dasd.Address // that it concerns
	result  string
	detail  string // shown on hover
	place   event.Place
	holder  *bar // the hold that it waits for
}

// A bar is something that lasts from one row to another, counted from the very first.
type bar struct {
	lane     *lane
	style    style
	label    string
	from, to int // to is open until it ends
	slot     int // among the lane's holds, or its scopes
	record   dasd.Address
}

const open = -1

// A lane is one ECB.
type lane struct {
	*narrate.ECB
	from, to  int
	wait      *bar
	scopes    []*scope // that are active, the root first
	suspended [][]*scope
	holds     []*bar
}

// Record starts to record what happens in a system.
func Record(sys *system.System) *Timeline {
	t := &Timeline{layout: sys.Layout, clock: sys.Now, origin: sys.Now(), lanes: map[event.ECB]*lane{}, waiters: map[dasd.Address][]*lane{}}
	t.narrator = narrate.New(sys.Layout, t.render)
	t.stop = sys.Kernel.ListenClosely(t.narrator, event.Publish, event.GlobalLoad, event.GlobalChange, event.TimedCreate)
	return t
}

// Stop ends the recording. Call it before the system is closed, which would
// otherwise show as the loss of its ECBs.
func (t *Timeline) Stop() {
	if t != nil {
		t.stop()
	}
}

// Fail marks the point at which something was found wrong.
func (t *Timeline) Fail(text string) {
	if t != nil {
		t.catchUp()
		t.banner(failureRow, text)
	}
}

// catchUp renders all that has happened, before a row that is not the narrator's is added.
func (t *Timeline) catchUp() {
	t.narrator.Flush()
	t.now = t.clock() - t.origin
}

func (t *Timeline) banner(s style, text string) { t.add(&row{style: s, text: text, detail: text}) }

// last returns the number of the latest row.
func (t *Timeline) last() int { return t.omitted + len(t.rows) - 1 }

func (t *Timeline) add(r *row) *row {
	if len(t.rows) == 2*maxRows {
		t.trim()
	}
	r.at = t.now
	t.rows = append(t.rows, r)
	return r
}

func (t *Timeline) trim() {
	extra := max(len(t.rows)-maxRows, 0)
	t.rows, t.omitted = slices.Delete(t.rows, 0, extra), t.omitted+extra
	t.bars = slices.DeleteFunc(t.bars, func(b *bar) bool { return b.to != open && b.to < t.omitted })
}

// begin starts a bar at the latest row.
func (t *Timeline) begin(l *lane, s style, label string, slot int) *bar {
	b := &bar{lane: l, style: s, label: label, slot: slot, from: t.last(), to: open}
	t.bars = append(t.bars, b)
	return b
}
