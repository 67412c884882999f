package report

import (
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/require"
)

// A Requirement is one of a workload's, and how the run fared.
type Requirement struct {
	Text  string `json:"text"`
	Met   bool   `json:"met"`
	Value Figure `json:"value"` // in milliseconds, for a time
	Found string `json:"found"` // the same, in words
}

func (q Requirement) String() string { return fmt.Sprintf("%s: %s", q.Text, q.Found) }

// judgeRequirements adds whether each requirement was met. The texts must be valid.
func (r *Report) judgeRequirements(texts []string) {
	for _, wanted := range texts {
		parsed, _ := require.Parse(wanted)
		q := r.subjectOf(parsed).judge(parsed)
		q.Text = wanted
		r.Requirements = append(r.Requirements, q)
	}
}

// A subject is the ECBs that a requirement is about.
type subject struct {
	response          Response
	throughput        Figure
	completed, failed int64
	timed             bool // some ECB ended, and so has a response time
}

// subjectOf returns the figures that a requirement tests. A load with no peak is at its peak throughout.
func (r *Report) subjectOf(q require.Requirement) subject {
	s := subject{response: r.Response, throughput: r.Throughput, completed: r.Messages.Completed, failed: r.Messages.Failed}
	programs := r.Programs
	if p := r.Peak; p != nil && q.AtPeak {
		s, programs = subject{response: p.Response, throughput: p.Throughput, failed: p.Lost}, p.Programs
		for _, program := range programs {
			s.completed += program.Exits.Count - program.Failed
			s.failed += program.Failed
		}
	}
	if q.Program == "" {
		s.timed = slices.ContainsFunc(programs, func(p Program) bool { return !p.Created && p.Exits.Count > 0 })
		return s
	}
	i := slices.IndexFunc(programs, func(p Program) bool { return p.Name == q.Program }) // its messages come before its background ECBs
	if i < 0 {
		return subject{}
	}
	p := programs[i]
	completed := p.Exits.Count - p.Failed
	return subject{response: p.Response, throughput: p.Exits.PerSecond * Figure(ratio(completed, p.Exits.Count)),
		completed: completed, failed: p.Failed + p.Lost, timed: p.Exits.Count > 0}
}

func (s subject) judge(q require.Requirement) Requirement {
	var value Figure
	var found string
	switch q.Figure {
	case require.Throughput:
		value, found = s.throughput, s.throughput.String()+" a second"
	case require.Completed:
		value, found = Figure(s.completed), text.Number(s.completed)
	case require.Failed:
		value, found = Figure(s.failed), text.Number(s.failed)
	default:
		if !s.timed {
			return Requirement{Found: "no such message ended"}
		}
		t := s.response.time(q.Figure)
		value, found = Figure(t), t.String()
	}
	return Requirement{Met: q.Met(float64(value)), Value: value, Found: found}
}

func (r Response) time(f require.Figure) Millis {
	return map[require.Figure]Millis{
		require.Mean: r.Mean, require.P50: r.P50, require.P90: r.P90, require.P99: r.P99, require.P999: r.P999, require.Max: r.Max,
	}[f]
}
