package docs_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/cli"
)

var namedFence = regexp.MustCompile("(?ms)^```(\\w+) ?(\\S*)\n(.*?)^```")

// The page on regression suites is followed from an empty folder: each named block is
// saved, each command prints what the page shows, and the CI script passes.
func TestTheRegressionSuiteOfTheManual(t *testing.T) {
	page, err := os.ReadFile("guide/regression.md")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	for _, block := range namedFence.FindAllStringSubmatch(string(page), -1) {
		switch language, name, body := block[1], block[2], block[3]; {
		case language == "console":
			for _, exchange := range strings.Split("\n"+body, "\n$ ")[1:] {
				command, want, _ := strings.Cut(exchange, "\n")
				follow(t, command, want)
			}
		case name == "ci.sh":
			for command := range strings.Lines(strings.TrimPrefix(body, "set -e\n")) {
				follow(t, command, "")
			}
		case name != "":
			if err := os.WriteFile(name, []byte(body), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
	follow(t, "cat regress.xml", "")
}

// follow runs a command, which must pass unless the page shows it failing.
func follow(t *testing.T, command, want string) {
	t.Helper()
	var out strings.Builder
	if args := strings.Fields(command); args[0] == "cat" {
		contents, err := os.ReadFile(args[1])
		if err != nil {
			t.Fatal(err)
		}
		out.Write(contents)
	} else if status := (cli.App{Stdout: &out, Stderr: &out}).Run(t.Context(), args[1:]); (status != 0) != strings.Contains(want, "FAIL") {
		t.Errorf("%s: exit status %d:\n%s", command, status, &out)
	}
	if want != "" && strings.TrimSpace(out.String()) != strings.TrimSpace(want) {
		t.Errorf("%s prints\n%s\nbut the page shows\n%s", command, &out, want)
	}
}
