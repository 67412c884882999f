package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report/compare"
	"github.com/tpfsim/tpfsim/sim/internal/report/page"
)

// A comparer is one use of `compare`.
type comparer struct {
	sweeper
	setA, setB []string
}

func (p *program) compareCommand() *cobra.Command {
	c := &comparer{sweeper: sweeper{program: p}}
	command := &cobra.Command{
		Use:   "compare A B",
		Short: "Run two workloads on the same messages, and say what differs and what is noise",
		Long: "Run two workloads with the same seeds, and so on the same messages, and give each difference with its confidence.\n" +
			"A flag applies to both, apart from --set-a and --set-b.",
		Example: fmt.Sprintf("  %[1]s compare long-scope.toml short-scope.toml --html compare.html\n"+
			"  %[1]s compare debit-credit debit-credit --set-b dasd.modules=24 --messages 20000", p.Name),
		Args:              arguments(2, 2),
		ValidArgsFunction: p.completeWorkload,
		RunE:              func(command *cobra.Command, args []string) error { return c.run(command, args[0], args[1]) },
	}
	const seeds = 5 // with three, an interval is twice as wide
	c.addFlagsTo(command, seeds)
	command.Flags().StringArrayVar(&c.setA, "set-a", nil, "change a setting of A alone, as `KEY=VALUE`")
	command.Flags().StringArrayVar(&c.setB, "set-b", nil, "change a setting of B alone, as `KEY=VALUE`")
	return command
}

func (c *comparer) run(command *cobra.Command, nameA, nameB string) error {
	if err := c.completePlan(command, nameA); err != nil {
		return err
	}
	b, err := c.load(command, nameB)
	if err != nil {
		return err
	}
	if err := cmp.Or(c.plan.Workload.Set(c.setA...), b.Set(c.setB...)); err != nil {
		return err
	}
	c.warnIfVaried("--set-a", c.setA)
	c.warnIfVaried("--set-b", c.setB)
	ctx, show, end := c.beginRuns(command, "compare")
	c.plan.Progress = show
	result, err := compare.Run(ctx, c.plan, b)
	end()
	if err != nil {
		return err
	}
	result.A.Name, result.B.Name = sideName(nameA, c.plan.Workload, c.setA), sideName(nameB, b, c.setB)
	return c.present(c.Stdout, result, page.Compare{Result: result}.Write)
}

// sideName calls an archived run by its own file, since its workload may be the other side.
func sideName(argument string, w *config.Config, assignments []string) string {
	name := w.Name
	if w.Recipe != nil {
		name = argument
	}
	if len(assignments) == 0 {
		return name
	}
	return name + " with " + strings.Join(assignments, ", ")
}
