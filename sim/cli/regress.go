package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/regress"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
)

// A regression is one use of `regress`.
type regression struct {
	*program
	regress.Options
	load   loadFlags
	update bool
	junit  string
}

func (p *program) regressCommand() *cobra.Command {
	r := &regression{program: p}
	command := &cobra.Command{
		Use:   "regress WORKLOAD --baseline FILE",
		Short: "Compare what each message does with a baseline",
		Long: "Send a workload's messages one at a time to a new system, and compare the replies, dumps and changes of each\n" +
			"with those in a baseline. Work takes no virtual time, so costs change nothing, and the timers that the messages\n" +
			"leave are run too. The exit status is 1 if any differ. --update records the baseline.",
		Example: fmt.Sprintf("  %[1]s regress bank.toml --baseline bank.baseline --update --ignore stamp\n"+
			"  %[1]s regress bank.toml --baseline bank.baseline --junit regress.xml", p.Name),
		Args:              arguments(1, 1),
		ValidArgsFunction: p.completeWorkload,
		RunE:              func(command *cobra.Command, args []string) error { return r.run(command, args[0]) },
	}
	flags := command.Flags()
	flags.StringVar(&r.Baseline, "baseline", "", "the baseline's `FILE`")
	flags.BoolVar(&r.update, "update", false, "record the baseline")
	flags.StringArrayVar(&r.Ignore, "ignore", nil, ignoreUsage+", or /PATTERN/ in replies; the baseline remembers")
	flags.BoolVar(&r.SameIO, "same-io", false, "fail if a message's count of finds or files has changed")
	flags.StringVar(&r.junit, "junit", "", "write the result as JUnit XML to `FILE`")
	flags.Uint64Var(&r.load.messages, "messages", 0, "send `N` messages")
	flags.StringVar(&r.load.traffic, "traffic", "", "send the messages that are recorded in `FILE`, as CSV")
	flags.Uint64Var(&r.load.seed, "seed", 1, "the `N` that decides every draw; the baseline remembers")
	flags.StringArrayVar(&r.load.assignments, "set", nil, "change a setting, as `KEY=VALUE`, such as params.fee=3")
	return command
}

func (r *regression) run(command *cobra.Command, name string) error {
	if r.Baseline == "" {
		return usageError(command, errors.New("--baseline must name a file; with --update, it is made"))
	}
	if command.Flags().Changed("seed") {
		r.Seed = &r.load.seed
	}
	w, err := r.loadWorkload(command, name, &r.load)
	if err != nil {
		return err
	}
	if err := r.checkOutputs(name, w); err != nil {
		return err
	}
	started := time.Now()
	result, err := r.send(command, w)
	verdict := scenario.Verdict{Path: r.Baseline, Err: err, Took: time.Since(started)}
	if err == nil {
		verdict.Failures = result.Failures
		r.present(result)
	}
	unwritten := output.Write(r.junit, func(to io.Writer) error { return scenario.WriteJUnit(to, []scenario.Verdict{verdict}) })
	if err := cmp.Or(err, unwritten); err != nil || result.Differing == 0 {
		return err
	}
	return errFound
}

func (r *regression) checkOutputs(name string, w *config.Config) error {
	inputs := inputsOf(name, w)
	if err := output.Check(r.junit, output.JUnit, append(inputs, r.Baseline)...); err != nil {
		return err
	}
	if r.update {
		return output.Check(r.Baseline, output.Baseline, inputs...)
	}
	if _, err := os.Stat(r.Baseline); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: there is no such baseline; record it with --update", r.Baseline)
	}
	return nil
}

func (r *regression) send(command *cobra.Command, w *config.Config) (*regress.Result, error) {
	ctx, stop := untilInterrupted(command.Context())
	defer stop()
	if f := r.statusLine(); f != nil {
		const every = 256
		r.Progress = func(sent int) {
			if sent%every == 0 {
				fmt.Fprint(f, eraseLine+text.Count(sent, "message"))
			}
		}
		defer fmt.Fprint(f, eraseLine)
	}
	if r.update {
		return regress.Update(ctx, w, r.Options)
	}
	result, err := regress.Compare(ctx, w, r.Options)
	if errors.Is(err, regress.ErrOtherSettings) {
		err = fmt.Errorf("%w; to change that, add --update while the programs are known to be right", err)
	}
	return result, err
}

func (r *regression) present(result *regress.Result) {
	for _, failure := range result.Failures {
		fmt.Fprintln(r.Stdout, failure)
	}
	for _, note := range result.Notes() {
		fmt.Fprintln(r.Stdout, "note:", note)
	}
	switch {
	case r.update && result.Failed > 0:
		fmt.Fprintf(r.Stdout, "%s recorded in %s; %s of them dumped or failed\n", text.Count(result.Messages, "message"), r.Baseline, text.Number(result.Failed))
	case r.update:
		fmt.Fprintf(r.Stdout, "%s recorded in %s\n", text.Count(result.Messages, "message"), r.Baseline)
	case result.Differing > 0:
		fmt.Fprintf(r.Stdout, "FAIL  %s\n      if that is as intended, record it with --update\n", result.Summary())
	default:
		fmt.Fprintln(r.Stdout, "ok   ", result.Summary())
	}
}
