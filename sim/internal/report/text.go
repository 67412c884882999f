package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

// How much of each list fits on one screen.
const (
	shownPrograms   = 5
	shownBackground = 3
	shownRecordIDs  = 5
	shownPools      = 2
	shownRecords    = 3
	shownIncidents  = 4
	shownErrors     = 2
)

// String returns the report as one screen of text.
func (r *Report) String() string {
	var s Screen
	s.Lead([]string{r.Verdict}, r.Warnings)
	s.Blank()
	s.Paragraph(r.Headline())
	s.Blank()
	r.writeResponses(&s)
	s.Blank()
	r.writeHardware(&s)
	r.writeActivity(&s)
	r.writeTrouble(&s)
	return s.String()
}

// Headline says what was run, and how many messages it got through.
func (r *Report) Headline() string {
	m := r.Messages
	line := fmt.Sprintf("%s, seed %d: %s completed", r.Workload, r.Seed, text.Count(m.Completed, "message"))
	if m.Failed > 0 {
		line += " and " + text.Number(m.Failed) + " failed"
	}
	line += fmt.Sprintf(" in %v, %v a second", r.VirtualSeconds, r.Throughput)
	if r.WarmupSeconds > 0 {
		line += fmt.Sprintf(" after a warm-up of %v", r.WarmupSeconds)
	}
	if m.Unfinished > 0 {
		line += "; " + text.Number(m.Unfinished) + " did not finish"
	}
	return line + "."
}

// MessagePrograms returns the programs that messages started in.
func (r *Report) MessagePrograms() []Program {
	return slices.DeleteFunc(slices.Clone(r.Programs), func(p Program) bool { return p.Created })
}

func (r *Report) writeResponses(s *Screen) {
	heading := []string{"Time, ms", "/s", "p50", "p99", "mean", "=", "input", "ready", "CPU", "I/O", "hold", "commit"}
	programs := r.MessagePrograms()
	others := slices.ContainsFunc(r.Programs, func(p Program) bool { return p.Response.Parts.Other > 0 })
	if others {
		heading = append(heading, "other")
	}
	rows := [][]string{heading}
	add := func(name string, rate Figure, t Response) {
		row := []string{name, rate.String(), Figure(t.P50).String(), Figure(t.P99).String(), Figure(t.Mean).String(), ""}
		for _, part := range t.Parts.List() {
			row = append(row, Figure(part.Time).String())
		}
		rows = append(rows, row[:len(heading)])
	}
	for _, p := range first(programs, shownPrograms) {
		add(p.Name, p.Exits.PerSecond, p.Response)
	}
	if len(programs) > 1 {
		var exits Figure
		for _, p := range programs {
			exits += p.Exits.PerSecond
		}
		add(fmt.Sprintf("all %d", len(programs)), exits, r.Response)
	}
	if r.Peak != nil {
		add("at peak", r.Peak.Offered, r.Peak.Response)
	}
	for _, p := range first(r.Programs[len(programs):], shownBackground) {
		add("("+p.Name+")", p.Exits.PerSecond, p.Response)
	}
	s.Table(rows, 0)
}

func (r *Report) writeHardware(s *Screen) {
	s.Item("I-streams", fmt.Sprintf("%d, %v busy; %v of CPU a message; %v ECBs, at most %s",
		len(r.IStreams), r.CPUUse(), r.CPUPerMessage, r.ECBs.Mean, text.Number(r.ECBs.Max)))
	r.writeInstructions(s)
	s.Item("Lists", fmt.Sprintf("input %v, at most %s; ready %v, at most %s",
		r.InputList.Mean, text.Number(r.InputList.Max), r.ReadyList.Mean, text.Number(r.ReadyList.Max)))
	if m := r.BusiestModule(); m.Reads.Count+m.Writes.Count > 0 {
		s.Item("Modules", fmt.Sprintf("%d, %v busy; module %d is %v busy, queue %v, service %v",
			len(r.Modules), r.ModuleUse(), m.Number, m.Use, m.Queue, m.Service))
	}
	if r.Log.Writes.Count > 0 {
		s.Item("Log", fmt.Sprintf("%v of its capacity; writes %v", r.Log.Demand, r.Log.Writes))
	}
}

