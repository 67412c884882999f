package cli

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/report/page"
	"github.com/tpfsim/tpfsim/tpfc"
)

// An explorer is one use of `explore`.
type explorer struct {
	*program
	target    target
	options   explore.Options
	shard     shard
	out, html string
	counts    countFlags
}

func (p *program) exploreCommand() *cobra.Command {
	x := &explorer{program: p}
	command := &cobra.Command{
		Use:   "explore FILE|WORKLOAD",
		Short: "Hunt for a failing schedule or crash point, shrink it and explain it",
		Long: "Run a scenario's together blocks, or a few messages of a workload at once, in random orders.\n" +
			"The first run with a finding is cut down and explained, whatever the block's end expects.\n" +
			"Finding nothing is no proof: for one, run a together block with `test`.",
		Example: fmt.Sprintf("  %[1]s explore debit-credit --crash\n  %[1]s example race > race.tpf\n"+
			"  %[1]s explore race.tpf --out race.json --html race.html", p.Name),
		Args:              arguments(1, 1),
		ValidArgsFunction: p.completeWorkload,
		RunE:              func(command *cobra.Command, args []string) error { return x.run(command, args[0]) },
	}
	flags, o := command.Flags(), &x.options
	flags.IntVar(&o.Runs, "runs", 10_000, "make `N` runs")
	flags.Uint64Var(&o.Seed, "seed", 1, "pick the runs by seed `N`")
	flags.BoolVar(&o.Crash, "crash", false, "make the power fail in most runs")
	flags.BoolVar(&o.Faults, "faults", false, "take modules down for a time in most runs")
	flags.BoolVar(&o.Serializable, "serializable", false, "look for read skew, write skew and other dependency cycles")
	flags.BoolVar(&o.Audit, "audit", false, "audit pools, chains and indexes after each run (default true for a workload)")
	flags.DurationVar(&o.Timers, "timers", 0, "when nothing else can run, let up to `TIME` pass for timers and the deadlock detector")
	flags.IntVar(&o.Jobs, "jobs", 0, "make `N` runs at once (default one a core)")
	flags.Var(&x.shard, "shard", "make only share `i/n` of the runs, counted from 1")
	flags.IntVar(&x.target.Messages, "messages", 8, "send a workload `N` messages at once in each run")
	flags.StringArrayVar(&x.target.Set, "set", nil, "change a setting, as `KEY=VALUE`")
	flags.StringVar(&x.out, "out", "", "save a failure to `FILE`, for replay")
	flags.StringVar(&x.html, "html", "", "draw a failure's timeline in `FILE`")
	x.counts.addCoverageTo(command)
	return command
}

func (x *explorer) run(command *cobra.Command, name string) error {
	x.target.Name = name
	x.target.Included, x.target.Data, x.target.Sources = map[string]string{}, map[string][]byte{}, map[string]savedSource{}
	if err := x.target.read(x.program); err != nil {
		return err
	}
	if err := cmp.Or(x.checkFlags(command),
		x.counts.start(x.loader, []string{name}, outputFile{x.out, output.Failure}, outputFile{x.html, output.Page}),
	); err != nil {
		return err
	}
	tpfc.Internal(x.loader).SetArchive(&sourceKeeper{target: &x.target})
	subjects, err := x.target.subjects(x.program)
	if err != nil {
		return err
	}
	err = x.searchAll(command, subjects)
	if err != nil && !errors.Is(err, errFound) {
		return err
	}
	return cmp.Or(x.counts.write(x.loader), err)
}

// searchAll stops at the first subject in which something is found.
func (x *explorer) searchAll(command *cobra.Command, subjects []subject) error {
	drawn := page.Timelines{Command: "explore", Title: x.target.Name}
	for i, s := range subjects {
		if command.Flags().Changed("audit") {
			s.options.Audit = x.options.Audit
		}
		result, err := x.search(s)
		if errors.Is(err, explore.ErrNondeterministic) {
			fmt.Fprintf(x.Stdout, "FAIL  %s\n%v\n", s.title, err)
			return errFound
		} else if err != nil {
			return err
		}
		if result.Failure != nil {
			return x.present(i, s, result, drawn)
		}
		drawn.Summary = fmt.Sprintf("Nothing was found in %v. That is a sample, and no proof.", result)
		drawn.Cases = append(drawn.Cases, page.Case{Name: s.title, Text: drawn.Summary})
		fmt.Fprintf(x.Stdout, "ok    %s\n%s\n", s.title, drawn.Summary)
	}
	return output.Write(x.html, drawn.Write)
}

func (x *explorer) checkFlags(command *cobra.Command) error {
	const maxRuns, maxJobs = 1_000_000_000, 1024
	switch flags, o := command.Flags(), &x.options; {
	case o.Runs < 1 || o.Runs > maxRuns:
		return fmt.Errorf("--runs is %d, but must be 1 to %s", o.Runs, text.Number(maxRuns))
	case flags.Changed("jobs") && (o.Jobs < 1 || o.Jobs > maxJobs):
		return fmt.Errorf("--jobs is %d, but must be 1 to %s", o.Jobs, text.Number(maxJobs))
	case o.Timers < 0:
		return fmt.Errorf("--timers is %v, but cannot be negative", o.Timers)
	case !x.target.isScenario():
	case flags.Changed("messages"):
		return errors.New("--messages is for a workload; a scenario has its own steps")
	default:
		x.target.Messages = 0
	}
	return nil
}

func (x *explorer) search(s subject) (*explore.Result, error) {
	o := x.options
	o.Crash, o.Serializable, o.Audit = o.Crash || s.options.Crash, o.Serializable || s.options.Serializable, s.options.Audit
	o.EarlyTimers = s.options.EarlyTimers
	o.Shard, o.Shards = x.shard.index, x.shard.count
	show, endProgress := progressBar[float64](x.program, s.title)
	defer endProgress()
	if show != nil {
		var done atomic.Int64
		var drawing sync.Mutex
		o.Progress = func() {
			if n := done.Add(1); n%64 == 0 && drawing.TryLock() {
				show(float64(n) * float64(max(o.Shards, 1)) / float64(o.Runs))
				drawing.Unlock()
			}
		}
	}
	return explore.Search(s.Subject, o)
}

// present shows a failure, and saves it.
func (x *explorer) present(block int, s subject, result *explore.Result, drawn page.Timelines) error {
	f := result.Failure
	drawn.Summary = fmt.Sprintf("Ran %v. Run %s failed; cut down, it has %s and %s.",
		result, text.Number(f.Run), text.Count(f.ECBs, "ECB"), countSwitches(f.Switches))
	found := x.showFailure(s, f, drawn, x.html)
	if x.out != "" {
		if err := saveFailure(x.out, x.target, block, f); err != nil {
			return err
		}
		fmt.Fprintf(x.Stdout, "\nTo see it again: %s replay %s\n", x.Name, x.out)
		if left := x.target.leftOut; left != nil {
			fmt.Fprintf(x.Stdout, "That also needs %s: a failure holds only 4 MB of data, and 4 MB of sources.\n", text.Some(left))
		}
	}
	return found
}

func countSwitches(n int) string {
	if n == 1 {
		return "1 switch"
	}
	return text.Number(n) + " switches"
}
