package report

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// CheckOK is the result of a check that held.
const CheckOK = "ok"

// Checks of every workload, which a report names only if they fail.
const (
	endsCheck      = "ends"      // no message is left that can never end
	dumpsCheck     = "dumps"     // no ECB dumps, unless the workload has faults
	completesCheck = "completes" // at least one message does
)

// Options say how to measure a workload.
type Options struct {
	system.Options
	Warmup Warmup
	// Progress, if set, hears now and then what share of the load is done.
	Progress func(Share)
	// Watch, if set, sees the system before the load. What it returns is called
	// once the load has ended.
	Watch func(*system.System) (end func() error, err error)
}

// Measure runs a workload and its checks. When ctx is done no more messages
// arrive, and the report covers those that did.
func Measure(ctx context.Context, w *config.Config, o Options) (*Report, error) {
	began := time.Now()
	w, err := w.Build()
	if err != nil {
		return nil, err
	}
	sys, err := w.Start(o.Options)
	if err != nil {
		return nil, err
	}
	r, err := drive(ctx, w, sys, o)
	if closing := sys.Close(); err == nil && !neverEnds(closing) {
		err = closing
	}
	if err != nil {
		return nil, err
	}
	r.Host.Seconds = seconds(time.Since(began))
	r.Host.MessagesPerSecond = Figure(ratio(r.Messages.Completed+r.Messages.Failed, r.Host.Seconds))
	return r, nil
}

func neverEnds(err error) bool {
	return errors.Is(err, system.ErrStuck) || errors.Is(err, system.ErrRunaway)
}

func drive(ctx context.Context, w *config.Config, sys *system.System, o Options) (*Report, error) {
	load, err := outlineOf(&w.Workload, sys)
	if err != nil {
		return nil, err
	}
	recipe, err := newRecipe(w, sys, o.Warmup)
	if err != nil {
		return nil, err
	}
	endWatch := func() error { return nil }
	if o.Watch != nil {
		endWatch, err = o.Watch(sys)
		if err != nil {
			return nil, err
		}
	}
	c, peak := collect(sys, o.Warmup), watchPeak(sys, load)
	origin, loadEnded := sys.Now(), false
	tally, err := w.Drive(ctx, (*sim.System)(sys.Front()), func(t workload.Tally) {
		if t.MessagesEnded && !loadEnded {
			loadEnded = true
			c.endLoad()
		}
		if o.Progress != nil {
			o.Progress(load.shareDone(t, sys.Now()-origin))
		}
	})
	r := c.report(peak.end(), !w.Load.Varies())
	recipe.Digest = r.Digest
	r.Recipe, r.Interrupted = recipe, ctx.Err() != nil
	r.warnOfLoad(w, tally)
	r.judgeRequirements(w.Load.Require)
	if dumps := c.errors.dumps; dumps > 0 && len(w.Faults) == 0 {
		r.Checks[dumpsCheck] = text.Count(dumps, "system error") + ", in a run with no faults"
	}
	switch {
	case neverEnds(err):
		r.Checks[endsCheck] = err.Error()
		r.Verdict = r.stuck()
		return r, endWatch()
	case err != nil:
		return nil, errors.Join(err, endWatch())
	case r.Messages.Completed == 0 && !r.Interrupted && r.ChecksHeld():
		r.Checks[completesCheck] = fmt.Sprintf("%s arrived, and none was completed", text.Count(r.Messages.Arrived, "message"))
	}
	if err := endWatch(); err != nil {
		return nil, err
	}
	r.addChecks(w.Verify((*sim.System)(sys.Front())))
	return r, nil
}

func (r *Report) stuck() string {
	if r.Messages.Unfinished == 0 {
		return "The system is stuck: its background work can never end."
	}
	return fmt.Sprintf("The system is stuck: %s can never end.", text.Count(r.Messages.Unfinished, "message"))
}

// addChecks records the results of checks. Of two with one name, a failure wins.
func (r *Report) addChecks(checks []system.Check) {
	for _, check := range checks {
		switch _, known := r.Checks[check.Name]; {
		case check.Err != nil && check.Err.Error() == CheckOK:
			r.Checks[check.Name] = "it failed with the text " + CheckOK
		case check.Err != nil:
			r.Checks[check.Name] = check.Err.Error()
		case !known:
			r.Checks[check.Name] = CheckOK
		}
	}
}

// shareDone turns a tally into the share of the load that is done.
func (o outline) shareDone(t workload.Tally, elapsed time.Duration) Share {
	sent := max(ratio(float64(t.Sent), float64(o.messages)), min(ratio(elapsed, o.length), 1))
	return Share(sent * ratio(float64(t.Completed+t.Failed), float64(t.Sent)))
}

// warnOfLoad says where the run fell short of what was asked for.
func (r *Report) warnOfLoad(w *config.Config, tally workload.Tally) {
	if r.Resumed && w.Load.SetUp != "" {
		r.warn("The stored system is not new, so its set-up %s was not run.", w.Load.SetUp)
	}
	if r.Interrupted {
		r.warn("The run was interrupted; this report covers the messages that had arrived.")
		return
	}
	for _, f := range w.Faults {
		if at := f.At.Mean(); f.At == system.Constant(at) && seconds(at) > r.VirtualSeconds+r.Tail.Seconds {
			r.warn("The run ended before its fault at %v (%v).", f.At, f)
		}
	}
	for i, starts := range tally.JobsStarted {
		if job := w.Load.Start[i]; starts == 0 {
			r.warn("The load ended before %s was to start, at %v.", job.Program, job.At)
		}
	}
	if l := w.Load; l.Varies() && uint64(r.Messages.Arrived) < l.Messages && l.Duration.Mean() == 0 {
		r.warn("The load ended after %s, short of the %s that were asked for.", text.Count(r.Messages.Arrived, "message"), text.Number(l.Messages))
	} else if l.Varies() && l.Messages == 0 && r.VirtualSeconds < (1-longTail)*seconds(l.Duration.Mean()) {
		r.warn("The load ended after %v, short of the %v that was asked for.", r.VirtualSeconds, l.Duration)
	}
}

// ChecksHeld reports whether every check held.
func (r *Report) ChecksHeld() bool {
	for _, result := range r.Checks {
		if result != CheckOK {
			return false
		}
	}
	return true
}

// Passed reports whether every check held and every requirement was met. Part of a
// load does not show that they are, so an interrupted run that has some has not passed.
func (r *Report) Passed() bool {
	return r.ChecksHeld() && !slices.ContainsFunc(r.Requirements, func(q Requirement) bool { return !q.Met || r.Interrupted })
}
