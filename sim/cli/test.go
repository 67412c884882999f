package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report/page"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
)

// A testRun is one run of `test`.
type testRun struct {
	*program
	runner             scenario.Runner
	verbose            bool
	junit, html, store string
	counts             countFlags
	assignments        []string
}

func (p *program) testCommand() *cobra.Command {
	s := &testRun{program: p}
	command := &cobra.Command{
		Use:   "test PATH...",
		Short: "Run scenarios, or the TPF_TESTCASEs in C and C++ files",
		Long: "Run scenarios, or the TPF_TESTCASEs in C and C++ files. A folder means every *.tpf below it,\n" +
			"and every source with a TPF_TESTSUITE. Without --config, NAME.toml configures the suite NAME.cpp.\n" +
			"The status is 1 if a test fails, and 2 if a file cannot be read or built.",
		Example: fmt.Sprintf("  %[1]s example scopes > scopes.tpf\n  %[1]s test -v scopes.tpf\n  %[1]s test suite.cpp --config bank.toml", p.Name),
		Args:    arguments(1, math.MaxInt),
		RunE:    func(_ *cobra.Command, paths []string) error { return s.run(paths) },
	}
	flags := command.Flags()
	flags.BoolVarP(&s.verbose, "verbose", "v", false, "show each step with what it caused")
	flags.BoolVar(&s.runner.Update, "update", false, "write the outcomes that were seen into the files")
	flags.BoolVar(&s.runner.Fill, "fill", false, "with --update, also write each value that a step without an outcome gave")
	flags.StringArrayVar(&s.assignments, "set", nil, "change a setting in every scenario, as `KEY=VALUE`, such as params.fee=3")
	flags.BoolVar(&s.runner.Options.Outcomes, "outcomes", false, "list each way in which a together block can end, with how many orders lead to it")
	flags.IntVar(&s.runner.Options.Outcome, "outcome", 0, "show, as -v does, an order that leads to outcome `N` of that list")
	flags.StringVar(&s.runner.Config, "config", "", "take the configuration for TPF_TESTCASEs from `FILE`: "+configKinds)
	flags.StringVar(&s.runner.Case, "case", "", "run only the TPF_TESTCASE with this `NAME`")
	flags.StringVar(&s.junit, "junit", "", "write JUnit XML to `FILE`")
	flags.StringVar(&s.html, "html", "", "draw each scenario's timeline in `FILE`")
	flags.StringVar(&s.store, "store", "memory", "keep the DASD in `STORE`: memory, or pebble in a temporary folder")
	s.counts.addCoverageTo(command)
	return command
}

func (s *testRun) run(paths []string) error {
	tests, err := scenario.Find(true, paths...)
	if err != nil {
		return err
	}
	r := &s.runner
	inputs := slices.Concat(tests.Scenarios, tests.Code, []string{r.Config})
	if err := cmp.Or(s.checkFlags(tests),
		s.counts.start(s.loader, inputs, outputFile{s.junit, output.JUnit}, outputFile{s.html, output.Page}),
	); err != nil {
		return err
	}
	r.Environment, r.Stored = new(s.configOptions(config.ForScenario, s.assignments...)), s.store == "pebble"
	r.Options.Timeline = s.html != ""
	r.Options.Progress = s.countRuns
	if s.verbose || r.Options.Outcome > 0 {
		r.Options.Transcript = s.Stdout
	}
	verdicts, err := r.Run(tests, s.show)
	if err != nil {
		return err
	}
	return s.conclude(verdicts)
}

// checkFlags refuses flags that contradict each other, or would have no effect on the tests.
func (s *testRun) checkFlags(tests scenario.Tests) error {
	switch r, o := &s.runner, &s.runner.Options; {
	case s.store != "memory" && s.store != "pebble":
		return fmt.Errorf("--store is %q, but must be memory or pebble", s.store)
	case r.Fill && !r.Update:
		return errors.New("--fill needs --update")
	case o.Outcome < 0 || o.Outcome > 0 && (len(tests.Scenarios)+len(tests.Code) > 1 || r.Update):
		return errors.New("--outcome takes a number that --outcomes gave for one file, and cannot go with --update")
	case len(tests.Code) == 0 && (r.Config != "" || r.Case != ""):
		return errors.New("--config and --case are for the TPF_TESTCASEs in C and C++ files; a scenario has its own configuration")
	case len(tests.Scenarios) == 0 && (r.Update || o.Outcomes || o.Outcome > 0):
		return errors.New("--update, --outcomes and --outcome are for scenarios")
	}
	return nil
}

// show prints how one test went.
func (s *testRun) show(v scenario.Verdict) {
	if s.runner.Options.Outcomes && v.Case == nil {
		s.listOutcomes(v)
	}
	fmt.Fprintln(s.Stdout, v)
	if v.Err != nil && v.Case == nil {
		s.complain(v.Err)
	}
}

func (s *testRun) listOutcomes(v scenario.Verdict) {
	for _, listing := range v.Listings {
		fmt.Fprint(s.Stdout, listing)
	}
	if len(v.Listings) > 0 && s.runner.Options.Outcome == 0 {
		fmt.Fprintf(s.Stdout, "To see an order that leads to one: %s test %s --outcome N\n", s.Name, v.Path)
	} else if !v.Failed() && v.Covered.Orders == 0 {
		fmt.Fprintf(s.Stdout, "%s has no together block, and so no outcomes to list\n", v.Path)
	}
}

// conclude prints the tally, writes the reports, and returns the exit status.
func (s *testRun) conclude(verdicts []scenario.Verdict) error {
	tally := scenario.Count(verdicts)
	fmt.Fprintln(s.Stdout, tally)
	drawn, noun := page.Timelines{Command: "test", Summary: tally.String() + "."}, "scenario"
	for _, v := range verdicts {
		drawn.Cases = append(drawn.Cases, page.Case{Name: v.Name(), Failed: v.Failed(), Text: v.Problems(), Timeline: v.Timeline})
		if v.Case != nil {
			noun = "test"
		}
	}
	drawn.Title = text.Count(len(verdicts), noun)
	junit := func(w io.Writer) error { return scenario.WriteJUnit(w, verdicts) }
	switch err := cmp.Or(output.Write(s.junit, junit), output.Write(s.html, drawn.Write), s.counts.write(s.loader)); {
	case err != nil:
		return err
	case tally.NotRun > 0:
		return exitError(statusBadInput)
	case tally.Failed > 0:
		return errFound
	}
	return nil
}
