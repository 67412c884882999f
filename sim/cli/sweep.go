package cli

import (
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report/page"
	"github.com/tpfsim/tpfsim/sim/internal/report/sweep"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A sweeper is one use of `sweep`, or what `compare` shares with it.
type sweeper struct {
	*program
	loadFlags
	plan  sweep.Plan
	vary  []string
	shard shard
}

func (p *program) sweepCommand() *cobra.Command {
	s := &sweeper{program: p}
	command := &cobra.Command{
		Use:   "sweep WORKLOAD --vary KEY=A,B,C",
		Short: "Run a workload over a grid of settings and seeds, on all cores",
		Long: "Run a workload with each combination of the values that --vary gives, and with several seeds.\n" +
			"The table has a row for each combination. It marks the knee and, under --require, the smallest system that passes.",
		Example: fmt.Sprintf("  %[1]s sweep debit-credit --vary rate=2000,4000,6000,7000,8000 --html sweep.html\n"+
			"  %[1]s sweep debit-credit --vary dasd.modules=8,16,32 --p99-under 10ms --messages 20000\n"+
			"  %[1]s sweep debit-credit --rate 12000 --vary istreams=1,2,3 --vary dasd.modules=24,32,48 --require 'p99 < 20ms'", p.Name),
		Args:              arguments(1, 1),
		ValidArgsFunction: p.completeWorkload,
		RunE:              func(command *cobra.Command, args []string) error { return s.run(command, args[0]) },
	}
	const seeds = 3
	s.addFlagsTo(command, seeds)
	return command
}

func (s *sweeper) addFlagsTo(command *cobra.Command, seeds int) {
	s.addTo(command)
	s.shard = shard{1, 1}
	flags := command.Flags()
	flags.StringArrayVar(&s.vary, "vary", nil, "a setting and its values, as `KEY=A,B,C`; give it again for a grid")
	flags.IntVar(&s.plan.Seeds, "seeds", seeds, "run each point with `N` seeds, counted from --seed")
	flags.DurationVar(&s.plan.P99Under, "p99-under", 0, "find the highest rate at which p99 stays under `TIME`")
	flags.IntVar(&s.plan.Jobs, "jobs", runtime.GOMAXPROCS(0), "make `N` runs at once")
	flags.Var(&s.shard, "shard", "run only the ith of n shares of the points")
	flags.BoolVar(&s.csv, "csv", false, "print the table as CSV")
}

func (s *sweeper) run(command *cobra.Command, name string) error {
	if err := s.completePlan(command, name); err != nil {
		return err
	}
	if len(s.plan.Axes) == 0 && s.plan.P99Under == 0 {
		return errors.New("say what to sweep: --vary KEY=A,B,C, or --p99-under TIME, or both")
	}
	ctx, show, end := s.beginRuns(command, s.plan.Workload.Name)
	s.plan.Progress = show
	result, err := s.plan.Run(ctx)
	end()
	if err != nil {
		return err
	}
	return s.present(s.Stdout, result, page.Sweep{Result: result}.Write)
}

func (s *sweeper) completePlan(command *cobra.Command, name string) (err error) {
	if s.json && s.csv {
		return errors.New("give --json or --csv, not both")
	}
	plan := &s.plan
	plan.Workload, err = s.load(command, name)
	if err != nil {
		return err
	}
	for _, argument := range s.vary {
		axis, err := sweep.ParseAxis(argument)
		if err != nil {
			return err
		}
		plan.Axes = append(plan.Axes, axis)
	}
	s.warnIfVaried("--set", s.assignments)
	for _, axis := range plan.Axes {
		for _, flag := range []string{"messages", "duration", "rate", "speed", "traffic"} {
			if command.Flags().Changed(flag) && axis.Varies(flag) {
				s.warnOfVaried("--"+flag, axis)
			}
		}
	}
	plan.Options, plan.Warmup = system.Options{Seed: s.seed, Logger: s.logger()}, s.warmup
	plan.Shard, plan.Shards = s.shard.index, s.shard.count
	return nil
}

// warnIfVaried warns of each of a flag's assignments that an axis replaces.
func (s *sweeper) warnIfVaried(flag string, assignments []string) {
	for _, assignment := range assignments {
		key, _, _ := strings.Cut(assignment, "=")
		for _, axis := range s.plan.Axes {
			if axis.Varies(key) {
				s.warnOfVaried(flag+" "+assignment, axis)
			}
		}
	}
}

func (s *sweeper) warnOfVaried(argument string, axis sweep.Axis) {
	s.notef("warning: %s has no effect, since --vary gives %s its values", argument, axis.Key)
}

// load returns a workload, and checks that the page would replace none of its files.
func (s *sweeper) load(command *cobra.Command, name string) (*config.Config, error) {
	w, err := s.loadWorkload(command, name, &s.loadFlags)
	if err != nil {
		return nil, err
	}
	return w, output.Check(s.html, output.Page, inputsOf(name, w)...)
}
