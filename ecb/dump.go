package ecb

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A Cause is a kind of system error. With [errors.Is], it matches each [Dump] that
// has its name, and its number and rule if it has those. [DumpNotHeld] and its like
// are the control program's causes.
type Cause struct { //nolint:errname // TPF's word for it
	Name   string // such as "not_held"; what a scenario's `dump NAME` matches
	Number string // IBM's number, where it is known (ECB-118)
	Rule   string // the rule that was broken, such as "DASD-82"
}

// A Dump is the record of a system error.
type Dump struct { //nolint:errname // TPF's word for it
	Cause
	Message string
	ECB     uint64
	Program string // the one that was running
	File    string // with Line, where it stood; empty if that is not known
	Line    int
	At      time.Duration
	Exited  bool // false for a dump with return

	details []detail
}

type detail struct {
	heading string
	lines   []string
}

// Error says in one line what went wrong, and where.
func (d *Dump) Error() string {
	where := ""
	if d.Line > 0 {
		where = " at " + event.Place{File: d.File, Line: d.Line}.String()
	}
	heading := fmt.Sprintf("system error %s in %s%s", d.Cause, d.Program, where)
	if d.Message == "" {
		return heading
	}
	return heading + ": " + d.Message
}

// Is reports whether the dump has a [Cause].
func (d *Dump) Is(target error) bool {
	c, ok := target.(Cause)
	return ok && c.Name == d.Name && cmp.Or(c.Number, d.Number) == d.Number && cmp.Or(c.Rule, d.Rule) == d.Rule
}

// Error returns the cause's name, with its number and rule.
func (c Cause) Error() string {
	if tags := strings.Trim(c.Number+", "+c.Rule, ", "); tags != "" {
		return c.Name + " (" + tags + ")"
	}
	return c.Name
}

// String returns the whole diagnosis: the error, and what the ECB had and had been doing.
func (d *Dump) String() string {
	var report strings.Builder
	report.WriteString(d.Error())
	for _, part := range d.details {
		heading := part.heading
		for _, line := range part.lines {
			fmt.Fprintf(&report, "\n  %-10s %s", heading, line)
			heading = ""
		}
	}
	return report.String()
}

// fail takes a system error that ends the ECB. It does not return.
func (e *ECB) fail(cause Cause, format string, args ...any) {
	e.checkRunning()
	e.spendOwedAtExit()
	e.closed = true
	e.dump(cause, fmt.Sprintf(format, args...), true)
	panic(unwind{})
}

// warn takes a system error with return: the ECB goes on, its scopes open (TX-64).
func (e *ECB) warn(cause Cause, format string, args ...any) {
	e.checkRunning()
	e.dump(cause, fmt.Sprintf(format, args...), false)
}

func (e *ECB) dump(cause Cause, message string, exit bool, extra ...detail) {
	m := e.machine
	place, trace := e.dumpPlace()
	d := &Dump{Cause: cause, Message: message, ECB: e.ID(), Program: e.program, File: place.File, Line: place.Line, At: e.Now(), Exited: exit}
	d.details = extra
	if len(extra) == 0 {
		d.details = e.diagnosis(exit)
	}
	d.details = append([]detail{{"back trace", trace}}, d.details...)
	if exit {
		e.err = d
	}
	m.parts.Dumped(d)
	if k := m.parts.Kernel; k.Heard(event.Dump) {
		ev := k.Event(event.Dump, e.entry.ID)
		ev.Entry, ev.Note, ev.Failed = &e.entry, d, exit
		k.Send()
	}
}

// dumpPlace returns the line to blame, and the back trace of any C program that is in progress.
func (e *ECB) dumpPlace() (place event.Place, trace []string) {
	if e.interpreter != nil {
		place, trace = e.interpreter.BackTrace()
	}
	if e.site != 0 {
		return cmp.Or(place, e.where()), trace
	}
	return cmp.Or(e.where(), e.entry.Place, e.programPlace()), trace
}

func (e *ECB) diagnosis(exit bool) []detail {
	m, status := e.machine, e.status()
	fate := "it goes on"
	if exit {
		fate = "it was ended"
	}
	var holds, scopes []string
	for _, h := range status.Holds {
		holds = append(holds, h.String())
	}
	for _, w := range status.Wants {
		holds = append(holds, fmt.Sprintf("%s (asked for; %s has it)", w.Record, w.holder()))
	}
	for _, set := range status.Scopes {
		var filed []string
		for _, a := range set.Filed {
			filed = append(filed, m.parts.Layout.Name(a))
		}
		state := "active"
		if set.Suspended {
			state = "suspended"
		}
		scopes = append(scopes, fmt.Sprintf("%s, depth %d, filed %s", state, set.Depth, cmp.Or(text.Some(filed), "nothing")))
	}
	return []detail{
		{"ECB", []string{fmt.Sprintf("%d on I-stream %d, at %v; %s", e.ID(), e.IStream(), e.Now(), fate)}},
		{"levels", orNone(e.describeSlots())},
		{"holds", []string{cmp.Or(text.Some(append(holds, status.Resources...)), "none")}},
		{"scopes", orNone(scopes)},
		{"last calls", orNone(e.describeCalls())},
	}
}

func orNone(lines []string) []string {
	if len(lines) == 0 {
		return []string{"none"}
	}
	return lines
}

func (e *ECB) describeSlots() (lines []string) {
	const maxDECBs = 16
	slots := append([]*slot{}, e.levels[:]...)
	for _, d := range e.decbs[:min(len(e.decbs), maxDECBs)] {
		slots = append(slots, d.slot)
	}
	for i, s := range slots {
		if s != nil && (i >= levelCount || s.block != nil || s.farw != FARW{} || len(s.detached) > 0) {
			lines = append(lines, s.describe())
		}
	}
	if more := len(e.decbs) - maxDECBs; more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more DECBs", more))
	}
	return lines
}

func (s *slot) describe() string {
	layout := s.ecb.machine.parts.Layout
	facts := []string{"no block"}
	if s.block != nil {
		facts[0] = fmt.Sprintf("%d-byte block", len(s.block))
	}
	if a, _ := s.resolve(s.farw.Extension != 0 && layout.Section(s.farw.Address) == nil); a != 0 {
		facts = append(facts, "FARW "+layout.Name(a))
	}
	if s.farw.ID != 0 {
		facts = append(facts, "ID "+layout.IDName(s.farw.ID))
	}
	if s.farw.RCC != 0 {
		facts = append(facts, fmt.Sprintf("RCC %d", s.farw.RCC))
	}
	if s.busy {
		facts = append(facts, "I/O not waited for")
	} else if s.detail != 0 {
		facts = append(facts, s.detail.Error())
	}
	if n := len(s.detached); n > 0 {
		facts = append(facts, fmt.Sprintf("%d detached", n))
	}
	return fmt.Sprintf("%v: %s", s.ref, strings.Join(facts, ", "))
}

func (e *ECB) describeCalls() (lines []string) {
	for n := e.calls - min(e.calls, recentCalls) + 1; n <= e.calls; n++ {
		call := e.recent[n%recentCalls]
		line := call.name
		if call.address != 0 {
			line += " " + e.machine.parts.Layout.Name(call.address)
		}
		if call.site != 0 {
			call.place = e.interpreter.Locate(call.site)
		}
		if call.place.Line > 0 {
			line += " at " + call.place.String()
		}
		lines = append(lines, line)
	}
	return lines
}
