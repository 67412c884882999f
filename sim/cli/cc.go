package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/tpfc"
)

func (p *program) ccCommand() *cobra.Command {
	var build buildFlags
	var out, headers string
	command := &cobra.Command{
		Use:   "cc FILE... -o NAME.so",
		Short: "Build C or C++ into a shared object",
		Long: "Build C and C++ files, or what a maketpf makefile (.mak) names, into one s390x shared object.\n" +
			"That can be a program's source on any machine, with no compiler. It is built for one code page.\n" +
			"Where its sources are at hand, it is refused once they or their headers have changed.\n" +
			"A makefile is read by GNU make, so it can run any command.",
		Example: fmt.Sprintf("  %[1]s cc credit.c -o cred.so --config bank.toml\n  %[1]s cc cred.mak\n  %[1]s cc --headers include", p.Name),
		Args:    arguments(0, math.MaxInt),
		RunE: func(command *cobra.Command, files []string) error {
			if len(files) == 0 && (headers == "" || out != "") {
				return usageError(command, errors.New("there is nothing to build"))
			}
			if len(files) > 1 && slices.ContainsFunc(files, isMakefile) {
				return usageError(command, errors.New("a makefile is built alone"))
			}
			w, err := build.load(p)
			if err != nil {
				return err
			}
			target, err := w.CTarget()
			if err != nil {
				return err
			}
			if headers != "" {
				if err := target.WriteHeaders(headers); err != nil || len(files) == 0 {
					return err
				}
			}
			return p.cc(target, files, out, build.config)
		},
	}
	build.addTo(command, p.loader)
	command.Flags().StringVarP(&out, "output", "o", "", "write the object to `FILE` (default the first source's name, or the makefile's APP, with .so)")
	command.Flags().StringVar(&headers, "headers", "", "write tpfsim's headers into the folder `DIR`, for an editor")
	return command
}

func isMakefile(path string) bool { return strings.EqualFold(filepath.Ext(path), ".mak") }

func (p *program) cc(target tpfc.Target, files []string, out, config string) (err error) {
	if out != "" && filepath.Ext(out) != ".so" {
		return fmt.Errorf("-o %s: the name of a shared object must end in .so", out)
	}
	target.Folder = filepath.Dir(out)
	var content []byte
	name := baseName(files[0])
	if isMakefile(files[0]) {
		name, content, err = tpfc.Internal(p.loader).BuildMakefile(target, files[0])
	} else {
		content, err = tpfc.Internal(p.loader).Build(target, files...)
	}
	if err != nil {
		return err
	}
	path := cmp.Or(out, name+".so")
	if err := output.Check(path, output.Object, append(files, config)...); err != nil {
		return err
	}
	if err := output.WriteBytes(path, content); err != nil {
		return err
	}
	if out == "" {
		fmt.Fprintf(p.Stdout, "built %s\n", path)
	}
	return nil
}
