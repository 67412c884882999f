// Package measure runs a workload from Go, and returns the report of `tpfsim run`.
package measure

import (
	"context"
	"io"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/report/page"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// A Report describes one run. It prints as the screen of `tpfsim run`, and marshals as
// its JSON, whose keys docs/reference/reports.md explains. Its method Passed reports whether
// every check held and every requirement was met.
type Report = report.Report

// The parts of a report that a caller is likely to name.
type (
	// A Response has the mean and the percentiles of some response times.
	Response = report.Response
	// A Program describes the ECBs that started in one program.
	Program = report.Program
	// Millis is a time in milliseconds.
	Millis = report.Millis
)

// A Warmup is the start of a run that its figures leave out: a Time, or a count of Messages.
type Warmup = report.Warmup

// Options say how to measure a workload. `tpfsim run` has the seed 1.
type Options struct {
	sim.Options
	Warmup Warmup
}

// Run starts a workload's system, sends it the load, runs the checks, and closes it.
// A failed check or a missed requirement is in the report, and is no error. When ctx
// is done no more messages arrive, and the report covers those that did.
func Run(ctx context.Context, w *workload.Workload, o Options) (*Report, error) {
	c := config.Of(w)
	if file, ok := w.Origin.(*config.Config); ok {
		c = file.Clone()
		c.Workload = *w
	}
	return report.Measure(ctx, c, report.Options{Options: o.Options, Warmup: o.Warmup})
}

// ReadFile returns the workload that `tpfsim run` would take from a file, with its programs
// built. The file's base may be a built-in workload, or one of bases.
func ReadFile(path string, bases ...*workload.Workload) (*workload.Workload, error) {
	c, err := config.Load(path, config.Options{Workloads: bases})
	if err == nil {
		c, err = c.Build()
	}
	if err != nil {
		return nil, err
	}
	w := c.Workload
	w.Origin = c
	return &w, nil
}

// WritePage writes a report as the page of `tpfsim run --html`.
func WritePage(w io.Writer, r *Report) error { return page.Run{Report: r}.Write(w) }
