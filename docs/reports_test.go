package docs_test

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/cli"
)

var updateReports = flag.Bool("update-reports", false, "write what the commands print into the pages on reports")

// A shownCommand is a block with one command, and what it prints.
var shownCommand = regexp.MustCompile("(?s)```console\n\\$ tpfsim ((?:\\\\\n|[^\n])*)\n(.*?)```")

// Runs are deterministic, so the pages can show exactly what a reader will see.
func TestPagesShowWhatTheCommandsPrint(t *testing.T) {
	t.Chdir("..")
	for _, path := range []string{"docs/reference/reports.md", "docs/guide/experiments.md"} {
		page, err := os.ReadFile(path)
		if err != nil || !shownCommand.Match(page) {
			t.Fatalf("%s shows no command: %v", path, err)
		}
		updated := shownCommand.ReplaceAllStringFunc(string(page), func(block string) string {
			parts := shownCommand.FindStringSubmatch(block)
			got := printedBy(t, parts[1])
			if got != parts[2] && !*updateReports {
				t.Errorf("%s: tpfsim %s now prints:\n%s\nRun go test ./docs -update-reports, and read the page again.", path, parts[1], got)
			}
			return "```console\n$ tpfsim " + parts[1] + "\n" + got + "```"
		})
		if *updateReports {
			if err := os.WriteFile(path, []byte(updated), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func printedBy(t *testing.T, command string) string {
	args := strings.Fields(strings.NewReplacer("'", "", "\\\n", "").Replace(command))
	if i := slices.Index(args, "--html"); i >= 0 {
		args[i+1] = filepath.Join(t.TempDir(), args[i+1])
	}
	var output strings.Builder
	if status := (cli.App{Stdout: &output, Stderr: &output}).Run(t.Context(), args); status != 0 {
		t.Errorf("tpfsim %s: exit status %d", command, status)
	}
	return output.String()
}
