package page

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/tpfsim/tpfsim/sim/internal/report"
)

// How many rows a table of the page has at most. The JSON has them all.
const (
	maxRows    = 16
	maxHotRows = 8
)

// Run is the page of `tpfsim run`.
type Run struct{ *report.Report }

// Write draws the page.
func (p Run) Write(w io.Writer) error { return write(w, "run.html", p) }

// Archive returns the recipe, which config.Load finds again.
func (p Run) Archive() (string, error) {
	document, err := json.Marshal(p.Recipe)
	return string(document), err
}

// Charts returns the load and the response over time.
func (p Run) Charts() []Chart {
	load := p.overTime("Load over time", "Messages a second.",
		p.curve("offered", grey, func(i report.Interval) float64 { return float64(i.Offered) }),
		p.curve("completed", blue, func(i report.Interval) float64 { return float64(i.Throughput) }))
	if p.Messages.Failed > 0 {
		load.Curves = append(load.Curves, p.curve("failed", red, func(i report.Interval) float64 {
			return unlessNone(i.Failed, float64(i.Failed)/float64(i.Seconds))
		}))
	}
	response := p.overTime("Response over time", "Milliseconds from arrival to exit, of the messages that ended in each interval.",
		p.curve("p99", orange, func(i report.Interval) float64 { return unlessNone(i.Exits, float64(i.P99)) }),
		p.curve("mean", blue, func(i report.Interval) float64 { return unlessNone(i.Exits, float64(i.Mean)) }))
	response.mayBeLog = true
	return []Chart{load, response}
}

// unlessNone leaves a gap in a curve where there were no messages to describe.
func unlessNone(messages int64, value float64) float64 {
	if messages == 0 {
		return math.NaN()
	}
	return value
}

func (p Run) overTime(title, note string, curves ...curve) Chart {
	c := Chart{Title: title, Note: note, Curves: curves, height: 250, xLabel: "virtual seconds", xTo: float64(p.VirtualSeconds)}
	if p.WarmupSeconds > 0 {
		c.marks = append(c.marks, mark{float64(p.WarmupSeconds), "warm-up ends", soft})
	}
	if p.Peak != nil {
		c.band = &band{float64(p.Peak.From), float64(p.Peak.To)}
		c.Note += " The peak is shaded."
	}
	for _, i := range p.Incidents {
		c.marks = append(c.marks, mark{float64(i.At), i.What, red})
	}
	return c
}

func (p Run) curve(name string, s shade, value func(report.Interval) float64) curve {
	c := curve{Name: name, Shade: s}
	for _, i := range p.Series {
		c.points = append(c.points, point{x: float64(i.Start + i.Seconds/2), y: value(i)})
	}
	return c
}

// A Breakdown is a bar that shows how a response time was spent.
type Breakdown struct {
	Program, Figure string
	Time            report.Millis
	Segments        []segment
}

type segment struct {
	report.Part
	Width string
}

// Breakdowns returns bars for the mean and p99 of each program, on one scale.
func (p Run) Breakdowns() (bars []Breakdown) {
	programs := head(p.MessagePrograms(), maxRows)
	var longest report.Millis
	for _, program := range programs {
		longest = max(longest, program.Response.Mean, program.Response.P99)
	}
	add := func(program, figure string, time report.Millis, parts report.Parts) {
		bar := Breakdown{Program: program, Figure: figure, Time: time}
		for _, part := range parts.List() {
			bar.Segments = append(bar.Segments, segment{part, percent(report.Share(part.Time / cmp.Or(longest, 1)))})
		}
		bars = append(bars, bar)
	}
	for _, program := range programs {
		r := program.Response
		add(program.Name, "mean", r.Mean, r.Parts)
		add("", "p99", r.P99, r.PartsP99)
	}
	return bars
}

// percent returns a share as a CSS width.
func percent(s report.Share) string { return fmt.Sprintf("%.2f%%", 100*min(s, 1)) }

// ShownPrograms returns the commonest programs.
func (p Run) ShownPrograms() []report.Program { return head(p.Programs, maxRows) }

// ShownPeakPrograms returns the commonest programs of the peak.
func (p Run) ShownPeakPrograms() []report.Program { return head(p.Peak.Programs, maxRows) }

// ShownRecords returns the hottest records.
func (p Run) ShownRecords() []report.Record { return head(p.HotRecords, maxHotRows) }

// ShownIDs returns the busiest record IDs.
func (p Run) ShownIDs() []report.RecordID { return head(p.RecordIDs, maxRows) }

// ShownIStreams returns the first I-streams.
func (p Run) ShownIStreams() []report.IStream { return head(p.IStreams, maxRows) }

// ShownModules returns the busiest modules, in the order of their numbers.
func (p Run) ShownModules() []report.Module {
	modules := slices.Clone(p.Modules)
	slices.SortStableFunc(modules, func(a, b report.Module) int { return cmp.Compare(b.Use, a.Use) })
	modules = head(modules, maxRows)
	slices.SortFunc(modules, func(a, b report.Module) int { return a.Number - b.Number })
	return modules
}

func head[T any](list []T, n int) []T { return list[:min(len(list), n)] }
