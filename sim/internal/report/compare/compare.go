// Package compare runs two workloads with the same seeds, and says which of their
// differences are more than chance.
//
// A seed gives both the same messages at the same times, so much of the luck of a
// run is shared, and cancels when each run of B is set against that of A.
package compare

import (
	"context"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/report/sweep"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// A Result is what a comparison found, and the form of `tpfsim compare --json`.
type Result struct {
	A Side `json:"a"`
	B Side `json:"b"`
	// Findings say in sentences what differs, for each point.
	Findings    []string     `json:"findings"`
	Warnings    []string     `json:"warnings"`
	Interrupted bool         `json:"interrupted"`
	Vary        []sweep.Axis `json:"vary"`
	Seeds       int          `json:"seeds"`
	Points      []Point      `json:"points"`
	Version     string       `json:"version"`
	Warmup      string       `json:"warmup"`
}

// A Side is one of the two workloads.
type Side struct {
	Name     string `json:"workload"`
	Settings string `json:"settings"`

	sweep *sweep.Result
}

// A Point compares the two at one combination of the settings that vary.
type Point struct {
	Name        string       `json:"name"` // those settings; empty if none vary
	Differences []Difference `json:"differences"`
	A           *sweep.Point `json:"a"`
	B           *sweep.Point `json:"b"`
}

// Run makes a plan's runs with its own workload, which is A, and again with b. If
// ctx is done first, the result has the points that were complete.
func Run(ctx context.Context, plan sweep.Plan, b *config.Config) (*Result, error) {
	if plan.Seeds < 2 {
		return nil, fmt.Errorf("--seeds %d cannot tell a difference from noise; give 2 or more", plan.Seeds)
	}
	plans := [2]sweep.Plan{plan, plan}
	plans[1].Workload = b
	if err := plans[1].Check(); err != nil { // before A has been run for nothing
		return nil, err
	}
	var sides [2]Side
	for i, p := range plans {
		if plan.Progress != nil {
			p.Progress = func(done report.Share) { plan.Progress((report.Share(i) + done) / 2) }
		}
		result, err := p.Run(ctx)
		if err != nil {
			return nil, err
		}
		sides[i] = Side{Name: result.Workload, Settings: result.Settings, sweep: result}
	}
	r := pair(sides[0], sides[1])
	if differing := loadDifference(plan.Workload.Load, b.Load); differing != "" {
		r.Warnings = append(r.Warnings, fmt.Sprintf("A and B do not get the same messages, since they differ in %s.", differing))
	}
	return r, nil
}

func pair(a, b Side) *Result {
	r := &Result{A: a, B: b, Interrupted: b.sweep.Interrupted, Vary: a.sweep.Vary, Seeds: a.sweep.Seeds, Version: a.sweep.Version,
		Warmup: a.sweep.Warmup, Findings: []string{}, Points: []Point{}}
	for _, ofB := range b.sweep.Points {
		i := slices.IndexFunc(a.sweep.Points, func(p *sweep.Point) bool { return slices.Equal(p.Values, ofB.Values) })
		p := Point{Name: sweep.Describe(r.Vary, ofB.Values), A: a.sweep.Points[i], B: ofB}
		p.Differences = differences(p.A, p.B, a.sweep.P99Under > 0)
		r.Points, r.Findings = append(r.Points, p), append(r.Findings, r.finding(p))
	}
	r.Warnings = r.warnings()
	return r
}

// loadDifference names the first setting that gives two loads different messages.
// The programs that a mix names may differ: they are what is being compared.
func loadDifference(a, b workload.Load) string {
	a, b = a.WithDefaults(nil), b.WithDefaults(nil)
	alike := func(x, y workload.Share) bool { return x.Weight == y.Weight && x.Message == y.Message }
	switch {
	case a.Traffic != b.Traffic || a.Speed != b.Speed:
		return "their traffic"
	case a.Terminals != b.Terminals || a.Think.String() != b.Think.String():
		return "their terminals"
	case a.Rate != b.Rate || !slices.Equal(a.Profile, b.Profile):
		return "their rates"
	case a.Messages != b.Messages || a.Duration != b.Duration:
		return "their lengths"
	case len(a.Mix)+len(b.Mix) > 1 && !slices.EqualFunc(a.Mix, b.Mix, alike):
		return "their mixes"
	}
	return ""
}

// Passed reports whether the comparison ran to its end, every check held, and A or B
// met the requirements somewhere.
func (r *Result) Passed() bool {
	a, b := r.A.sweep, r.B.sweep
	return !r.Interrupted && a.ChecksHeld() && b.ChecksHeld() && (a.Passed() || b.Passed())
}
