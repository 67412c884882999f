package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/workload"
	"github.com/tpfsim/tpfsim/tpfc"
	"github.com/tpfsim/tpfsim/tpfc/devops"
)

// A Suite is the TPF_TESTCASEs in some C or C++. Each is run as a scenario is, on a new system.
type Suite struct {
	*devops.Suite
	file File // with a configuration, and no steps
}

// ReadSuite builds a suite for a workload's system. Its functions that have a
// program's name take the place of the workload's programs.
func ReadSuite(w *workload.Workload, source []string) (*Suite, error) {
	if err := w.Locate(cmp.Or(w.Config.Validate(w.Faults...), w.C.Validate())); err != nil {
		return nil, err
	}
	found, err := tpfc.Internal(w.Loader).Suite(w.CTarget(), source...)
	if err != nil {
		return nil, &text.Error{File: source[0], Err: err}
	}
	names := slices.Clone(found.Programs)
	for _, c := range found.Cases {
		names = append(names, c.Function)
	}
	for _, name := range names {
		w.SetScript(workload.Script{Name: name, Entry: name, Source: paths(source)})
	}
	s := &Suite{Suite: found, file: File{Path: source[0], Faults: w.Faults, setUp: w.SetUp, locate: w.Locate}}
	s.file.Config, err = w.Configuration()
	return s, err
}

func paths(names []string) (all []tpfc.Path) {
	for _, name := range names {
		all = append(all, tpfc.Path(name))
	}
	return all
}

// relative shortens the path of a source that is below the current folder.
func relative(path string) string {
	here, _ := os.Getwd() // without it, no path is shortened
	if short, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(short) {
		return short
	}
	return path
}

// A CaseReport is what a case has to say, besides its failures.
type CaseReport struct {
	devops.Case
	Suite string
	// Skipped has the reasons that it gave to be ignored. They count if it has no failure.
	Skipped []string
	// Log has its other messages, and then the replies of its first ECB.
	Log []string
}

// A caseRun is a case on its system.
type caseRun struct {
	devops.Run
	*Verdict
	session *Session
	first   *sim.Entry
	expired bool
}

// Run runs a case, and adds how it went to a verdict. An error means that it could not be run.
func (s *Suite) Run(c devops.Case, o Options, v *Verdict) (err error) {
	v.Case = &CaseReport{Case: c, Suite: s.Name}
	system, err := sim.New(s.file.Config, options(o.Dir))
	if err != nil {
		return s.file.locate(err)
	}
	session, err := s.file.open(system)
	if err != nil {
		return errors.Join(err, system.Close())
	}
	defer func() { err = errors.Join(err, session.Discard()) }()
	watcher, transcript := Watcher(noWatcher{}), NewTranscript(system, o.Transcript)
	if o.Watch != nil {
		watcher = o.Watch(system)
	}
	defer watcher.Stop()

	r := &caseRun{Verdict: v, session: session}
	earlierDumps := len(system.Dumps())
	stopped := r.execute(s.file.Config.Programs[c.Function])
	r.takeMessages(o.Transcript != nil)
	r.judge(system.Dumps()[earlierDumps:], stopped)
	for _, failure := range v.Failures {
		watcher.Fail(failure.Summary())
	}
	if transcript != nil {
		for _, effect := range transcript.Effects() {
			fmt.Fprintln(o.Transcript, "        "+strings.ReplaceAll(effect, "\n", "\n        "))
		}
	}
	return nil
}

// execute lets time pass until the case has ended, or its time is up.
func (r *caseRun) execute(body ecb.Program) error {
	system := r.session.System
	timer := system.NewTimer(func() { r.expired = true })
	timer.Set(devops.DefaultTimeout)
	r.OnTimeout = timer.Set
	r.first = system.Start(r.Case.Name, r.Program(body))
	if err := system.Run(func() bool { return r.expired || r.ended() }); err != nil || r.expired {
		return err
	}
	timer.Stop()
	return system.Settle()
}

func (r *caseRun) ended() bool {
	return r.Completed || r.first.Done && (r.Awaited <= 0 || r.first.Err != nil)
}

func (r *caseRun) takeMessages(debug bool) {
	for _, m := range r.Messages {
		line := fmt.Sprintf("%s:%d: %s", relative(m.File), m.Line, m.Text)
		switch {
		case m.Kind == devops.Error:
			r.Failures = append(r.Failures, &Failure{File: relative(m.File), Line: m.Line, Step: m.Text})
		case m.Kind == devops.Ignore:
			r.Case.Skipped = append(r.Case.Skipped, line)
		case m.Kind == devops.Info || debug:
			r.Case.Log = append(r.Case.Log, line)
		}
	}
	if r.Dropped > 0 {
		r.Case.Log = append(r.Case.Log, "and "+text.Count(r.Dropped, "more message"))
	}
	for _, reply := range r.first.Replies {
		r.Case.Log = append(r.Case.Log, r.session.System.Layout.Page.Decode(reply))
	}
}

// judge adds the failures that the case did not report itself.
func (r *caseRun) judge(dumps []*ecb.Dump, stopped error) {
	fail := func(what string, details ...string) {
		r.Failures = append(r.Failures, &Failure{File: relative(cmp.Or(r.Case.File, r.Path)), Line: r.Case.Line, Step: what, Details: details})
	}
	const maxDumps = 5
	for _, dump := range dumps[:min(len(dumps), maxDumps)] {
		fail("the case took the system error "+dump.Name, dump.String())
	}
	_, dumped := errors.AsType[*ecb.Dump](r.first.Err)
	switch {
	case stopped != nil:
		fail(stopped.Error())
	case r.first.Err != nil && !dumped:
		fail(r.first.Err.Error())
	case r.expired && !r.first.Done:
		fail("the case ran out of time; TPF_TC_TIMEOUT gives it more", r.session.involved()...)
	case r.expired:
		fail("the case ran out of time, with TPF_TC_ECB_DONE still to come from "+text.Count(r.Awaited, "ECB"), r.session.involved()...)
	case r.Awaited < 0:
		fail("TPF_TC_ECB_DONE was called more often than TPF_TC_NEW_ECB")
	}
}
