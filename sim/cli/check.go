package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

func (p *program) checkCommand() *cobra.Command {
	var dir, salvaged string
	var repair bool
	command := &cobra.Command{
		Use:   "check --dir DIR",
		Short: "Restart a stored system and audit it",
		Long: "Restart a stored system and audit it: pools, chains, indexes, and the checks of the workloads that made it.\n" +
			"Without --repair, nothing is written to the folder.",
		Args: arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			if dir == "" {
				return usageError(command, errNoDir)
			}
			if salvaged != "" {
				if err := p.salvage(dir, salvaged); err != nil {
					return err
				}
				dir = salvaged
			}
			sys, err := system.New(system.Config{}, system.Options{Dir: dir, MustExist: true, ReadOnly: !repair, Logger: p.logger()})
			if err != nil {
				return err
			}
			found := p.check(sys, repair)
			return cmp.Or(sys.Close(), found)
		},
	}
	command.Flags().StringVar(&dir, "dir", "", "the stored system's folder, `DIR`")
	command.Flags().BoolVar(&repair, "repair", false, "first correct the pool directories by recoup, and make released addresses available")
	command.Flags().StringVar(&salvaged, "salvage", "", "copy what is left of a damaged system to the folder `NEW`, and check that")
	return command
}

func (p *program) salvage(dir, salvaged string) error {
	records, err := store.Salvage(dir, salvaged)
	if err != nil {
		return err
	}
	fmt.Fprintf(p.Stdout, "%-12s %s copied to %s; what could not be read is lost, even if the checks pass\n",
		"salvage", text.Count(records, "record"), salvaged)
	return nil
}

func (p *program) check(sys *system.System, repair bool) error {
	if repair {
		if err := p.repair(sys); err != nil {
			return err
		}
	}
	checks := sys.Audit()
	for _, name := range sys.Applications() {
		w, err := p.named().Find(name)
		if err != nil {
			fmt.Fprintf(p.Stdout, "%-12s not checked: this program does not have that workload\n", name)
			continue
		}
		inGo := workload.Workload{Checks: w.Checks} // a stored system has no programs, and has been audited
		checks = append(checks, inGo.Verify((*sim.System)(sys.Front()))...)
	}
	for _, check := range checks {
		verdict := "ok"
		if check.Err != nil {
			verdict = "FAILED: " + strings.ReplaceAll(check.Err.Error(), "\n", "\n"+strings.Repeat(" ", 13))
		}
		fmt.Fprintf(p.Stdout, "%-12s %s\n", check.Name, verdict)
	}
	if slices.ContainsFunc(checks, func(c system.Check) bool { return c.Err != nil }) {
		return errFound
	}
	return nil
}

func (p *program) repair(sys *system.System) error {
	found, err := sys.Recoup()
	if err != nil {
		return err
	}
	sys.Repair(found)
	if len(found.Broken) > 0 {
		found.Lost = nil // they are kept
	}
	fmt.Fprintf(p.Stdout, "%-12s %s returned, %s protected, %s made available\n", "repair", text.Count(len(found.Lost), "lost record"),
		text.Number(len(found.ErroneouslyAvailable)), text.Count(sys.UpdatePools(), "released record"))
	return nil
}
