package examples_test

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/internal/testenv"
	"github.com/tpfsim/tpfsim/sim/cli"
)

var (
	session = regexp.MustCompile("(?s)```console\n(.*?)```")
	listing = regexp.MustCompile("(?s)`([\\w.]+)`[^`]*:\n\n```(?:c|cpp|text)\n(.*?)```")
	figures = regexp.MustCompile(`[\d.,]+`)
	blanks  = regexp.MustCompile(` +`)
)

func guide(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("../docs/guide/c.md")
	must(t, err)
	return string(text)
}

// Each listing that follows a file's name is a piece of that file.
func TestTheGuideShowsTheFilesAsTheyAre(t *testing.T) {
	listings := listing.FindAllStringSubmatch(guide(t), -1)
	if len(listings) < 5 {
		t.Fatalf("found %d listings", len(listings))
	}
	for _, shown := range listings {
		if content, err := os.ReadFile("seats/" + shown[1]); err != nil || !strings.Contains(string(content), shown[2]) {
			t.Errorf("%s (%v) does not have\n%s", shown[1], err, shown[2])
		}
	}
}

// The guide's commands, run in an empty folder, print the lines that it shows, in order.
func TestTheGuidesCommandsPrintWhatItShows(t *testing.T) {
	testenv.NeedCompiler(t)
	sessions := session.FindAllStringSubmatch(guide(t), -1)
	t.Chdir(t.TempDir())
	for _, s := range sessions {
		for _, exchange := range strings.Split("\n"+s[1], "\n$ ")[1:] {
			command, shown, _ := strings.Cut(exchange, "\n")
			if folder, ok := strings.CutPrefix(command, "cd "); ok {
				t.Chdir(folder)
			} else {
				checkCommand(t, command, shown)
			}
		}
	}
	if status, output := run(t, "example seats"); status != 0 {
		t.Fatal(output)
	}
	if status, output := run(t, "example seats"); status != 2 || !strings.Contains(output, "already exists") {
		t.Errorf("a second copy over the first gave %d: %s", status, output)
	}
}

func run(t *testing.T, command string) (status int, output string) {
	var args []string
	for _, word := range regexp.MustCompile(`'[^']*'|\S+`).FindAllString(command, -1) {
		args = append(args, strings.Trim(word, "'"))
	}
	var out bytes.Buffer
	status = cli.App{Stdout: &out, Stderr: &out}.Run(t.Context(), args)
	return status, out.String()
}

// checkCommand lets the figures of a load differ, since they move with the compiler.
func checkCommand(t *testing.T, command, shown string) {
	t.Helper()
	_, output := run(t, strings.TrimPrefix(command, "tpfsim "))
	rest := output
	if strings.HasPrefix(command, "tpfsim run") {
		shown, rest = figures.ReplaceAllString(shown, "N"), figures.ReplaceAllString(rest, "N")
	}
	rest = blanks.ReplaceAllString(rest, " ")
	for line := range strings.SplitSeq(blanks.ReplaceAllString(shown, " "), "\n") {
		found := line == "..."
		if !found {
			_, rest, found = strings.Cut(rest, line)
		}
		if !found {
			t.Fatalf("%s does not print %q:\n%s", command, line, output)
		}
	}
}
