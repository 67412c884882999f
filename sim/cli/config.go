package cli

import (
	"maps"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/config"
)

// configKinds says, in the help, what [config.Load] takes.
const configKinds = "TOML, a scenario, a workload's name, or the JSON or the page of a run"

// configOptions returns what the app offers every configuration, with some settings to change.
func (p *program) configOptions(use config.Use, assignments ...string) config.Options {
	programs := map[string]ecb.Program{}
	for _, w := range p.Workloads {
		maps.Copy(programs, w.Programs)
	}
	maps.Copy(programs, p.Programs)
	return config.Options{Use: use, Workloads: p.Workloads, Programs: programs, Loader: p.loader, Set: assignments}
}

// named returns the options that find the app's workloads and the built-in ones.
func (p *program) named() config.Options { return config.Options{Workloads: p.Workloads} }

// completeWorkload offers the workloads' names, and the shell's files.
func (p *program) completeWorkload(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	return p.named().Names(), cobra.ShellCompDirectiveDefault
}
