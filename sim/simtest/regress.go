package simtest

import (
	"errors"
	"io/fs"
	"os"
	"testing"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/regress"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// A Baseline is a record of what a workload's messages did.
type Baseline struct {
	File string
	// Ignore lists what to leave out, as --ignore does. If it is nil, the file says.
	Ignore []string
	// SameIO fails the test if a message's count of finds or files has changed.
	SameIO bool
}

// Regress sends a workload's messages one at a time to a new system, and fails the
// test unless each does what a baseline says, as `tpfsim regress` does. With
// TPFSIM_UPDATE=1 in the environment, it records the baseline.
func Regress(t testing.TB, w *workload.Workload, b Baseline) {
	t.Helper()
	run := regress.Compare
	if os.Getenv("TPFSIM_UPDATE") == "1" {
		run = regress.Update
		if err := output.Check(b.File, output.Baseline); err != nil {
			t.Fatal(err)
		}
	} else if _, err := os.Stat(b.File); errors.Is(err, fs.ErrNotExist) {
		t.Fatalf("there is no baseline %q; run the test with TPFSIM_UPDATE=1 to record it", b.File)
	}
	result, err := run(t.Context(), config.Of(w), regress.Options{Baseline: b.File, Ignore: b.Ignore, SameIO: b.SameIO})
	skipWithoutCompiler(t, err)
	if err != nil {
		t.Fatal(err)
	}
	for _, note := range result.Notes() {
		t.Log(note)
	}
	for _, failure := range result.Failures {
		t.Error(failure)
	}
	if result.Differing > 0 {
		t.Errorf("%s; if that is as intended, record it with TPFSIM_UPDATE=1", result.Summary())
	}
}
