package cli_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/cli"
)

// succeed runs a command that must exit with 0, and gives its output.
func succeed(t *testing.T, args ...string) string {
	t.Helper()
	var out, complaints bytes.Buffer
	if status := (cli.App{Stdout: &out, Stderr: &complaints}).Run(t.Context(), args); status != 0 {
		t.Fatalf("tpfsim %s: exit status %d\n%s%s", strings.Join(args, " "), status, &out, &complaints)
	}
	return out.String()
}

// Whatever `example` lists can be saved, and then runs.
func TestEveryExampleRuns(t *testing.T) {
	list, _, _ := strings.Cut(succeed(t, "example"), "\n\n")
	for line := range strings.Lines(list) {
		name, kind := strings.Fields(line)[0], strings.Fields(line)[1]
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), name)
			if err := os.WriteFile(path, []byte(succeed(t, "example", name)), 0o644); err != nil {
				t.Fatal(err)
			}
			if kind == "scenario" {
				succeed(t, "test", path)
			} else {
				succeed(t, "run", path, "--messages", "500")
			}
		})
	}
}
