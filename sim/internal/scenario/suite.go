package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/tpfc"
	"github.com/tpfsim/tpfsim/tpfc/devops"
)

// A suite is the TPF_TESTCASEs in some C or C++. Each is run as a scenario is, on a new system.
type suite struct {
	*devops.Suite
	file File // with a configuration, and no steps
}

// readSuite builds a suite for a configuration's system. Its functions that have a
// program's name take the place of the configuration's programs.
func readSuite(w *config.Config, source []string) (*suite, error) {
	target, err := w.CTarget()
	if err != nil {
		return nil, err
	}
	found, err := tpfc.Internal(w.Loader).Suite(target, source...)
	if err != nil {
		return nil, &text.Error{File: source[0], Err: err}
	}
	names := slices.Clone(found.Programs)
	for _, c := range found.Cases {
		names = append(names, c.Function)
	}
	for _, name := range names {
		w.SetScript(name, name, source)
	}
	s := &suite{Suite: found, file: File{Path: source[0]}}
	s.file.Config, err = w.Build()
	return s, err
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
	Case     *CaseReport
	path     string // of the suite
	session  *Session
	first    *system.Entry
	expired  bool
	failures []*Failure
}

// run runs a case, and adds its messages to c. An error means that it could not be run.
func (s *suite) run(c *CaseReport, o Options) (report Report, err error) {
	on, err := s.file.start(s.file.Config, o)
	if err != nil {
		return report, err
	}
	defer func() { err = errors.Join(err, on.close()) }()
	r, sys := &caseRun{Case: c, path: s.file.Path, session: on.session}, on.session.System
	earlierDumps := len(sys.Dumps())
	stopped := r.execute(s.file.Config.Programs[c.Function])
	r.takeMessages(o.Transcript != nil)
	r.judge(sys.Dumps()[earlierDumps:], stopped)
	for _, failure := range r.failures {
		on.timeline.Fail(failure.Summary())
	}
	if o.Transcript != nil {
		on.indent(on.transcript.Effects()...)
	}
	return Report{Failures: r.failures, Timeline: on.timeline}, nil
}

// execute lets time pass until the case has ended, or its time is up.
func (r *caseRun) execute(body ecb.Program) error {
	sys := r.session.System
	timer := sys.NewTimer(func() { r.expired = true })
	timer.Set(devops.DefaultTimeout)
	r.OnTimeout = timer.Set
	r.first = sys.Start(r.Case.Name, r.Program(body))
	if err := sys.Run(func() bool { return r.expired || r.ended() }); err != nil || r.expired {
		return err
	}
	timer.Stop()
	return sys.Settle()
}

func (r *caseRun) ended() bool {
	return r.Completed || r.first.Done && (r.Awaited <= 0 || r.first.Err != nil)
}

func (r *caseRun) takeMessages(debug bool) {
	for _, m := range r.Messages {
		line := fmt.Sprintf("%s:%d: %s", relative(m.File), m.Line, m.Text)
		switch {
		case m.Kind == devops.Error:
			r.failures = append(r.failures, &Failure{File: relative(m.File), Line: m.Line, Step: m.Text})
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
		r.failures = append(r.failures, &Failure{File: relative(cmp.Or(r.Case.File, r.path)), Line: r.Case.Line, Step: what, Details: details})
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
