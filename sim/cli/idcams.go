package cli

import (
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/vsam/idcams"
)

func (p *program) idcamsCommand() *cobra.Command {
	var dir string
	var dds []string
	var options idcams.Options
	command := &cobra.Command{
		Use:   "idcams FILE --dir DIR",
		Short: "Define, load, print and delete VSAM data sets",
		Long: "Run IDCAMS commands, or the IDCAMS, IEBGENER and IEFBR14 steps of a JCL job,\n" +
			"from FILE or, if that is -, standard input.\n" +
			"The commands are DEFINE, DELETE, REPRO, BLDINDEX, PRINT, LISTCAT, VERIFY, EXAMINE, IF and SET.\n" +
			"As on z/OS, only columns 2 to 72 are read. The exit status is MAXCC.",
		Example: fmt.Sprintf("  %[1]s idcams load.jcl --dir db --dd MY.CARDS.PS=cards.txt\n  echo ' LISTCAT ALL' | %[1]s idcams - --dir db", p.Name),
		Args:    arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			for _, given := range dds {
				dd, err := idcams.ParseDD(given)
				if err != nil {
					return usageError(command, fmt.Errorf("--dd %w", err))
				}
				options.DD = append(options.DD, dd)
			}
			if _, err := codepage.Parse(options.CodePage); err != nil {
				return usageError(command, fmt.Errorf("--codepage: %w", err))
			}
			return p.idcams(args[0], dir, options)
		},
	}
	flags := command.Flags()
	flags.StringVar(&dir, "dir", "", "the stored system's folder, `DIR`, which is made if need be; without it nothing is kept")
	flags.StringArrayVar(&dds, "dd", nil, "give a file a DD name or a data set name, as `NAME=PATH`[,lines|,fixed|,fixed=LENGTH|,rdw|,bdw]")
	flags.StringArrayVar(&options.Skip, "skip", nil, "leave out a job's `STEP`, and let other steps delete what it might save or bring back")
	flags.StringVar(&options.CodePage, "codepage", "", "how keys are typed and records printed: `NAME` is ascii, ibm037 or ibm1047 (default the system's)")
	return command
}

func (p *program) idcams(file, dir string, options idcams.Options) error {
	source, err := p.readCommands(file)
	if err != nil {
		return err
	}
	options.Name, options.Listing = file, p.Stdout
	if file == "-" {
		options.Name = "standard input"
	}
	sys, err := system.New(system.Config{}, p.dataOptions(dir, false))
	if err != nil {
		return err
	}
	code, err := idcams.Run(durable{sys}, source, options)
	if closing := sys.Close(); closing != nil {
		code, err = idcams.Severe, closing
	}
	if err != nil {
		p.complain(err)
	}
	if dir == "" {
		p.notef("nothing was kept, since there is no --dir")
	}
	if code != idcams.Done {
		return exitError(code)
	}
	return nil
}

func (p *program) readCommands(file string) ([]byte, error) {
	if file != "-" {
		return text.ReadBytes(file)
	}
	source, err := io.ReadAll(io.LimitReader(p.Stdin, text.MaxFileSize+1))
	if len(source) > text.MaxFileSize {
		err = fmt.Errorf("standard input is over the limit of %d MB", text.MaxFileSize>>20)
	}
	return source, err
}

// durable makes each command durable before the listing says that it is done.
type durable struct{ *system.System }

func (s durable) Do(program ecb.Program) error { return cmp.Or(s.System.Do(program), s.Sync()) }
