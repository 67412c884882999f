package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/sim/internal/report/stats"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/report"
)

// A Result is what a sweep found, and the form of `tpfsim sweep --json`.
type Result struct {
	Workload string `json:"workload"`
	// Findings say in sentences what the points show.
	Findings    []string      `json:"findings"`
	Warnings    []string      `json:"warnings"`
	Interrupted bool          `json:"interrupted"`
	Vary        []Axis        `json:"vary"`
	Seeds       int           `json:"seeds"`
	P99Under    report.Millis `json:"p99_under_ms,omitempty"`
	Require     []string      `json:"require,omitempty"`
	Points      []*Point      `json:"points"`
	// Version and Settings, with Vary and the runs' seeds, are enough to make it again.
	Version  string `json:"version"`
	Settings string `json:"settings"`
	Warmup   string `json:"warmup"`
	Host     struct {
		Seconds report.Seconds `json:"seconds"`
	} `json:"host"`

	whole bool // it has every point of the grid
}

// A Point is one combination of settings, over all its seeds.
type Point struct {
	Settings map[string]string `json:"settings"`
	Values   []string          `json:"-"` // the same, in the order of the axes
	// Rate is the highest that keeps p99 under the limit, if one was asked for.
	Rate       Estimate `json:"highest_rate,omitzero"`
	Throughput Estimate `json:"throughput"`
	Mean       Estimate `json:"mean_ms"`
	P50        Estimate `json:"p50_ms"`
	P99        Estimate `json:"p99_ms"`
	Writes     Estimate `json:"writes_per_message"` // by the modules
	LostFiles  Estimate `json:"lost_files"`         // that VFA had delayed at an IPL
	Failed     int64    `json:"failed"`             // messages, in all its runs
	// Bottleneck is the resource that its runs name most often, of the kind that they name most often.
	Bottleneck   report.Resource `json:"bottleneck"`
	Saturated    bool            `json:"saturated"` // in most of its runs
	TooShort     bool            `json:"too_short"` // likewise
	Knee         bool            `json:"knee"`
	FailedChecks []string        `json:"failed_checks"`
	// Passed says that every run held its checks and met its requirements, and Missed
	// what the others found. No point that passed is smaller than one that is Smallest.
	Passed   bool      `json:"passed"`
	Missed   []string  `json:"missed"`
	Smallest bool      `json:"smallest"`
	Programs []Program `json:"programs"`
	Runs     []*Run    `json:"runs"`

	closedLoop bool
}

// A Program is one that messages started in, over the seeds in which some did.
type Program struct {
	Name  string   `json:"name"`
	Exits Estimate `json:"per_second"`
	Mean  Estimate `json:"mean_ms"`
	P99   Estimate `json:"p99_ms"`
}

// An Estimate is a mean over seeds.
type Estimate struct {
	Mean report.Figure `json:"mean"`
	// Margin is half the width of its 95% confidence interval. One seed gives none.
	Margin report.Figure `json:"ci95"`
}

func (e Estimate) String() string { return strings.TrimSpace(e.Mean.String() + " " + e.Range()) }

// Range returns the margin to as many places as the mean has, such as "± 0.03".
func (e Estimate) Range() string {
	if e.Margin == 0 {
		return ""
	}
	_, decimals, _ := strings.Cut(e.Mean.String(), ".")
	if decimals == "" {
		return "± " + text.Number(int64(math.Ceil(float64(e.Margin))))
	}
	scale := math.Pow10(len(decimals))
	return fmt.Sprintf("± %.*f", len(decimals), math.Ceil(float64(e.Margin)*scale)/scale)
}

func (p Plan) result(cells []cell, interrupted bool) *Result {
	r := &Result{Workload: p.Workload.Name, Interrupted: interrupted, Vary: append([]Axis{}, p.Axes...), Seeds: p.Seeds,
		P99Under: p.limit(), Points: []*Point{}, Version: report.Version(), Settings: p.Workload.TOML(""), Warmup: p.Warmup.String()}
	for _, c := range cells {
		for _, requirement := range c.workload.Load.Require {
			if !slices.Contains(r.Require, requirement) {
				r.Require = append(r.Require, requirement)
			}
		}
		r.Points = append(r.Points, newPoint(p.Axes, c))
	}
	r.whole = p.Shards == 1 && !interrupted
	r.interpret()
	return r
}

