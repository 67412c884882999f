package simtest

import (
	"cmp"
	"errors"
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfc"
)

// WithC returns a configuration that also has some C or C++ programs, built for its
// code page and its globals. Warnings go to the test's log.
//
// If source must be compiled and there is no compiler, it skips the test; where
// the variable CI is true, it fails it.
func WithC(t testing.TB, c sim.Config, settings tpfc.Config, programs ...tpfc.Program) sim.Config {
	t.Helper()
	c.CodePage = cmp.Or(c.CodePage, "ascii")
	loader := tpfc.Loader{Warnings: t.Output()}
	target := tpfc.Target{Config: settings, CodePage: c.CodePage, Globals: c.Globals, OtherPrograms: slices.Collect(maps.Keys(c.Programs))}
	loaded, err := loader.Load(target, programs...)
	skipWithoutCompiler(t, err)
	if err != nil {
		t.Fatal(err)
	}
	for name, program := range c.Programs {
		if loaded[name] != nil {
			t.Fatalf("the configuration already has a program %s", name)
		}
		loaded[name] = program
	}
	c.Programs = loaded
	return c
}

func skipWithoutCompiler(t testing.TB, err error) {
	t.Helper()
	if errors.Is(err, tpfc.ErrNoCompiler) && os.Getenv("CI") != "true" {
		t.Skip(err)
	}
}
