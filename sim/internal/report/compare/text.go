package compare

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/report/sweep"
)

// finding says what differs at a point, and what is noise.
func (r *Result) finding(p Point) string {
	var changes, programs, noise []string
	for _, d := range p.Differences {
		switch {
		case d.Program != "" && d.Figure == p99 && d.Matters():
			programs = append(programs, fmt.Sprintf("%s for %s", d.inWords(), d.Program))
		case d.Program != "":
		case d.Matters():
			changes = append(changes, d.Figure+" "+d.inWords())
		case d.Verdict == Noise:
			noise = append(noise, d.Figure)
		}
	}
	var sentences []string
	if p.Name != "" {
		sentences = append(sentences, "With "+p.Name+":")
	}
	switch {
	case len(changes) > 0:
		sentences = append(sentences, "B differs from A: "+list(changes)+".")
	case slices.ContainsFunc(p.Differences, func(d Difference) bool { return d.Verdict != Same }):
		sentences = append(sentences, "Over all messages, no difference is both more than noise and over 1%.")
	default:
		sentences = append(sentences, "There is no difference: with each seed, A and B give the same figures.")
	}
	if len(programs) > 0 {
		sentences = append(sentences, "By program, B's p99 is "+list(programs)+".")
	}
	if len(noise) > 0 && len(changes) > 0 {
		sentences = append(sentences, "Any difference in "+list(noise)+" is noise.")
	}
	if len(r.A.sweep.Require)+len(r.B.sweep.Require) > 0 {
		sentences = append(sentences, requirements(p))
	}
	return strings.Join(sentences, " ")
}

func requirements(p Point) string {
	switch a, b := p.A.Missed, p.B.Missed; {
	case len(a) > 0 && len(b) > 0:
		return fmt.Sprintf("Both miss a requirement (A, %s; B, %s).", a[0], b[0])
	case len(a) > 0:
		return fmt.Sprintf("Only A misses a requirement (%s).", a[0])
	case len(b) > 0:
		return fmt.Sprintf("Only B misses a requirement (%s).", b[0])
	}
	return "Neither misses a requirement."
}

func list(items []string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

func (r *Result) warnings() []string {
	warnings := []string{}
	if r.Interrupted {
		warnings = append(warnings, "The comparison was interrupted; these are the points that were complete.")
	}
	some := func(is func(*sweep.Point) bool) bool {
		return slices.ContainsFunc(r.Points, func(p Point) bool { return is(p.A) || is(p.B) })
	}
	if some(func(p *sweep.Point) bool { return p.Saturated }) {
		warnings = append(warnings, "A system is saturated, so in an open loop its response times depend on the length of the run.")
	}
	if some(func(p *sweep.Point) bool { return p.TooShort }) {
		warnings = append(warnings, "Some runs are too short to trust by themselves; raise --messages.")
	}
	return warnings
}

// Failures returns the first failed check of each side at each point.
func (r *Result) Failures() (all []string) {
	for i, side := range []Side{r.A, r.B} {
		for _, failure := range side.sweep.Failures() {
			all = append(all, fmt.Sprintf("%c, %s", 'A'+i, failure))
		}
	}
	return all
}

// String returns the findings, and a table for each point.
func (r *Result) String() string {
	var s report.Screen
	s.Lead(r.Findings, r.Warnings)
	s.Blank()
	s.Paragraph(fmt.Sprintf("A is %s, and B is %s; %s. ± is the 95%% confidence interval.", r.A.Name, r.B.Name, text.Count(r.Seeds, "paired seed")))
	for _, p := range r.Points {
		rows := [][]string{{p.Name, "A", "B", "B - A", "", "change", ""}}
		for _, d := range p.Differences {
			rows = append(rows, []string{d.Heading(), d.A.String(), d.B.String(), d.Signed(), d.Delta.Range(), d.Change(), string(d.Verdict)})
		}
		s.Blank()
		s.Table(rows, 0, 4, 6)
	}
	for _, failure := range r.Failures() {
		s.Item("FAILED", failure)
	}
	return s.String()
}

// WriteCSV writes a heading, and a row for each difference.
func (r *Result) WriteCSV(w io.Writer) error {
	rows := [][]string{append(sweep.Keys(r.Vary), "figure", "program", "unit", "a", "b", "difference", "difference_ci95", "verdict")}
	for _, p := range r.Points {
		for _, d := range p.Differences {
			rows = append(rows, append(slices.Clone(p.A.Values), d.Figure, d.Program, d.Unit,
				sweep.Cell(d.A), sweep.Cell(d.B), sweep.Cell(d.Delta.Mean), sweep.Cell(d.Delta.Margin), string(d.Verdict)))
		}
	}
	return sweep.WriteRows(w, rows)
}
