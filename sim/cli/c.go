package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/tpfc"
)

// buildFlags are the flags that `exec` and `cc` share.
type buildFlags struct {
	config                    string
	assignments               []string
	include, define, warnings []string
	optimize, standard        string
}

func (f *buildFlags) addTo(command *cobra.Command, loader *tpfc.Loader) {
	flags := command.Flags()
	flags.StringVar(&f.config, "config", "", "take the system's configuration from `FILE`: "+configKinds)
	flags.StringArrayVar(&f.assignments, "set", nil, "change a setting, as `KEY=VALUE`, such as codepage=ibm1047")
	flags.StringArrayVarP(&f.include, "include", "I", nil, "search the folder `DIR` for headers")
	flags.StringArrayVarP(&f.define, "define", "D", nil, "define a macro, as `NAME[=VALUE]`")
	flags.StringVarP(&f.optimize, "optimize", "O", "", "optimize at `LEVEL`: 0, 1, 2, 3, s or g (default 2)")
	flags.StringArrayVarP(&f.warnings, "warn", "W", nil, "turn on one of GCC's warnings, by its `NAME`, as in -Wall")
	flags.StringVar(&f.standard, "std", "", "follow the language `STANDARD`, such as c90 or c++11 (default gnu11 and gnu++17)")
	flags.StringVar(&loader.Compiler, "cc", "", "use the compiler at `PATH` (default $TPFSIM_CC, or the GCC for s390x that is installed)")
}

// load returns the configuration that the flags ask for.
func (f *buildFlags) load(p *program) (*config.Config, error) {
	w, err := config.Load(f.config, p.configOptions(config.ForSteps, f.assignments...))
	if err != nil {
		return nil, err
	}
	var folders []tpfc.Path
	for _, folder := range f.include {
		folders = append(folders, tpfc.Path(folder))
	}
	w.C.Include = append(folders, w.C.Include...)
	w.C.Define = append(w.C.Define, f.define...)
	for _, name := range f.warnings {
		w.C.Flags = append(w.C.Flags, "-W"+name)
	}
	if f.optimize != "" {
		w.C.Flags = append(w.C.Flags, "-O"+f.optimize)
	}
	if f.standard != "" {
		w.C.Flags = append(w.C.Flags, "-std="+f.standard)
	}
	return w, nil
}

// countFlags ask for reports of which C instructions were run.
type countFlags struct {
	profile, coverage string
}

func (f *countFlags) addProfileTo(command *cobra.Command) {
	command.Flags().StringVar(&f.profile, "profile", "", "write the C instructions that were run to `FILE`, by function and line, for pprof")
}

func (f *countFlags) addCoverageTo(command *cobra.Command) {
	command.Flags().StringVar(&f.coverage, "coverage", "", "write which lines of C were run to `FILE`, as LCOV; builds with -O0 unless told otherwise")
}

// start has the loader count, and calls [checkOutputs] with the reports added. It must
// come before any program is loaded.
func (f *countFlags) start(loader *tpfc.Loader, inputs []string, files ...outputFile) error {
	loader.Profile, loader.Coverage = f.profile != "", f.coverage != ""
	return checkOutputs(inputs, append(files, outputFile{f.profile, output.Profile}, outputFile{f.coverage, output.Coverage})...)
}

// write writes the reports that were asked for.
func (f *countFlags) write(loader *tpfc.Loader) error {
	return cmp.Or(output.Write(f.profile, loader.WriteProfile), output.Write(f.coverage, loader.WriteCoverage))
}
