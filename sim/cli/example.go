package cli

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/examples"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/config"
)

// Each sample opens with a comment that says what it shows.
//
//go:embed samples
var samples embed.FS

// application is the example that is a folder of files.
const application = "seats"

// An example is a file to start one's own from.
type example struct{ name, file, summary, source string }

func (p *program) examples() (all []example) {
	for _, w := range p.named().All() {
		source := fmt.Sprintf("# %s: %s.\n# Its programs and checks are in Go, and come from `base` below.\n%s", w.Name, w.Summary, config.Of(w).TOML(""))
		all = append(all, example{w.Name, w.Name + ".toml", w.Summary, source})
	}
	for _, pattern := range []string{"samples/*.toml", "samples/*.tpf"} {
		files, _ := fs.Glob(samples, pattern) // the patterns are valid, and the files built in
		for _, file := range files {
			source, _ := samples.ReadFile(file)
			summary, _, _ := strings.Cut(strings.TrimPrefix(string(source), "# "), "\n")
			name := strings.TrimSuffix(path.Base(file), path.Ext(file))
			all = append(all, example{name, path.Base(file), strings.ToLower(summary[:1]) + strings.TrimSuffix(summary[1:], "."), string(source)})
		}
	}
	return all
}

func (p *program) exampleCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "example [NAME]",
		Short: "List or give the sample workloads, scenarios and C application, to start one's own from",
		Args:  arguments(0, 1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return p.exampleNames(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return p.listExamples()
			}
			for _, e := range p.examples() {
				if strings.EqualFold(args[0], e.name) || strings.EqualFold(args[0], e.file) {
					_, err := fmt.Fprint(p.Stdout, e.source)
					return err
				}
			}
			if strings.EqualFold(args[0], application) {
				return p.writeApplication()
			}
			return fmt.Errorf("no example is named %s%s", args[0], text.DidYouMean(args[0], p.exampleNames()))
		},
	}
}

func (p *program) exampleNames() (names []string) {
	for _, e := range p.examples() {
		names = append(names, e.name)
	}
	return append(names, application)
}

// writeApplication copies the application into a new folder of its name.
func (p *program) writeApplication() error {
	if err := os.Mkdir(application, 0o777); errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists here, and the example would be written there; move it, or go to another folder", application)
	} else if err != nil {
		return text.FileError(application, err)
	}
	if err := os.CopyFS(".", examples.Files); err != nil {
		return err
	}
	_, err := fmt.Fprintf(p.Stdout, "Wrote the folder %s. With GCC for s390x installed, try:\n  cd %[1]s\n"+
		"  %s test -v sell.tpf\n  %[2]s test swap.tpf     # finds a race\n  %[2]s run load.toml\n", application, p.Name)
	return err
}

func (p *program) listExamples() error {
	table := tabwriter.NewWriter(p.Stdout, 0, 0, 2, ' ', 0)
	for _, e := range p.examples() {
		kind := "workload"
		if path.Ext(e.file) == ".tpf" {
			kind = "scenario"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", e.name, kind, e.summary)
	}
	fmt.Fprintf(table, "\nSave one and run it:\n  %[1]s example lookup > lookup.toml && %[1]s run lookup.toml\n"+
		"  %[1]s example scopes > scopes.tpf && %[1]s test -v scopes.tpf\n"+
		// Scripts save each line of the table as a file, so the folder stands apart.
		"\nFor a folder with an application in C, its tests and its workload:\n"+
		"  %[1]s example %[2]s && %[1]s test -v %[2]s/sell.tpf\n", p.Name, application)
	return table.Flush()
}
