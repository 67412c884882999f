package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/sim/internal/data/export"
	"github.com/tpfsim/tpfsim/sim/internal/data/tabular"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

var errNoDir = errors.New("--dir must name the folder of a stored system")

const noEventLimit = 1 << 62

// dataOptions are for a system whose data is read or loaded: that waits for the host's
// files, and takes as many events as there are records.
func (p *program) dataOptions(dir string, readOnly bool) system.Options {
	return system.Options{Dir: dir, ReadOnly: readOnly, Watchdog: -1, EventLimit: noEventLimit, Logger: p.logger()}
}

func (p *program) exportCommand() *cobra.Command {
	var dir string
	var only []string
	var asCSV bool
	command := &cobra.Command{
		Use:   "export --dir DIR",
		Short: "Print a stored system's data as JSON Lines or CSV",
		Long: "Print a stored system's layout and data as JSON Lines, from which import makes a new system.\n" +
			"With --csv, print one record type, or one kind of LREC, with a column for each named field.",
		Example: fmt.Sprintf("  %[1]s export --dir bank > bank.jsonl\n  %[1]s export --dir bank --only '#ACCT' --csv > accounts.csv", p.Name),
		Args:    arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			switch {
			case dir == "":
				return usageError(command, errNoDir)
			case asCSV && len(only) != 1:
				return usageError(command, errors.New("CSV holds one kind of record; name it with --only"))
			}
			sys, err := system.New(system.Config{}, p.dataOptions(dir, true))
			if err != nil {
				return err
			}
			return cmp.Or(p.export(sys.Data(), only, asCSV), sys.Close())
		},
	}
	flags := command.Flags()
	flags.StringVar(&dir, "dir", "", "the stored system's folder, `DIR`")
	flags.StringArrayVar(&only, "only", nil, "export only the record type, pool, TPFDF file, global or data set `NAME`; may be repeated")
	flags.BoolVar(&asCSV, "csv", false, "print CSV")
	return command
}

func (p *program) export(sys *data.System, only data.Names, asCSV bool) error {
	show, end := progressBar[float64](p, "export")
	if terminal(p.App.Stdout) != nil {
		end()
		show = nil // the records show it, and a bar would be drawn among them
	}
	defer end()
	if !asCSV {
		known, err := sys.Names()
		if err := cmp.Or(err, only.Check(known)); err != nil {
			return err
		}
		return export.Write(p.data, sys, only, show)
	}
	omitted, err := tabular.Write(p.data, sys, only[0], show)
	if omitted > 0 {
		p.notef("the CSV leaves out %s with another record ID, or in a copied subfile; an export without --csv has all", text.Count(omitted, "record"))
	}
	return err
}

func (p *program) importCommand() *cobra.Command {
	var dir, configName, into string
	var replace, merge bool
	command := &cobra.Command{
		Use:   "import FILE --dir DIR",
		Short: "Load an export or CSV into a stored system",
		Long: "Load an export, or with --into CSV, into a stored system, which is made if need be.\n" +
			"All of the file is loaded or none. If the system has records that an export lacks, of a kind that\n" +
			"the export declares, say what is to become of them with --replace or --merge.",
		Example: fmt.Sprintf("  %[1]s import bank.jsonl --dir copy\n  %[1]s import bank.jsonl --dir bank --replace\n"+
			"  %[1]s import accounts.csv --into '#ACCT' --config bank.toml --dir bank", p.Name),
		Args: arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			mode := data.Exact
			switch {
			case dir == "":
				return usageError(command, errors.New("--dir must name the folder to load into"))
			case replace && merge:
				return usageError(command, errors.New("give --replace or --merge, not both"))
			case replace && into != "":
				return usageError(command, errors.New("--replace is for an export; CSV changes only the fields and records that it names"))
			case replace:
				mode = data.Replace
			case merge:
				mode = data.Merge
			}
			c, err := config.Load(configName, p.configOptions(config.ForSteps))
			if err == nil {
				c, err = c.Build()
			}
			if err != nil {
				return err
			}
			return p.importFile(c.Config, dir, system.DataFile{File: system.Path(args[0]), Into: into}, mode)
		},
	}
	flags := command.Flags()
	flags.StringVar(&dir, "dir", "", "the stored system's folder, `DIR`")
	flags.StringVar(&configName, "config", "", "first give the system the declarations in `FILE`, and a new one its data and set-up: "+configKinds)
	flags.StringVar(&into, "into", "", "read CSV, whose rows are of the record type or TPFDF file `NAME`")
	flags.BoolVar(&replace, "replace", false, "remove the system's records that the export lacks, of the kinds that it declares")
	flags.BoolVar(&merge, "merge", false, "keep the system's records that the export lacks")
	return command
}

func (p *program) importFile(c system.Config, dir string, file system.DataFile, mode data.Mode) error {
	_, absent := os.Lstat(dir)
	show, end := progressBar[float64](p, "import")
	sys, loaded, err := system.Import(c, p.dataOptions(dir, false), file, mode, show)
	end()
	if err != nil {
		if errors.Is(absent, fs.ErrNotExist) {
			_ = store.RemoveEmpty(dir) // if it stays, the next command takes it for new
		}
		return fmt.Errorf("%s\n  nothing was imported", strings.ReplaceAll(err.Error(), "`into`", "--into"))
	}
	if err := sys.Close(); err != nil {
		return err
	}
	for _, note := range loaded.Notes {
		p.notef("%s", note)
	}
	fmt.Fprintf(p.Stdout, "%s imported into %s\n", text.Count(loaded.Records, "record"), dir)
	return nil
}
