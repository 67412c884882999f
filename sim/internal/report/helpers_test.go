package report_test

import (
	"math"
	"os"
	"testing"

	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

func long() bool { return os.Getenv("TPFSIM_LONG") == "1" }

func parse(t testing.TB, source string, assignments ...string) *config.Config {
	t.Helper()
	w, err := config.Parse("test.toml", source, config.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, assignment := range assignments {
		if err := w.Set(assignment); err != nil {
			t.Fatal(err)
		}
	}
	return w
}

func debitCredit(t testing.TB, assignments ...string) *config.Config {
	t.Helper()
	return parse(t, `workload = { base = "debit-credit" }`, assignments...)
}

func measure(t *testing.T, w *config.Config) *report.Report {
	t.Helper()
	return measureWith(t, w, report.Options{Options: system.Options{Seed: 1}})
}

// measureWith runs a workload, and checks the laws that every report must obey.
func measureWith(t *testing.T, w *config.Config, o report.Options) *report.Report {
	t.Helper()
	r, err := report.Measure(t.Context(), w, o)
	if err != nil {
		t.Fatal(err)
	}
	checkLaws(t, r)
	return r
}

func checkLaws(t *testing.T, r *report.Report) {
	t.Helper()
	const exact = 1e-9
	near(t, "Little's law", r.Little.RateTimesResponse+r.Little.Edges, r.Little.InSystem, exact)
	m := r.Messages
	if m.Arrived != m.Completed+m.Failed+m.Unfinished {
		t.Errorf("the messages do not add up: %+v", m)
	}
	if r.WarmupSeconds == 0 && m.Failed+m.Unfinished == 0 {
		near(t, "throughput times response", r.Throughput*report.Figure(r.Response.Mean)/1000, r.Little.InSystem, exact)
	}
	responses := []report.Response{r.Response}
	for _, p := range r.Programs {
		responses = append(responses, p.Response)
	}
	for _, response := range responses {
		near(t, "the parts of the mean", sum(response.Parts), response.Mean, exact)
		near(t, "the parts of p50", sum(response.PartsP50), response.P50, exact)
		near(t, "the parts of p99", sum(response.PartsP99), response.P99, exact)
	}
	for _, resource := range r.Resources {
		if resource.Use < 0 || resource.Use > 1+exact {
			t.Errorf("%s is used %v of the time", resource.Name, resource.Use)
		}
	}
}

func sum(parts report.Parts) (total report.Millis) {
	for _, part := range parts.List() {
		total += part.Time
	}
	return total
}

func near[T ~float64](t *testing.T, what string, got, want T, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got-want)) <= tolerance*math.Abs(float64(want))) {
		t.Errorf("%s: got %g, want %g to within %g of it", what, float64(got), float64(want), tolerance)
	}
}
