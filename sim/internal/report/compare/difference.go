package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/report/sweep"
)

// A Difference sets one figure of B against that of A.
type Difference struct {
	Figure  string        `json:"figure"`
	Program string        `json:"program,omitempty"` // empty for every message
	Unit    string        `json:"unit,omitempty"`
	A       report.Figure `json:"a"`
	B       report.Figure `json:"b"`
	// Delta is B less A, from the pairs of runs with one seed. Relative is that as a
	// share of A, or zero if A is.
	Delta    sweep.Estimate `json:"difference"`
	Relative sweep.Estimate `json:"relative"`
	Verdict  Verdict        `json:"verdict"`
}

// A Verdict says what a difference comes to for B.
type Verdict string

// The verdicts.
const (
	Same   Verdict = "same"   // with every seed
	Noise  Verdict = "noise"  // the confidence interval includes no difference
	Slight Verdict = "slight" // more than chance, but under 1%
	Better Verdict = "better"
	Worse  Verdict = "worse"
)

const slightest = 0.01

// A figure is something that each run has.
type figure struct {
	name, program, unit string
	moreIsBetter        bool
	of                  func(*sweep.Run) float64
}

// The names of the figures that a finding speaks of by themselves.
const (
	mean = "mean response"
	p99  = "p99"
)

func differences(a, b *sweep.Point, searched bool) (all []Difference) {
	load := figure{name: "throughput", unit: "/s", moreIsBetter: true, of: func(r *sweep.Run) float64 { return float64(r.Throughput) }}
	if searched {
		load.name, load.of = "highest rate", func(r *sweep.Run) float64 { return float64(r.Rate) }
	}
	figures := []figure{
		load,
		{name: mean, unit: "ms", of: func(r *sweep.Run) float64 { return float64(r.Mean) }},
		{name: "p50", unit: "ms", of: func(r *sweep.Run) float64 { return float64(r.P50) }},
		{name: p99, unit: "ms", of: func(r *sweep.Run) float64 { return float64(r.P99) }},
		{name: "CPU a message", unit: "ms", of: func(r *sweep.Run) float64 { return float64(r.CPU) }},
		{name: "writes a message", of: func(r *sweep.Run) float64 { return float64(r.Writes) }},
		{name: "failed messages", of: func(r *sweep.Run) float64 { return float64(r.Messages.Failed) }},
	}
	runs := slices.Concat(a.Runs, b.Runs)
	for _, program := range a.Programs {
		name := program.Name
		missing := slices.ContainsFunc(runs, func(r *sweep.Run) bool { return r.Programs[name].Exits == 0 })
		if !missing && len(a.Programs) > 1 {
			figures = append(figures,
				figure{name: mean, program: name, unit: "ms", of: func(r *sweep.Run) float64 { return float64(r.Programs[name].Mean) }},
				figure{name: p99, program: name, unit: "ms", of: func(r *sweep.Run) float64 { return float64(r.Programs[name].P99) }})
		}
	}
	for _, f := range figures {
		all = append(all, f.difference(a.Runs, b.Runs))
	}
	return all
}

func (f figure) difference(a, b []*sweep.Run) Difference {
	deltas := make([]float64, len(a))
	for i := range a {
		deltas[i] = f.of(b[i]) - f.of(a[i])
	}
	d := Difference{Figure: f.name, Program: f.program, Unit: f.unit, A: sweep.EstimateOf(a, f.of).Mean, B: sweep.EstimateOf(b, f.of).Mean,
		Delta: sweep.EstimateOf(deltas, func(delta float64) float64 { return delta })}
	delta, margin := float64(d.Delta.Mean), float64(d.Delta.Margin)
	if d.A != 0 {
		d.Relative = sweep.Estimate{Mean: d.Delta.Mean / d.A, Margin: d.Delta.Margin / d.A}
	}
	switch size := math.Abs(delta); {
	case size == 0 && margin == 0:
		d.Verdict = Same
	case size <= margin:
		d.Verdict = Noise
	case size < slightest*float64(d.A):
		d.Verdict = Slight
	case (delta > 0) == f.moreIsBetter:
		d.Verdict = Better
	default:
		d.Verdict = Worse
	}
	return d
}

// Matters reports whether the difference is more than chance, and more than slight.
func (d Difference) Matters() bool { return d.Verdict == Better || d.Verdict == Worse }

// Heading names the figure, with its program and its unit.
func (d Difference) Heading() string {
	heading := strings.TrimSpace(d.Program + " " + d.Figure)
	if d.Unit == "" {
		return heading
	}
	return heading + ", " + d.Unit
}

// Signed returns B less A.
func (d Difference) Signed() string {
	return sign(d.Delta.Mean) + report.Figure(math.Abs(float64(d.Delta.Mean))).String()
}

// Change returns the relative difference, if A has a figure for it to be a share of.
func (d Difference) Change() string {
	if d.Relative.Mean == 0 {
		return ""
	}
	size := report.Share(math.Abs(float64(d.Relative.Mean))).String()
	if strings.HasPrefix(size, "<") {
		return size
	}
	return sign(d.Relative.Mean) + size
}

func sign(f report.Figure) string {
	switch {
	case f > 0:
		return "+"
	case f < 0:
		return "-"
	}
	return ""
}

// inWords returns, for instance, "43% lower" or "5.10 times as high".
func (d Difference) inWords() string {
	switch change := d.Relative.Mean; {
	case d.A == 0:
		return fmt.Sprintf("%v against none", d.B)
	case change >= 1:
		return fmt.Sprintf("%v times as high", 1+change)
	case change > 0:
		return fmt.Sprintf("%v higher", report.Share(change))
	}
	return fmt.Sprintf("%v lower", report.Share(-d.Relative.Mean))
}
