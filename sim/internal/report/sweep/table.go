package sweep

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/report"
)

// shownPrograms is how many fit across a screen.
const shownPrograms = 4

// String returns the findings and a table, for a terminal.
func (r *Result) String() string {
	var s report.Screen
	s.Lead(r.Findings, r.Warnings)
	if s.Len() > 0 {
		s.Blank()
	}
	s.Paragraph(r.Headline())
	s.Blank()
	r.writePoints(&s)
	if names := r.ProgramNames(); len(names) > 1 {
		s.Blank()
		r.writePrograms(&s, names[:min(len(names), shownPrograms)])
	}
	for _, failure := range r.Failures() {
		s.Item("FAILED", failure)
	}
	return s.String()
}

func (r *Result) writePoints(s *report.Screen) {
	rows := r.rows(r.Columns())
	words := len(rows[0])
	rows[0] = append(rows[0], "bottleneck", "")
	for i, p := range r.Points {
		rows[i+1] = append(rows[i+1], fmt.Sprintf("%s, %v", p.Bottleneck.Name, p.Bottleneck.Use), r.Remark(p))
	}
	s.Table(rows, words, words+1)
}

func (r *Result) writePrograms(s *report.Screen, names []string) {
	var columns []Column
	for _, name := range names {
		columns = append(columns, Column{name + " p99, ms", func(p *Point) Estimate { return p.Program(name).P99 }})
	}
	s.Table(r.rows(columns))
}

// rows returns a heading, and each point's settings and figures.
func (r *Result) rows(columns []Column) [][]string {
	rows := [][]string{Keys(r.Vary)}
	for _, p := range r.Points {
		rows = append(rows, slices.Clone(p.Values))
	}
	for _, c := range columns {
		for i, cell := range append([]string{c.Heading}, r.cells(c)...) {
			rows[i] = append(rows[i], cell)
		}
	}
	return rows
}

// ProgramNames returns the programs that had messages at every point.
func (r *Result) ProgramNames() (names []string) {
	for _, p := range r.Points[:min(len(r.Points), 1)] {
		for _, program := range p.Programs {
			if !slices.ContainsFunc(r.Points, func(other *Point) bool { return other.Program(program.Name).Name == "" }) {
				names = append(names, program.Name)
			}
		}
	}
	return names
}

// Program returns the figures of a program, which are zero if it had no messages.
func (p *Point) Program(name string) Program {
	if i := slices.IndexFunc(p.Programs, func(program Program) bool { return program.Name == name }); i >= 0 {
		return p.Programs[i]
	}
	return Program{}
}

// A Column is a figure that every point has.
type Column struct {
	Heading string
	Of      func(*Point) Estimate
}

// BottleneckUse is in percent.
var BottleneckUse = Column{"use", func(p *Point) Estimate { return Estimate{Mean: report.Figure(100 * p.Bottleneck.Use)} }}

// Columns returns the figures worth showing: the load, the mean response and p99,
// and then, if an IPL lost delayed files, what the delay saved and what it cost.
func (r *Result) Columns() []Column {
	load := Column{"messages/s", func(p *Point) Estimate { return p.Throughput }}
	if r.P99Under > 0 {
		load = Column{"highest rate", func(p *Point) Estimate { return p.Rate }}
	}
	columns := []Column{load, {"mean, ms", func(p *Point) Estimate { return p.Mean }}, {"p99, ms", func(p *Point) Estimate { return p.P99 }}}
	if slices.ContainsFunc(r.Points, func(p *Point) bool { return p.LostFiles.Mean > 0 }) {
		columns = append(columns, Column{"writes/msg", func(p *Point) Estimate { return p.Writes }},
			Column{"files lost", func(p *Point) Estimate { return p.LostFiles }})
	}
	return columns
}

// cells returns a column's text, padded so that the ± signs line up.
func (r *Result) cells(c Column) (cells []string) {
	widest := 0
	for _, p := range r.Points {
		widest = max(widest, utf8.RuneCountInString(c.Of(p).Range()))
	}
	for _, p := range r.Points {
		cell := c.Of(p).Mean.String()
		if widest > 0 {
			cell += fmt.Sprintf(" %-*s", widest, c.Of(p).Range())
		}
		cells = append(cells, cell)
	}
	return cells
}

// Headline says what was run.
func (r *Result) Headline() string {
	line := fmt.Sprintf("%s, %s of %s", r.Workload, text.Count(len(r.Points), "point"), text.Count(r.Seeds, "seed"))
	if r.Seeds == 1 {
		return line + ", which gives no confidence interval."
	}
	return line + "; ± is the 95% confidence interval."
}

// Failures returns the first failed check of each point that has one.
func (r *Result) Failures() (all []string) {
	for _, p := range r.Points {
		if len(p.FailedChecks) > 0 {
			all = append(all, strings.Join(append(assignments(r.Vary, p.Values), p.FailedChecks[0]), ", "))
		}
	}
	return all
}

// Remark returns what is notable about a point, if anything.
func (r *Result) Remark(p *Point) string {
	if len(p.FailedChecks) > 0 {
		return "FAILED"
	}
	var remarks []string
	switch {
	case len(r.Require) == 0:
	case p.Smallest:
		remarks = append(remarks, "PASS")
	case p.Passed:
		remarks = append(remarks, "pass")
	default:
		remarks = append(remarks, "miss")
	}
	if p.Knee && len(r.Require) == 0 {
		remarks = append(remarks, "knee")
	}
	if p.Saturated {
		remarks = append(remarks, "saturated")
	} else if p.TooShort {
		remarks = append(remarks, "too short")
	}
	return strings.Join(remarks, ", ")
}

// Keys returns the settings that some axes vary.
func Keys(axes []Axis) (keys []string) {
	for _, axis := range axes {
		keys = append(keys, axis.Key)
	}
	return keys
}
