package tpfc_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/internal/testenv"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/simtest"
	"github.com/tpfsim/tpfsim/tpfc"
)

func nestedCoverage(t *testing.T) string {
	t.Helper()
	testenv.NeedCompiler(t)
	loader := &tpfc.Loader{Coverage: true}
	loaded := must(loader.Load(tpfc.Target{}, programs("nested.cpp", "NEST")...))
	simtest.New(t, sim.Config{Programs: loaded}).Send("NEST", "")
	var written strings.Builder
	if err := loader.WriteCoverage(&written); err != nil {
		t.Fatal(err)
	}
	return written.String()
}

// This is the check that lcov 2.3 makes, for machines that have an earlier one: a line
// that was run belongs to the functions that start nearest above it, and one of
// those must have been called.
func TestCoveragePutsNoRunLineInAnUncalledFunction(t *testing.T) {
	written := nestedCoverage(t)
	starts, called, uncalled := map[string]int{}, map[int]bool{}, 0
	for record := range strings.Lines(written) {
		var n, count int
		var name string
		if _, err := fmt.Sscanf(record, "FN:%d,%s", &n, &name); err == nil {
			starts[name] = n
		} else if _, err := fmt.Sscanf(record, "FNDA:%d,%s", &count, &name); err == nil {
			called[starts[name]] = called[starts[name]] || count > 0
			uncalled += 1 - min(count, 1)
		} else if _, err := fmt.Sscanf(record, "DA:%d,%d", &n, &count); err == nil && count > 0 {
			for line := n; line > 0 && !called[line]; line-- {
				if _, isStart := called[line]; isStart {
					t.Errorf("line %d was run, and the function at %d was not called", n, line)
				}
			}
		}
	}
	if uncalled != 5 || starts["_Z5afterv"] != 25 {
		t.Errorf("five functions were not called, and the last starts at line 25:\n%s", written)
	}
}

func TestGenhtmlTakesCoverage(t *testing.T) {
	genhtml, dir := testenv.Tool(t, "genhtml"), t.TempDir()
	path := filepath.Join(dir, "nested.lcov")
	if err := os.WriteFile(path, []byte(nestedCoverage(t)), 0o600); err != nil {
		t.Fatal(err)
	}
	said, err := exec.CommandContext(t.Context(), genhtml, path, "-o", dir).CombinedOutput()
	if err != nil || !strings.Contains(string(said), "(9 of 14 functions)") {
		t.Errorf("%v:\n%s", err, said)
	}
}
