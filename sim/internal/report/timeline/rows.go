package timeline

import (
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
)

// render adds what one of the narrator's rows comes to: rows of text, and the ends of bars.
func (t *Timeline) render(told *narrate.Row) {
	t.now = told.At - t.origin
	if told.ECB == nil {
		t.addSystemEffect(told.Effects[0])
		return
	}
	if told.ECB.Ended {
		return // and its bars ended with it
	}
	l := t.laneOf(told.ECB)
	if told.IsCall {
		t.addCall(l, told)
	}
	for _, e := range told.Effects {
		t.addEffect(l, e)
	}
}

func (t *Timeline) addSystemEffect(e narrate.Effect) {
	switch e.Kind {
	case event.Write:
		t.add(&row{style: ioRow, text: t.lands(e.Address)})
	case event.IPL:
		t.banner(crashRow, "IPL: "+e.String())
	case event.State:
		t.add(&row{style: quietRow, text: e.Note.String() + " state"})
	case event.Fault:
		t.add(&row{style: errorRow, text: e.String()})
	case event.CommitStage:
		t.addStage(e)
	}
}

// laneOf returns an ECB's lane, which begins with its first row.
func (t *Timeline) laneOf(who *narrate.ECB) *lane {
	l := t.lanes[who.ID]
	if l == nil {
		l = &lane{ECB: who, to: open}
		t.add(&row{lane: l, style: quietRow})
		l.from, t.lanes[who.ID] = t.last(), l
	}
	return l
}

func (t *Timeline) addEffect(l *lane, e narrate.Effect) {
	switch e.Kind {
	case event.Enter:
		t.enter(l, e.Phase)
	case event.Find, event.File, event.PoolGet, event.PoolRelease, event.Keypoint, event.GlobalSlice, event.GlobalStore:
		if l.wait == nil { // otherwise it comes of a grant or a commit, which has a row
			t.rowFor(l, e.Verb).addRecord(e.Address)
		}
	case event.HoldWait, event.HoldGrant, event.HoldCancel, event.HoldFree:
		t.addHoldEffect(l, e)
	case event.Begin, event.Suspend, event.Resume, event.Commit, event.Rollback:
		t.addScopeEffect(l, e)
	case event.Deadlock:
		t.addRow(l, errorRow, "chosen to break a deadlock").detail = e.String()
	case event.Dump:
		title, _, _ := strings.Cut(e.String(), " in ")
		t.addRow(l, errorRow, title).detail = e.String()
	case event.Exit:
		t.exit(l, e.Failed)
	case event.Lost:
		t.end(l, "lost in the IPL")
	}
}

func (t *Timeline) addRow(l *lane, s style, text string) *row {
	return t.add(&row{lane: l, style: s, text: text})
}

// rowFor returns the row that an effect is written on: the last that was drawn, if that is
// the lane's at this instant, and otherwise a new one with some text.
func (t *Timeline) rowFor(l *lane, text string) *row {
	if last := t.rows[len(t.rows)-1]; last.lane == l && last.at == t.now && last.text != "" {
		return last
	}
	return t.addRow(l, quietRow, text)
}

func (r *row) addRecord(a dasd.Address) {
	const maxRecords = 4
	if r.style != errorRow && len(r.records) < maxRecords && !slices.Contains(r.records, a) {
		r.records = append(r.records, a)
	}
}

var waitBars = [event.Phases]struct {
	style style
	label string
}{
	event.IO:         {"waiting io", "waits for I/O"},
	event.Hold:       {"waiting held", "waits for a hold"},
	event.Committing: {"waiting log", "waits for the recovery log"},
	event.Blocked:    {"waiting other", "waits for an event, a resource or storage"},
}

// enter ends the lane's wait, and perhaps begins another.
func (t *Timeline) enter(l *lane, phase event.Phase) {
	if l.wait != nil {
		l.wait.to, l.wait = t.endOf(l.wait), nil
	}
	if wait := waitBars[phase]; wait.style != "" {
		l.wait = t.begin(l, wait.style, wait.label, 0)
	}
}

// endOf returns the row that has just ended a wait, or else the next.
func (t *Timeline) endOf(wait *bar) int {
	for i, r := range slices.Backward(t.rows) {
		if r.at < t.now || t.omitted+i <= wait.from {
			break
		}
		if r.lane == wait.lane || r.style == crashRow {
			return t.omitted + i
		}
	}
	return t.last() + 1
}

func (t *Timeline) addHoldEffect(l *lane, e narrate.Effect) {
	a := e.Address
	waited := slices.Contains(t.waiters[a], l)
	if waited {
		t.waiters[a] = slices.DeleteFunc(t.waiters[a], func(waiter *lane) bool { return waiter == l })
		t.addRow(l, quietRow, e.Verb) // the end of a wait has a row of its own
	}
	r := t.rowFor(l, e.Verb)
	r.addRecord(a)
	switch e.Kind {
	case event.HoldWait:
		r.style, r.holder = waitRow, t.lanes[e.Other].holdOf(a)
		if r.text != e.Verb {
			r.result = "waits"
		}
		t.waiters[a] = append(t.waiters[a], l)
	case event.HoldGrant:
		t.repointWaiters(t.hold(l, a))
	case event.HoldFree:
		if r.style == quietRow && !strings.HasSuffix(r.text, e.Verb) {
			r.text += ", " + e.Verb
		}
		if b := l.holdOf(a); b != nil {
			b.to = t.last()
			l.holds[b.slot] = nil
		}
	}
}

func (l *lane) holdOf(a dasd.Address) *bar {
	if l != nil {
		for _, b := range l.holds {
			if b != nil && b.record == a {
				return b
			}
		}
	}
	return nil
}

func (t *Timeline) hold(l *lane, a dasd.Address) *bar {
	slot := slices.Index(l.holds, nil)
	if slot < 0 {
		slot, l.holds = len(l.holds), append(l.holds, nil)
	}
	b := t.begin(l, holdBar, "holds "+t.layout.Name(a), slot)
	b.record, l.holds[slot] = a, b
	return b
}

// repointWaiters points those that still wait for a record at its new holder.
func (t *Timeline) repointWaiters(hold *bar) {
	for _, l := range t.waiters[hold.record] {
		if l.to == open {
			t.add(&row{lane: l, style: waitRow, text: "still waits for", records: []dasd.Address{hold.record}, holder: hold})
		}
	}
}

func (t *Timeline) exit(l *lane, failed bool) {
	if failed {
		t.addRow(l, errorRow, "exits with an error")
	} else if last := t.rows[len(t.rows)-1]; last.lane != l || last.text != "exitc" {
		t.addRow(l, quietRow, "exits")
	}
	t.end(l, "ended")
}

// end closes a lane, and whatever it still has.
func (t *Timeline) end(l *lane, how string) {
	for len(l.scopes)+len(l.suspended) > 0 {
		t.endScope(l, rolledBackBar, how)
	}
	for _, b := range l.holds {
		if b != nil {
			b.to = t.last()
		}
	}
	l.to = t.last()
	delete(t.lanes, l.ID)
}
