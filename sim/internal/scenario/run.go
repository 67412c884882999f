package scenario

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
)

// eventLimit bounds one step, far above what a scenario needs.
const eventLimit = 20_000_000

// Options say how to run a scenario.
type Options struct {
	// Dir is an empty folder to store the system in. Without it, it is in memory.
	Dir string
	// Transcript, if set, gets each step with what it caused.
	Transcript io.Writer
	// KeepGoing takes the steps after one that has failed.
	KeepGoing bool
	// Watch, if set, sees the system before the first step, to follow what it does.
	Watch func(*sim.System) Watcher
	// Progress, if set, is called after each run of a block, with the block's line.
	Progress func(line int)
	// Explored, if set, is called after the last of those, before the transcript starts.
	Explored func()
	// Outcomes lists the ways in which each block can end.
	Outcomes bool
	// Outcome, unless zero, is the number of one of those. The transcript and the watcher
	// then get an order that leads to it.
	Outcome int
}

// A Watcher follows a run of a scenario.
type Watcher interface {
	// Step hears of a step before it is taken, and what it gives hears the outcome.
	Step(who, text, file string, line int) (came func(outcome string))
	// Fail hears that a step failed, or that a block had a finding.
	Fail(what string)
	// Stop hears that the system is about to be closed.
	Stop()
}

type noWatcher struct{}

func (noWatcher) Step(_, _, _ string, _ int) func(string) { return func(string) {} }
func (noWatcher) Fail(string)                             {}
func (noWatcher) Stop()                                   {}

// A Report says how a scenario went.
type Report struct {
	Steps   int
	Orders  int // that its together blocks ran
	Crashes int // IPLs that they tried
	// Fair says that only the fair orders were run of a block that polls.
	Fair bool
	// Caveats name the blocks that passed without being proved.
	Caveats  []string
	Listings []*Listing
	Failures []*Failure
	updates  updates
}

// Run runs the scenario on a new system. An error means that it could not be run.
//
// Together blocks are first explored in memory. The system that the options are
// for then takes each in one order: that of its finding, if it has one.
func (f *File) Run(o Options) (report Report, err error) {
	q, err := f.exploreBlocks(o)
	if o.Explored != nil {
		o.Explored()
	}
	if err != nil {
		return report, err
	}
	system, err := sim.New(f.config(), options(o.Dir))
	if err != nil {
		return report, f.locate(err)
	}
	session, err := f.open(system)
	if err != nil {
		return report, errors.Join(err, system.Close())
	}
	defer func() { err = errors.Join(err, session.Discard()) }()
	r := run{File: f, Options: o, exploration: q, session: session, transcript: NewTranscript(system, o.Transcript), watcher: noWatcher{}}
	if o.Watch != nil {
		r.watcher = o.Watch(system)
	}
	defer r.watcher.Stop()
	r.report = Report{Orders: q.covered.Orders, Crashes: q.covered.Crashes, Fair: q.covered.Fair, Caveats: q.caveats, Listings: q.listings}
	r.noteConfiguredFaults()
	taken := 0
	for taken < len(f.Items) && r.take(f.Items[taken]) {
		taken++
	}
	if taken == len(f.Items) && q.failure == nil && len(r.report.Failures) == 0 {
		r.report.Failures = append(r.unfired(), r.unseenDumps()...)
	}
	if taken == len(f.Items) && r.excused {
		_ = q.shown[len(q.shown)-1].Finish(system) // only for the watcher, who is to see what the finding rests on
	}
	if q.failure != nil {
		r.report.Failures = append(r.report.Failures, q.failure)
	}
	return r.report, nil
}

// A run takes a file's items in turn.
type run struct {
	*File
	Options
	exploration
	session    *Session
	transcript *Transcript
	watcher    Watcher
	report     Report
	blocks     int
	excused    bool      // a block has had a finding, so the steps after it may fail
	planners   []Failure // where each of the system's planned faults comes from
	unseen     []unseenDump
}

// take reports whether to go on.
func (r *run) take(item Item) bool {
	if item.Together != nil {
		return r.takeBlock(item.Together)
	}
	r.report.Steps++
	st := item.Step
	came := r.watcher.Step(st.Who, st.Text, st.File, st.Line)
	ended := r.watchDumps(st)
	result, err := r.session.Take(st)
	ended(result)
	came(calls.Table().Outcome(result, r.session.System.Layout.Page))
	r.transcript.Step(st, result, err)
	r.notePlanned(st)
	failure, fatal := r.session.judge(st, result, err)
	r.noteUpdate(st, result, failure != nil)
	if failure == nil {
		return true
	}
	r.watcher.Fail(failure.Summary())
	if r.excused {
		return true
	}
	r.report.Failures = append(r.report.Failures, failure)
	return r.KeepGoing && !fatal
}

func (r *run) takeBlock(t *Together) bool {
	refuse := func(err error) bool {
		if err != nil && r.failure == nil && len(r.report.Failures) == 0 {
			r.report.Failures = []*Failure{{File: r.Path, Line: t.Line, Step: "together", Details: []string{err.Error()}}}
		}
		return false
	}
	if r.blocks == len(r.shown) {
		return refuse(r.unready)
	}
	order, found := r.shown[r.blocks], r.found[r.blocks]
	r.blocks++
	r.report.Steps += len(t.Steps)
	asked := r.story != "" && r.blocks == len(r.shown)
	r.excused = r.excused || found != nil || r.story != ""
	err := r.apply(r.session, t, order)
	if err != nil && found == nil && !asked {
		return refuse(err)
	}
	if found != nil {
		r.watcher.Fail(found.Finding.String())
	}
	if r.Transcript != nil {
		which, told := "one of its orders", strings.Join(r.transcript.Effects(), "\n")
		if asked {
			which, told = fmt.Sprint("an order that leads to outcome ", r.Outcome), r.story
		} else if found != nil {
			told = found.String()
		}
		told = strings.ReplaceAll(strings.TrimRight(told, "\n"), "\n", "\n        ")
		fmt.Fprintf(r.Transcript, "%4d  together, in %s\n        %s\n%4d  end\n", t.Line, which, told, t.EndLine)
	}
	return err == nil // work that never comes to rest would go on under the next step
}

func options(dir string) sim.Options {
	return sim.Options{Seed: 1, Dir: dir, Strict: true, EventLimit: eventLimit}
}

// open starts a session on a new system.
func (f *File) open(system *sim.System) (*Session, error) {
	if f.setUp != nil {
		if err := f.setUp(system); err != nil {
			return nil, err
		}
	}
	for _, fault := range f.Faults {
		if err := system.Inject(fault); err != nil {
			return nil, err
		}
	}
	return NewSession(system), system.Settle()
}

// Discard closes the session's system, whatever its ECBs are doing.
func (s *Session) Discard() error {
	if err := s.System.Close(); !errors.Is(err, sim.ErrRunaway) {
		return err
	}
	return nil
}
