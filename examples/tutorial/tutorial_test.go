package tutorial

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/cli"
)

func page(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("../../docs/guide/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestThePageShowsTheFilesAsTheyAre(t *testing.T) {
	names, err := filepath.Glob("*.t*") // scenarios and workloads
	if err != nil || len(names) == 0 {
		t.Fatalf("no files: %v", err)
	}
	for _, name := range names {
		if content, err := os.ReadFile(name); err != nil || !strings.Contains(page(t), "\n"+string(content)+"```") {
			t.Errorf("the page does not show %s (%v)", name, err)
		}
	}
}

// Each command prints the lines that the page shows, in order. The figures of a
// load may move with the simulator's costs, so there only the words must agree.
func TestTheCommandsPrintWhatThePageShows(t *testing.T) {
	sessions := regexp.MustCompile("(?s)```console\n\\$ tpfsim ([^\n]*)\n(.*?)```").FindAllStringSubmatch(page(t), -1)
	if len(sessions) == 0 {
		t.Fatal("the page has no commands")
	}
	figures, blanks := regexp.MustCompile(`[\d.,]+`), regexp.MustCompile(`[ ]+`)
	for _, session := range sessions {
		var output bytes.Buffer
		args := strings.Fields(session[1])
		cli.App{Stdout: &output, Stderr: &output}.Run(t.Context(), args)
		shown, rest := session[2], output.String()
		if args[0] == "run" || args[0] == "sweep" {
			shown, rest = figures.ReplaceAllString(shown, "N"), figures.ReplaceAllString(rest, "N")
		}
		rest = blanks.ReplaceAllString(rest, " ")
		for line := range strings.Lines(blanks.ReplaceAllString(shown, " ")) {
			found := line == "...\n"
			if !found {
				_, rest, found = strings.Cut(rest, line)
			}
			if !found {
				t.Fatalf("tpfsim %s does not print %q:\n%s", session[1], line, &output)
			}
		}
	}
}
