package page_test

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/cli"
)

// The names in testdata.
const (
	program = "<img/src=x>&amp;"
	record  = "<U>&LT;"
)

// draw runs a command with --html, and returns the page's path.
func draw(t *testing.T, status int, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "page.html")
	var output strings.Builder
	if got := (cli.App{Stdout: &output, Stderr: &output}).Run(t.Context(), append(args, "--html", path)); got != status {
		t.Fatalf("exit status %d, want %d:\n%s", got, status, &output)
	}
	return path
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestPageDoesNotGrowWithMessages(t *testing.T) {
	size := func(messages string) int {
		return len(read(t, draw(t, 0, "run", "testdata/markup.toml", "--messages", messages)))
	}
	// The charts have 80 to 160 intervals, so the size goes up and down a little.
	if few, many := size("1000"), size("100000"); many > few*5/4 || many > 50_000 {
		t.Errorf("%d bytes for 1,000 messages, and %d for 100,000", few, many)
	}
}

func TestNamesStayText(t *testing.T) {
	junit := filepath.Join(t.TempDir(), "junit.xml")
	for _, path := range []string{
		draw(t, 0, "run", "testdata/markup.toml"),
		draw(t, 0, "sweep", "testdata/markup.toml", "--vary", "mix[0].program="+program, "--seeds", "1"),
		draw(t, 0, "compare", "testdata/markup.toml", "testdata/markup.toml", "--seeds", "2"),
		draw(t, 1, "test", "testdata/markup.tpf", "--junit", junit),
		draw(t, 1, "explore", "testdata/deadlock.tpf"),
	} {
		page := strings.ToLower(read(t, path))
		if strings.Contains(page, "<img") || strings.Contains(page, "<u>") || !strings.Contains(page, "&lt;u&gt;&amp;lt;") || strings.Contains(page, "zgotmplz") {
			t.Errorf("a name is missing, or became markup:\n%s", page)
		}
	}
	var suites struct {
		Failure string `xml:"testsuite>testcase>failure"`
	}
	if err := xml.Unmarshal([]byte(read(t, junit)), &suites); err != nil || !strings.Contains(suites.Failure, "C'</pre><u>'") {
		t.Errorf("JUnit XML has %q, %v", suites.Failure, err)
	}
}

// A run may have no time, no messages or no curve to draw.
func TestEmptyChartsAreDrawn(t *testing.T) {
	for _, args := range [][]string{
		{"run", "debit-credit", "--duration", "1ns"},
		{"run", "debit-credit", "--messages", "1"},
		{"sweep", "debit-credit", "--duration", "1ns", "--vary", "rate=1"},
		{"sweep", "debit-credit", "--messages", "1", "--vary", "rate=1", "--shard", "2/2"},
	} {
		status := 0
		if slices.Contains(args, "1ns") { // in which no message arrives
			status = 1
		}
		if page := read(t, draw(t, status, args...)); strings.Contains(page, "NaN") || strings.Contains(page, "Inf") || !strings.Contains(page, "</html>") {
			t.Errorf("%s:\n%s", args, page)
		}
	}
}
