package simtest

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
)

// Scenarios runs every *.tpf below a folder, each as a subtest named for its
// path there. Their steps may name the Go programs given.
func Scenarios(t *testing.T, folder string, programs map[string]ecb.Program) {
	t.Helper()
	runScenarios(t, folder, &config.Options{Programs: programs})
}

// ScenariosOn is [Scenarios] on an application's whole configuration: its records,
// files, fields, params and programs. A scenario's own settings add to it, as they
// do to a file that it includes.
func ScenariosOn(t *testing.T, folder string, c sim.Config) {
	t.Helper()
	programs := c.Programs
	c.Programs = nil // so that a scenario may stand in for one with steps
	runScenarios(t, folder, &config.Options{Programs: programs, Config: &c})
}

func runScenarios(t *testing.T, folder string, in *config.Options) {
	t.Helper()
	tests, err := scenario.Find(false, folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range tests.Scenarios {
		name, err := filepath.Rel(folder, path)
		if err != nil || name == "." {
			name = filepath.Base(path)
		}
		t.Run(strings.TrimSuffix(filepath.ToSlash(name), filepath.Ext(name)), func(t *testing.T) { runScenario(t, path, in) })
	}
}

func runScenario(t testing.TB, path string, in *config.Options) {
	t.Helper()
	verdict := (&scenario.Runner{Environment: in}).Scenario(path)
	skipWithoutCompiler(t, verdict.Err)
	if verdict.Failed() {
		t.Error(verdict.Problems())
	}
}
