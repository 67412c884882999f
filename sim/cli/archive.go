package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/report/page"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// isArchive reports whether a name is that of a run's JSON or its page.
func isArchive(name string) bool {
	return slices.Contains([]string{".json", ".html", ".htm"}, strings.ToLower(filepath.Ext(name)))
}

func (p *program) readArchive(path string) (*workload.Workload, *report.Recipe, error) {
	document, err := text.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	if embedded, found := page.ReadRecipe(document); found {
		document = embedded
	}
	const complaint = "this is not the JSON or the page of a run that recorded its settings"
	recipe := new(report.Recipe)
	switch err := json.Unmarshal([]byte(document), recipe); {
	case err != nil && strings.EqualFold(filepath.Ext(path), ".json"):
		return nil, nil, text.JSONError(path, document, complaint, err)
	case err != nil || recipe.Settings == "" || recipe.Digest == "":
		return nil, nil, &text.Error{File: path, Err: errors.New(complaint)}
	}
	// The settings name their files as the run did, and not from the archive's folder.
	w, err := workload.Parse("the settings in "+filepath.Base(path), recipe.Settings, p.workloads()...)
	if err != nil {
		return nil, nil, err
	}
	w.Offer(p.programs())
	w.Name, w.Loader = recipe.Workload, p.loader
	return w, recipe, nil
}

// follow takes from an archived run, if there is one, what the flags leave out.
func (f *loadFlags) follow(archived *report.Recipe, command *cobra.Command) error {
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

// confirm says whether an archived run came out the same, and if not, what has changed.
func (p *program) confirm(path string, archived, made report.Recipe) error {
	changes := strings.Join(made.Changes(archived), "; ")
	if changes != "" {
		changes = "; " + changes
	}
	if made.Digest == archived.Digest {
		fmt.Fprintf(p.Stderr, "This run has the digest of %s, %s%s.\n", path, made.Digest, changes)
		return nil
	}
	p.complain(fmt.Errorf("this is not the run of %s: its digest was %s, and is now %s%s", path, archived.Digest, made.Digest, changes))
	return errFound
}
