package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/config"
)

// A Runner runs tests, each on a new system.
type Runner struct {
	// Environment is what each test's configuration is loaded with.
	Environment *config.Options
	// Options apply to each test. The runner sets their Dir and KeepGoing.
	Options Options
	// Update writes the outcomes that were seen into the scenarios. Fill also writes
	// the value of each step that has no outcome.
	Update, Fill bool
	// Stored keeps each system in a temporary folder, and not in memory.
	Stored bool

	// Config names the configuration of suites. Without it, NAME.toml configures NAME.cpp.
	Config string
	// Case, if set, names the only TPF_TESTCASE to run.
	Case string
}

// Run runs the suites and then the scenarios, and calls ended with each verdict as it is
// reached. It returns an error only if the runner's settings do not fit the tests.
func (r *Runner) Run(tests Tests, ended func(Verdict)) (verdicts []Verdict, _ error) {
	if err := r.checkParams(tests.Scenarios); err != nil {
		return nil, err
	}
	add := func(v Verdict) {
		verdicts = append(verdicts, v)
		ended(v)
	}
	var cases []string
	for _, files := range tests.suites() {
		cases = append(cases, r.runSuite(files, add)...)
	}
	if len(tests.Code) > 0 && len(verdicts) == 0 {
		return nil, fmt.Errorf("--case: no case is named %s%s", r.Case, text.DidYouMean(r.Case, cases))
	}
	for _, path := range tests.Scenarios {
		add(r.Scenario(path))
	}
	return verdicts, nil
}

// checkParams refuses to set a param that no scenario has. One that only some have is set in those.
func (r *Runner) checkParams(paths []string) error {
	quiet := *r.Environment
	quiet.Loader = nil // so that a compiler's warnings are shown once
	for _, assignment := range quiet.Set {
		var unused error
		for _, path := range paths {
			f, err := ReadFile(path, &quiet)
			if err != nil {
				continue // running the file says what is wrong with it
			}
			unused = f.Unused[assignment]
			if unused == nil {
				break
			}
		}
		if unused != nil {
			return unused
		}
	}
	return nil
}

// Scenario runs one file, and again after each update. The verdict is then that of the
// file as it is left, with the blocks that a failure had kept from being run.
func (r *Runner) Scenario(path string) Verdict {
	const maxUpdates = 100
	v := Verdict{Path: path}
	for round := 0; ; round++ {
		started := time.Now()
		f, err := ReadFile(path, r.Environment)
		if err == nil {
			v.Report, err = r.withOptions(path, f.Run)
		}
		changed := 0
		if err == nil && r.Update && round < maxUpdates {
			changed, v.Failures, err = f.update(v.Report, r.Fill)
		}
		v.Err, v.Updated, v.Took = err, v.Updated+changed, v.Took+time.Since(started)
		if changed == 0 {
			return v
		}
	}
}

// runSuite runs the cases of one suite that were asked for, and returns the names of all.
func (r *Runner) runSuite(files []string, ended func(Verdict)) (cases []string) {
	var s *suite
	o := *r.Environment
	o.Use = config.ForSteps
	w, err := config.Load(cmp.Or(r.Config, configBeside(files[0])), o)
	if err == nil {
		s, err = readSuite(w, files)
	}
	if err != nil {
		ended(Verdict{Path: files[0], Err: err})
		return nil
	}
	for _, c := range s.Cases {
		cases = append(cases, c.Name)
		if r.Case == "" || r.Case == c.Name {
			v, started := Verdict{Path: files[0], Case: &CaseReport{Case: c, Suite: s.Name}}, time.Now()
			v.Report, v.Err = r.withOptions(v.Name(), func(o Options) (Report, error) { return s.run(v.Case, o) })
			v.Took = time.Since(started)
			ended(v)
		}
	}
	return cases
}

// withOptions calls run with the options of one scenario or case.
func (r *Runner) withOptions(name string, run func(Options) (Report, error)) (report Report, err error) {
	o := r.Options
	o.KeepGoing = r.Update
	if o.Transcript != nil {
		fmt.Fprintf(o.Transcript, "===   %s\n", name)
	}
	if r.Stored {
		if o.Dir, err = os.MkdirTemp("", "tpfsim-test-"); err != nil {
			return report, err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(o.Dir)) }()
	}
	return run(o)
}
