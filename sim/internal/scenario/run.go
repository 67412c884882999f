package scenario

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report/timeline"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// Options say how to run a scenario.
type Options struct {
	// Dir is an empty folder to store the system in. Without it, it is in memory.
	Dir string
	// Transcript, if set, gets each step with what it caused.
	Transcript io.Writer
	// KeepGoing takes the steps after one that has failed.
	KeepGoing bool
	// Timeline records the run, for [Report.Timeline].
	Timeline bool
	// Progress, if set, is called before a file's blocks are explored. Of its results, ran is
	// called after each run with the block's line, and done before the transcript starts.
	Progress func(path string) (ran func(line int), done func())
	// Outcomes lists the ways in which each block can end.
	Outcomes bool
	// Outcome, unless zero, is the number of one of those. The transcript and the timeline
	// then get an order that leads to it.
	Outcome int
}

// A Report says how a scenario went.
type Report struct {
	Steps int
	// Covered counts the orders and the IPLs that its together blocks ran.
	Covered explore.Result
	// Caveats name the blocks that passed without being proved.
	Caveats   []string
	Listings  []*Listing
	Failures  []*Failure
	Timeline  *timeline.Timeline // nil unless it was asked for
	additions map[int]string     // by line, the outcomes of steps that gave a value and expect none
}

// Run runs the scenario on a new system. An error means that it could not be run.
//
// Together blocks are first explored in memory. The system that the options are
// for then takes each in one order: that of its finding, if it has one.
func (f *File) Run(o Options) (report Report, err error) {
	x, err := f.exploreBlocks(o)
	if err != nil {
		return report, err
	}
	r, err := f.start(f.config(), o)
	if err != nil {
		return report, err
	}
	defer func() { err = errors.Join(err, r.close()) }()
	r.exploration = x
	r.report.Timeline, r.report.additions = r.timeline, map[int]string{}
	r.noteConfiguredFaults()
	taken := 0
	for taken < len(f.Items) && r.take(f.Items[taken]) {
		taken++
	}
	if taken == len(f.Items) && x.failure == nil && len(r.report.Failures) == 0 {
		r.report.Failures = append(r.unfired(), r.unseenDumps()...)
	}
	if taken == len(f.Items) && r.afterFinding {
		_ = x.shown[len(x.shown)-1].Finish((*sim.System)(r.session.System.Front())) // only for the timeline, which is to show what the finding rests on
	}
	if x.failure != nil {
		r.report.Failures = append(r.report.Failures, x.failure)
	}
	return r.report, nil
}

// A run takes a file's items in turn.
type run struct {
	*File
	Options
	exploration
	session      *Session
	transcript   *Transcript
	timeline     *timeline.Timeline
	blocks       int
	afterFinding bool      // a block has had a finding, so the steps after it may fail
	faultLines   []Failure // where each of the system's planned faults comes from
	unseen       []unseenDump
}

// start starts the system that the options are for. The caller must close the run.
func (f *File) start(c *config.Config, o Options) (*run, error) {
	sys, err := c.Start(SystemOptions(o.Dir))
	if err != nil {
		return nil, err
	}
	session, err := open(sys)
	if err != nil {
		return nil, errors.Join(err, sys.Close())
	}
	r := &run{File: f, Options: o, session: session}
	if o.Transcript != nil {
		r.transcript = NewTranscript(sys)
	}
	if o.Timeline {
		r.timeline = timeline.Record(sys)
	}
	return r, nil
}

func (r *run) close() error {
	r.timeline.Stop()
	return r.session.Discard()
}

// take reports whether to go on.
func (r *run) take(item Item) bool {
	if item.Together != nil {
		return r.takeBlock(item.Together)
	}
	r.report.Steps++
	st := item.Step
	showOutcome := r.timeline.Step(st.Who, st.Text, st.File, st.Line)
	ended := r.watchDumps(st)
	result, err := r.session.Take(st)
	ended(result)
	showOutcome(r.session.Outcome(result))
	r.transcribe(st, result, err)
	r.notePlanned(st)
	failure, fatal := r.session.judge(st, result, err)
	r.noteUpdate(st, result, failure)
	if failure == nil {
		return true
	}
	r.timeline.Fail(failure.Summary())
	if r.afterFinding {
		return true
	}
	r.report.Failures = append(r.report.Failures, failure)
	return r.KeepGoing && !fatal
}

// transcribe writes a step, its outcome, and what has happened since the last one.
func (r *run) transcribe(st *step.Step, result step.Result, err error) {
	if r.Transcript == nil {
		return
	}
	line := fmt.Sprintf("%4d  %v", st.Line, st)
	if outcome := r.session.Outcome(result); outcome != "ok" && err == nil {
		line = fmt.Sprintf("%-41s => %s", line, outcome)
	}
	fmt.Fprintln(r.Transcript, line)
	r.indent(r.transcript.Effects()...)
	if result.Dump == nil && result.Detail() != "" { // a dump is among the effects
		r.indent(result.Detail())
	}
}

// indent writes text in the transcript, below the line of a step.
func (r *run) indent(texts ...string) {
	for _, text := range texts {
		fmt.Fprintln(r.Transcript, "        "+strings.ReplaceAll(text, "\n", "\n        "))
	}
}

func (r *run) takeBlock(t *Together) bool {
	refuse := func(err error) bool {
		if err != nil && r.failure == nil && len(r.report.Failures) == 0 {
			r.report.Failures = []*Failure{{File: r.Path, Line: t.Line, Step: "together", Details: []string{err.Error()}}}
		}
		return false
	}
	if r.blocks == len(r.shown) {
		return refuse(r.setUpErr)
	}
	order, found := r.shown[r.blocks], r.found[r.blocks]
	r.blocks++
	r.report.Steps += len(t.Steps)
	asked := r.story != "" && r.blocks == len(r.shown)
	r.afterFinding = r.afterFinding || found != nil || r.story != ""
	err := r.apply(r.session, t, order)
	if err != nil && found == nil && !asked {
		return refuse(err)
	}
	if found != nil {
		r.timeline.Fail(found.Finding.String())
	}
	if r.Transcript != nil {
		which, told := "one of its orders", strings.Join(r.transcript.Effects(), "\n")
		if asked {
			which, told = fmt.Sprint("an order that leads to outcome ", r.Outcome), r.story
		} else if found != nil {
			told = found.String()
		}
		fmt.Fprintf(r.Transcript, "%4d  together, in %s\n", t.Line, which)
		r.indent(strings.TrimRight(told, "\n"))
		fmt.Fprintf(r.Transcript, "%4d  end\n", t.EndLine)
	}
	return err == nil // work that never comes to rest would go on under the next step
}

// SystemOptions returns the options of a system that takes steps, which dir may store.
func SystemOptions(dir string) system.Options {
	const eventLimit = 20_000_000 // of one step, far above what a scenario needs
	return system.Options{Seed: 1, Dir: dir, Strict: true, EventLimit: eventLimit}
}

// open starts a session on a new system.
func open(sys *system.System) (*Session, error) { return NewSession(sys), sys.Settle() }

// Discard closes the session's system, whatever its ECBs are doing.
func (s *Session) Discard() error {
	if err := s.System.Close(); !errors.Is(err, system.ErrRunaway) {
		return err
	}
	return nil
}