func newPoint(axes []Axis, c cell) *Point {
	p := &Point{Settings: map[string]string{}, Values: c.values, Runs: c.runs, FailedChecks: []string{}, Missed: []string{},
		Programs: programsOf(c.runs), closedLoop: c.workload.Load.Terminals > 0,
		Rate:       EstimateOf(c.runs, func(r *Run) report.Figure { return r.Rate }),
		Throughput: EstimateOf(c.runs, func(r *Run) report.Figure { return r.Throughput }),
		Mean:       EstimateOf(c.runs, func(r *Run) report.Millis { return r.Mean }),
		P50:        EstimateOf(c.runs, func(r *Run) report.Millis { return r.P50 }),
		P99:        EstimateOf(c.runs, func(r *Run) report.Millis { return r.P99 }),
		Writes:     EstimateOf(c.runs, func(r *Run) report.Figure { return r.Writes }),
		LostFiles:  EstimateOf(c.runs, func(r *Run) float64 { return float64(r.LostFiles) }),
		Saturated:  2*count(c.runs, func(r *Run) bool { return r.Saturated }) > len(c.runs),
		TooShort:   2*count(c.runs, func(r *Run) bool { return r.TooShort }) > len(c.runs),
	}
	for i, axis := range axes {
		p.Settings[axis.Key] = c.values[i]
	}
	for _, r := range c.runs {
		p.Failed += r.Messages.Failed
		p.FailedChecks = append(p.FailedChecks, r.FailedChecks...)
		p.Missed = append(p.Missed, r.missed...)
	}
	p.Passed = len(p.FailedChecks)+len(p.Missed) == 0
	ofKind := commonest(c.runs, func(r *Run) report.ResourceKind { return r.Bottleneck.Kind })
	p.Bottleneck = commonest(ofKind, func(r *Run) string { return r.Bottleneck.Name })[0].Bottleneck
	p.Bottleneck.Use = report.Share(EstimateOf(ofKind, func(r *Run) report.Share { return r.Bottleneck.Use }).Mean)
	p.Bottleneck.Capacity = EstimateOf(ofKind, func(r *Run) report.Figure { return r.Bottleneck.Capacity }).Mean
	return p
}

// commonest returns the largest group of runs that have the same key.
func commonest[K comparable](runs []*Run, key func(*Run) K) (largest []*Run) {
	groups := map[K][]*Run{}
	for _, r := range runs {
		k := key(r)
		groups[k] = append(groups[k], r)
		if len(groups[k]) > len(largest) {
			largest = groups[k]
		}
	}
	return largest
}

// EstimateOf returns the mean of a figure over some runs, with its margin.
func EstimateOf[R any, T ~float64](runs []R, of func(R) T) Estimate {
	samples := make([]float64, len(runs))
	for i, r := range runs {
		samples[i] = float64(of(r))
	}
	mean, margin := stats.Estimate(samples)
	return Estimate{report.Figure(mean), report.Figure(margin)}
}

func count[T any](list []T, is func(T) bool) (n int) {
	for _, item := range list {
		if is(item) {
			n++
		}
	}
	return n
}

// ChecksHeld reports whether every check of every run held.
func (r *Result) ChecksHeld() bool {
	return !slices.ContainsFunc(r.Points, func(p *Point) bool { return len(p.FailedChecks) > 0 })
}

// Passed reports whether the sweep ran to its end, every check held, and some point
// met the requirements. A shard may have none that does.
func (r *Result) Passed() bool {
	answered := !r.whole || slices.ContainsFunc(r.Points, func(p *Point) bool { return p.Passed })
	return !r.Interrupted && r.ChecksHeld() && answered
}
