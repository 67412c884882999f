package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/report/page"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/tpfc"
)

// failureFormat 2 added the values of draws. A schedule of format 1 takes them from its seed.
// Format 3 added C sources, and the choices of timers and of steps that end between two calls.
// Format 4 is the first in which a scenario gets the data of a built-in base.
const failureFormat, firstWithBaseData = 4, 4

// A savedFailure is the file that `explore --out` writes. A target that is a file
// is named from the folder of this one, so that the two can move together.
type savedFailure struct {
	Format  int    `json:"tpfsim_failure"`
	Finding string `json:"finding"`
	target
	Block    int               `json:"block,omitempty"` // of a scenario, from 0
	Schedule *explore.Schedule `json:"schedule"`
}

func saveFailure(path string, t target, block int, f *explore.Failure) error {
	if t.Text != "" {
		t.Name = system.Path(t.Name).From(filepath.Dir(path))
	}
	return output.Write(path, func(w io.Writer) error {
		return writeJSON(w, savedFailure{Format: failureFormat, Finding: f.Finding.String(), target: t, Block: block, Schedule: f.Schedule})
	})
}

func (p *program) loadFailure(path string) (*savedFailure, error) {
	source, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	const complaint = "it is not a failure as `explore --out` saves one"
	saved := savedFailure{target: target{replay: true}}
	err = json.Unmarshal([]byte(source), &saved)
	switch {
	case saved.Format > failureFormat:
		return nil, &text.Error{File: path, Err: fmt.Errorf("it has format %d, which is newer than this program's %d", saved.Format, failureFormat)}
	case err != nil:
		return nil, text.JSONError(path, source, complaint, err)
	case saved.Format < 1 || saved.Schedule == nil || saved.Name == "":
		return nil, &text.Error{File: path, Err: errors.New(complaint)}
	case saved.Text == "":
		return &saved, nil
	}
	saved.Name, saved.noBaseData = beside(path, saved.Name), saved.Format < firstWithBaseData
	switch now, err := text.ReadFile(saved.Name); {
	case errors.Is(err, fs.ErrNotExist):
		fmt.Fprintf(p.Stderr, "%s is gone, so this runs the copy in %s\n", saved.Name, path)
	case err != nil:
		return nil, err
	case now != saved.Text:
		p.compareWithCopy(saved.Name, false, nil)
		saved.Text, saved.noBaseData = now, false
	}
	return &saved, nil
}

func (p *program) replayCommand() *cobra.Command {
	var html string
	command := &cobra.Command{
		Use:   "replay FILE",
		Short: "Run a saved failure again",
		Long: "Make again the choices that `explore --out` saved, on the scenario or workload as it is now.\n" +
			"The failure has copies of its files, which stand in for those that have gone.\n" +
			"The status is 1 if the run still fails, 0 if it does not, and 2 if the choices can no longer be followed.",
		Example: fmt.Sprintf("  %[1]s explore race.tpf --out race.json\n  %[1]s replay race.json", p.Name),
		Args:    arguments(1, 1),
		RunE:    func(_ *cobra.Command, args []string) error { return p.replay(args[0], html) },
	}
	command.Flags().StringVar(&html, "html", "", "draw the failure's timeline in `FILE`")
	return command
}

func (p *program) replay(path, html string) error {
	saved, err := p.loadFailure(path)
	if err != nil {
		return err
	}
	tree, err := saved.restoreSources(p)
	if tree != "" {
		defer func() { _ = os.RemoveAll(string(tree)) }() // a temporary folder that stays does no harm
		tpfc.Internal(p.loader).SetArchive(tree)
	}
	if err != nil {
		return err
	}
	subjects, err := saved.subjects(p)
	if err = errors.Join(err, output.Check(html, output.Page, path, saved.Name)); err != nil {
		return err
	}
	if saved.Block < 0 || saved.Block >= len(subjects) {
		return &text.Error{File: path, Err: fmt.Errorf("%w: there is no together block number %d", explore.ErrChanged, saved.Block+1)}
	}
	s, drawn := subjects[saved.Block], page.Timelines{Command: "replay", Title: saved.Name, Summary: "The saved schedule no longer fails."}
	f, err := explore.Replay(s.Subject, saved.Schedule)
	switch {
	case errors.Is(err, explore.ErrChanged):
		return &text.Error{File: path, Err: fmt.Errorf("%w\n  explore again to see whether it still fails", err)}
	case err != nil:
		return err
	case f == nil:
		fmt.Fprintf(p.Stdout, "ok    %s\n%s It gave %s\n", s.title, drawn.Summary, saved.Finding)
		return output.Write(html, drawn.Write)
	}
	drawn.Summary = "The saved schedule still fails."
	return p.showFailure(s, f, drawn, html)
}
