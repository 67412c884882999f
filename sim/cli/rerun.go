package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/sim/internal/config"
)

// takeFrom takes the seed and the warm-up from an archived run, unless the flags give them.
func (f *loadFlags) takeFrom(archived *config.Recipe, command *cobra.Command) error {
	if archived == nil {
		return nil
	}
	if !command.Flags().Changed("seed") {
		f.seed = archived.Seed
	}
	if command.Flags().Changed("warmup") {
		return nil
	}
	if err := f.warmup.Set(archived.Warmup); err != nil {
		return fmt.Errorf("the archived warm-up is damaged: %w", err)
	}
	return nil
}

// changesRun reports whether the flags ask for another run than the archived one.
func changesRun(command *cobra.Command) bool {
	return slices.ContainsFunc([]string{"messages", "duration", "rate", "traffic", "speed", "seed", "set"}, command.Flags().Changed)
}

// compareDigests prints whether an archived run came out the same, and if not, what has changed.
func (p *program) compareDigests(path string, archived, made config.Recipe) error {
	changes := strings.Join(made.Changes(archived), "; ")
	if changes != "" {
		changes = "; " + changes
	}
	if made.Digest == archived.Digest {
		fmt.Fprintf(p.Stderr, "This run has the digest of %s, %s%s.\n", path, made.Digest, changes)
		return nil
	}
	p.notef("this is not the run of %s: its digest was %s, and is now %s%s", path, archived.Digest, made.Digest, changes)
	return errFound
}
