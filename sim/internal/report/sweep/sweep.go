// Package sweep runs a workload over a grid of settings and seeds, on all cores,
// and says where the response turns up and how much load it can take.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Plan says what to sweep.
type Plan struct {
	Workload *config.Config
	Axes     []Axis
	// Every point is run with the same Seeds, counted from Options.Seed, so that
	// points differ by their settings and not by their luck.
	Seeds   int
	Options system.Options
	Warmup  report.Warmup
	// P99Under, if set, runs each point at the highest rate that keeps p99 under it.
	P99Under time.Duration
	Jobs     int
	// Shard, from 1 to Shards, picks a share of the points.
	Shard, Shards int
	// Progress, if set, hears what share of the runs is done, from one goroutine at a time.
	Progress func(report.Share)
}

// A cell is a point of the grid, and its runs by seed.
type cell struct {
	values   []string
	workload *config.Config
	runs     []*Run // nil until made
}

// Run makes the sweep. Its result does not depend on Jobs. If ctx is done first,
// it has the points that were complete.
func (p Plan) Run(ctx context.Context) (*Result, error) {
	began := time.Now()
	cells, err := p.cells()
	if err != nil {
		return nil, err
	}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(p.Jobs)
	ended := p.counter(len(cells) * p.Seeds)
	for _, c := range cells {
		for i := range c.runs {
			group.Go(func() (err error) {
				if running.Err() == nil {
					c.runs[i], err = p.run(running, c.workload, p.Options.Seed+uint64(i))
					ended()
				}
				return err
			})
		}
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	result := p.result(slices.DeleteFunc(cells, func(c cell) bool { return slices.Contains(c.runs, nil) }), ctx.Err() != nil)
	result.Host.Seconds = report.Seconds(time.Since(began).Seconds())
	return result, nil
}

// counter returns a function to call as each of some runs ends.
func (p Plan) counter(runs int) func() {
	var lock sync.Mutex
	done := 0
	return func() {
		lock.Lock()
		defer lock.Unlock()
		done++
		if p.Progress != nil {
			p.Progress(report.Share(done) / report.Share(runs))
		}
	}
}

func (p Plan) check() error {
	switch {
	case p.Seeds < 1 || p.Seeds > maxRuns:
		return fmt.Errorf("--seeds %d is out of range; give 1 to %s", p.Seeds, text.Number(maxRuns))
	case p.Jobs < 1:
		return fmt.Errorf("--jobs %d is out of range; give 1 or more", p.Jobs)
	case p.P99Under < 0:
		return errors.New("--p99-under must be above 0s")
	case p.P99Under > 0 && slices.ContainsFunc(p.Axes, Axis.isLoad):
		return errors.New("--p99-under searches for the rate, so --vary cannot set the rate, the speed or the terminals")
	}
	return nil
}

// Check reports the first mistake in the plan, or in any of its points.
func (p Plan) Check() error {
	_, err := p.cells()
	return err
}

// cells returns this shard's points. Every point is checked before any is run.
func (p Plan) cells() (cells []cell, err error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	combinations, err := grid(p.Axes, p.Seeds)
	if err != nil {
		return nil, err
	}
	for i, values := range combinations {
		w := p.Workload.Clone()
		if err := w.Set(assignments(p.Axes, values)...); err != nil {
			return nil, err
		}
		if _, err := w.Build(); err != nil {
			return nil, err
		}
		if i%p.Shards == p.Shard-1 {
			cells = append(cells, cell{values, w, make([]*Run, p.Seeds)})
		}
	}
	return cells, nil
}

func assignments(axes []Axis, values []string) (all []string) {
	for i, axis := range axes {
		all = append(all, axis.Key+"="+values[i])
	}
	return all
}

// Describe returns some values of some axes as "a=1, b=2".
func Describe(axes []Axis, values []string) string {
	return strings.Join(assignments(axes, values), ", ")
}

// run returns nil if it was interrupted.
func (p Plan) run(ctx context.Context, w *config.Config, seed uint64) (run *Run, err error) {
	options := report.Options{Options: p.Options, Warmup: p.Warmup}
	options.Seed = seed
	measure := func(w *config.Config) (*Run, error) {
		r, err := report.Measure(ctx, w, options)
		if err != nil {
			return nil, err
		}
		return summarize(r), nil
	}
	if p.P99Under > 0 {
		run, err = highestRate(w, p.limit(), measure)
	} else {
		run, err = measure(w)
	}
	if ctx.Err() != nil {
		run = nil
	}
	return run, err
}

func (p Plan) limit() report.Millis {
	return report.Millis(p.P99Under) / report.Millis(time.Millisecond)
}
