package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/sim/internal/data/diff"
	"github.com/tpfsim/tpfsim/sim/internal/data/export"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// maxExportInMemory is the largest export that diff does not load into a folder.
const maxExportInMemory = 16 << 20

const ignoreUsage = "leave out `NAME`: a field, a record type, file, global or data set, or bytes as NAME+OFFSET:LENGTH"

// A differ is one use of `diff`.
type differ struct {
	*program
	only, ignore []string
	cleanups     []func() error
}

func (p *program) diffCommand() *cobra.Command {
	d := &differ{program: p}
	command := &cobra.Command{
		Use:   "diff A B",
		Short: "Compare the data of two stored systems or exports",
		Long: "Compare the data in A and B, each a stored system's folder or an export, and print a line for each difference.\n" +
			"LRECs and VSAM records are compared as records, however they lie in blocks. The exit status is 1 if any differ.",
		Example: fmt.Sprintf("  %[1]s diff before.jsonl bank\n  %[1]s diff bank copy --only '#ACCT' --ignore stamp", p.Name),
		Args:    arguments(2, 2),
		RunE: func(command *cobra.Command, args []string) error {
			ctx, stop := untilInterrupted(command.Context()) // so that a scratch folder is removed
			defer stop()
			found := d.run(ctx, args[0], args[1])
			var err error
			for _, cleanup := range slices.Backward(d.cleanups) {
				err = errors.Join(err, cleanup())
			}
			return cmp.Or(err, found)
		},
	}
	command.Flags().StringArrayVar(&d.only, "only", nil, "compare only the record type, pool, TPFDF file, global or data set `NAME`; may be repeated")
	command.Flags().StringArrayVar(&d.ignore, "ignore", nil, ignoreUsage)
	return command
}

func (d *differ) run(ctx context.Context, nameA, nameB string) error {
	a, err := d.open(nameA)
	if err != nil {
		return err
	}
	b, err := d.open(nameB)
	if err != nil {
		return err
	}
	comparer, err := diff.Between(a, b, d.only, d.ignore)
	if err != nil {
		return err
	}
	show, end := progressBar[float64](d.program, "diff")
	defer end()
	out := bufio.NewWriter(d.Stdout)
	differences := 0
	for pair, err := range diff.Merge(a.Items(d.only, nil), b.Items(d.only, show)) {
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return errors.Join(err, out.Flush())
		}
		for _, line := range comparer.Compare(pair) {
			differences++
			fmt.Fprintln(out, line)
		}
	}
	end()
	if err := out.Flush(); err != nil {
		return err
	}
	if differences > 0 {
		fmt.Fprintf(d.Stderr, "%s\n", text.Count(differences, "difference"))
		return errFound
	}
	return nil
}

// open returns a folder's system, or one made from an export.
func (d *differ) open(name string) (*data.System, error) {
	info, err := os.Stat(name)
	if err != nil {
		return nil, text.FileError(name, err)
	}
	var sys *system.System
	if info.IsDir() {
		sys, err = system.New(system.Config{}, d.dataOptions(name, true))
	} else {
		sys, err = d.load(name, info.Size())
	}
	if err != nil {
		return nil, err
	}
	d.cleanups = append(d.cleanups, sys.Close)
	return sys.Data(), nil
}

func (d *differ) load(name string, size int64) (_ *system.System, err error) {
	scratch := ""
	if size > maxExportInMemory {
		scratch, err = os.MkdirTemp("", "tpfsim-diff-")
		if err != nil {
			return nil, err
		}
		d.cleanups = append(d.cleanups, func() error { return os.RemoveAll(scratch) })
	}
	show, end := progressBar[float64](d.program, name)
	defer end()
	sys, _, err := system.Import(system.Config{}, d.dataOptions(scratch, false), system.DataFile{File: system.Path(name)}, data.Exact, show)
	if errors.Is(err, export.ErrNotExport) {
		err = fmt.Errorf("%s: %w", name, export.ErrNotExport) // without the advice on CSV
	}
	return sys, err
}
