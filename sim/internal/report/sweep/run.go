package sweep

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/sim/internal/report"
)

// A Run is what a sweep keeps of a report.
type Run struct {
	Seed         uint64                `json:"seed"`
	Digest       string                `json:"digest"`
	Rate         report.Figure         `json:"highest_rate,omitempty"`
	Messages     report.Messages       `json:"messages"`
	Throughput   report.Figure         `json:"throughput"`
	Mean         report.Millis         `json:"mean_ms"`
	P50          report.Millis         `json:"p50_ms"`
	P99          report.Millis         `json:"p99_ms"`
	CPU          report.Millis         `json:"cpu_ms_per_message"`
	Writes       report.Figure         `json:"writes_per_message"`
	LostFiles    int                   `json:"lost_files"`
	Bottleneck   report.Resource       `json:"bottleneck"`
	Saturated    bool                  `json:"saturated"`
	TooShort     bool                  `json:"too_short"`
	Programs     map[string]ProgramRun `json:"programs"`
	FailedChecks []string              `json:"-"`

	missed      []string
	interrupted bool
}

// A ProgramRun describes the messages of one program in one run.
type ProgramRun struct {
	Exits report.Figure `json:"per_second"`
	Mean  report.Millis `json:"mean_ms"`
	P99   report.Millis `json:"p99_ms"`
}

func summarize(r *report.Report) *Run {
	run := &Run{Seed: r.Seed, Digest: r.Digest, Messages: r.Messages, Throughput: r.Throughput,
		Mean: r.Response.Mean, P50: r.Response.P50, P99: r.Response.P99, CPU: r.CPUPerMessage, Writes: r.Activity.Writes.PerMessage,
		Bottleneck: r.Bottleneck, Saturated: r.Saturated, TooShort: r.TooShort, Programs: map[string]ProgramRun{}, interrupted: r.Interrupted}
	for _, p := range r.MessagePrograms() {
		if p.Exits.Count > 0 {
			run.Programs[p.Name] = ProgramRun{Exits: p.Exits.PerSecond, Mean: p.Response.Mean, P99: p.Response.P99}
		}
	}
	for _, incident := range r.Incidents {
		if incident.Outage != nil {
			run.LostFiles += incident.Outage.LostFiles
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.Checks)) {
		if r.Checks[name] != report.CheckOK {
			run.FailedChecks = append(run.FailedChecks, fmt.Sprintf("seed %d: %s: %s", r.Seed, name, r.Checks[name]))
		}
	}
	for _, q := range r.Requirements {
		if !q.Met {
			run.missed = append(run.missed, fmt.Sprintf("seed %d: %v", r.Seed, q))
		}
	}
	return run
}

// programsOf estimates each program's figures, in the order of their names.
func programsOf(runs []*Run) []Program {
	byName := map[string][]ProgramRun{}
	for _, r := range runs {
		for name, p := range r.Programs {
			byName[name] = append(byName[name], p)
		}
	}
	programs := []Program{}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		programs = append(programs, Program{Name: name,
			Exits: EstimateOf(byName[name], func(p ProgramRun) report.Figure { return p.Exits }),
			Mean:  EstimateOf(byName[name], func(p ProgramRun) report.Millis { return p.Mean }),
			P99:   EstimateOf(byName[name], func(p ProgramRun) report.Millis { return p.P99 })})
	}
	return programs
}
