package cli

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/report/page"
	"github.com/tpfsim/tpfsim/sim/internal/report/trace"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A runner is one use of `run`.
type runner struct {
	*program
	loadFlags
	counts countFlags
	dir    string
	trace  string
	window trace.Window
}

func (p *program) runCommand() *cobra.Command {
	r := &runner{program: p}
	command := &cobra.Command{
		Use:   "run WORKLOAD",
		Short: "Run a workload, then its checks, and print a report",
		Long: "Run a built-in workload or a TOML file, then its checks, and print a report.\n" +
			"WORKLOAD may also be the JSON or the page of an earlier run, which is then made again.\n" +
			"Ctrl-C stops the arrivals, lets the messages in the system end, and reports on them.",
		Example: fmt.Sprintf("  %[1]s run debit-credit\n  %[1]s run debit-credit --rate 6000 --set istreams=2 --html report.html\n"+
			"  %[1]s run mine.toml --duration 60s --warmup 5s --json\n  %[1]s run mine.toml --traffic monday.csv --speed 3 --require 'p99 < 20ms'", p.Name),
		Args:              arguments(1, 1),
		ValidArgsFunction: p.completeWorkload,
		RunE:              func(command *cobra.Command, args []string) error { return r.run(command, args[0]) },
	}
	r.addTo(command)
	r.counts.addProfileTo(command)
	flags := command.Flags()
	flags.StringVar(&r.dir, "dir", "", "store the system in `DIR`, and go on from what is there")
	flags.StringVar(&r.trace, "trace", "", "write Chrome trace events, which Perfetto opens, to `FILE`")
	flags.DurationVar(&r.window.From, "trace-from", 0, "start the trace at a virtual `TIME`")
	flags.DurationVar(&r.window.For, "trace-for", time.Second, "trace for a virtual `TIME`")
	return command
}

func (r *runner) run(command *cobra.Command, name string) error {
	w, err := r.loadWorkload(command, name, &r.loadFlags)
	if err != nil {
		return err
	}
	if err := cmp.Or(r.takeFrom(w.Recipe, command), r.checkWindow(command),
		r.counts.start(r.loader, append(inputsOf(name, w), r.dir), outputFile{r.html, output.Page}, outputFile{r.trace, output.Trace}),
	); err != nil {
		return err
	}
	ctx, show, end := r.beginRuns(command, w.Name)
	options := report.Options{Options: system.Options{Seed: r.seed, Dir: r.dir, Logger: r.logger()}, Warmup: r.warmup, Progress: show}
	if r.trace != "" {
		options.Watch = r.startTrace
	}
	result, err := report.Measure(ctx, w, options)
	end()
	if err != nil {
		return err
	}
	err = r.present(result)
	if w.Recipe != nil && !result.Interrupted && !changesRun(command) {
		err = cmp.Or(r.compareDigests(name, *w.Recipe, result.Recipe), err)
	}
	return err
}

func (r *runner) checkWindow(command *cobra.Command) error {
	switch given := command.Flags().Changed; {
	case r.trace == "" && (given("trace-from") || given("trace-for")):
		return errors.New("--trace-from and --trace-for need --trace FILE")
	case r.window.From < 0 || r.window.For <= 0:
		return errors.New("--trace-from must be 0s or more, and --trace-for more than 0s")
	}
	return nil
}

func (r *runner) startTrace(sys *system.System) (end func() error, err error) {
	f, err := output.Create(r.trace)
	if err != nil {
		return nil, err
	}
	tracer := trace.Start(f, sys, r.window)
	return func() error {
		if err := tracer.Close(); err != nil {
			f.Abandon()
			return text.FileError(r.trace, err)
		}
		return f.Commit()
	}, nil
}

func (r *runner) present(result *report.Report) error {
	found := r.loadFlags.present(r.Stdout, result, page.Run{Report: result}.Write)
	if r.trace != "" && r.window.From.Seconds() > float64(result.VirtualSeconds+result.Tail.Seconds) {
		r.notef("%s is empty: the run ended after %v, before --trace-from", r.trace, result.VirtualSeconds)
	}
	return cmp.Or(r.counts.write(r.loader), found)
}