func (r *Report) writeInstructions(s *Screen) {
	var programs []string
	for _, p := range r.Programs {
		if p.Instructions > 0 {
			programs = append(programs, fmt.Sprintf("%s %v", p.Name, p.Instructions))
		}
	}
	if len(programs) > 0 {
		s.Item("C", fmt.Sprintf("%v instructions a message: %s", r.InstructionsPerMessage, strings.Join(first(programs, shownPrograms), ", ")))
	}
}

func (r Rate) String() string {
	if r.Count == 0 {
		return "0"
	}
	return fmt.Sprintf("%v/s, %v/msg", r.PerSecond, r.PerMessage)
}

func (r *Report) writeActivity(s *Screen) {
	a := r.Activity
	r.writeByID(s, "Finds", a.Finds, func(id RecordID) Rate { return id.Finds })
	r.writeByID(s, "Files", a.Files, func(id RecordID) Rate { return id.Files })
	if r.VFA.Hits.Count+r.VFA.Misses.Count > 0 {
		s.Item("VFA", fmt.Sprintf("%v of its candidates' finds were hits: %v", r.VFA.HitRate, r.VFA.Hits))
	}
	label := "Pools"
	for _, p := range first(r.Pools, shownPools) {
		s.Item(label, fmt.Sprintf("%s %v used; gets %v; releases %v", p.Name, p.Used(), p.Gets, p.Releases))
		label = ""
	}
	s.Item("Commits", fmt.Sprintf("%v; %s, %s, %s", a.Commits,
		text.Count(a.Rollbacks.Count, "rollback"), text.Count(a.Deadlocks.Count, "deadlock"), text.Count(a.Dumps.Count, "dump")))
	label = "Waited for"
	for _, h := range first(r.HotRecords, shownRecords) {
		s.Item(label, fmt.Sprintf("%s: held %v of the time; %v waits/s, of %v each", h.Name, h.Held, h.Waits.PerSecond, h.MeanWait))
		label = ""
	}
}

// Used returns the share of the pool that cannot be dispensed.
func (p Pool) Used() Share { return Share(ratio(float64(p.Size-p.Available), float64(p.Size))) }

func (r *Report) writeByID(s *Screen, label string, total Rate, of func(RecordID) Rate) {
	var ids []string
	for _, id := range r.RecordIDs {
		if rate := of(id); rate.Count > 0 {
			ids = append(ids, fmt.Sprintf("%s %v", id.ID, rate.PerMessage))
		}
	}
	if len(ids) > shownRecordIDs {
		ids = append(ids[:shownRecordIDs-1], "...")
	}
	if len(ids) > 0 {
		s.Item(label, fmt.Sprintf("%v: %s", total, strings.Join(ids, ", ")))
	}
}

func (t Tail) String() string {
	line := fmt.Sprintf("%s outlived the messages, for %v", text.Count(t.ECBs, "background ECB"), t.Seconds)
	if t.Unfinished > 0 {
		line += fmt.Sprintf("; %s still waited for a time or an event", text.Number(t.Unfinished))
	}
	return line
}

func (r *Report) writeTrouble(s *Screen) {
	if r.Tail.ECBs > 0 {
		s.Item("Tail", r.Tail.String())
	}
	for _, i := range first(r.Incidents, shownIncidents) {
		s.Item("At "+i.At.String(), i.What+": "+i.Cost)
	}
	if more := len(r.Incidents) - shownIncidents; more > 0 {
		s.Item("", fmt.Sprintf("and %d more, which --json and --html list", more))
	}
	for _, e := range first(r.Errors, shownErrors) {
		s.Item("Errors", text.Number(e.Count)+" like: "+e.First)
	}
	var passed []string
	for _, name := range slices.Sorted(maps.Keys(r.Checks)) {
		if r.Checks[name] == CheckOK {
			passed = append(passed, name+" ok")
		} else {
			s.Item("FAILED", name+": "+r.Checks[name])
		}
	}
	if len(passed) > 0 {
		s.Item("Checks", strings.Join(passed, ", "))
	}
	for _, q := range r.Requirements {
		if q.Met {
			s.Item("Met", q.String())
		} else {
			s.Item("MISSED", q.String())
		}
	}
}

func first[T any](list []T, n int) []T { return list[:min(len(list), n)] }
