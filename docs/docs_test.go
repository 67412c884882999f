// Package docs_test keeps the manual true to the code.
package docs_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/internal/testenv"
	"github.com/tpfsim/tpfsim/sim/cli"
)

// files gives the text of the repository's files whose names end in one of some ways.
func files(t *testing.T, endings ...string) map[string]string {
	t.Helper()
	found := map[string]string{}
	if err := filepath.WalkDir("..", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && strings.HasPrefix(entry.Name(), ".") && path != ".." {
			return fs.SkipDir
		}
		for _, ending := range endings {
			if err == nil && strings.HasSuffix(path, ending) {
				var data []byte
				data, err = os.ReadFile(path)
				found[filepath.ToSlash(path)] = string(data)
			}
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return found
}

var (
	ruleID   = regexp.MustCompile(`\b(?:ECB|DASD|TX|KP|DF|VS)-\d+\b`)
	ruleItem = regexp.MustCompile(`(?m)^- \*\*([A-Z]+-\d+)\*\* (\*[\w ]+\.\*)?`)
)

// Every rule is marked, each that tpfsim claims has a test that cites it, and
// nothing cites a rule that the pages lack.
func TestEveryClaimedRuleHasATest(t *testing.T) {
	cited := map[string]bool{}
	for _, text := range files(t, "_test.go", ".tpf", ".txtar") {
		for _, id := range ruleID.FindAllString(text, -1) {
			cited[id] = true
		}
	}
	marks := map[string]string{}
	for path, text := range files(t, ".md") {
		for _, rule := range ruleItem.FindAllStringSubmatch(text, -1) {
			id, mark := rule[1], strings.Trim(rule[2], "*.")
			switch {
			case marks[id] != "":
				t.Errorf("%s: %s is stated twice", path, id)
			case mark != "Documented" && mark != "Assumed" && mark != "Not modelled":
				t.Errorf("%s: %s is not marked as documented, assumed or not modelled", path, id)
			case mark != "Not modelled" && !cited[id]:
				t.Errorf("%s: no test cites %s", path, id)
			}
			marks[id] = mark
		}
	}
	for path, text := range files(t, ".go", ".tpf", ".md") {
		for _, id := range ruleID.FindAllString(text, -1) {
			if _, stated := marks[id]; !stated {
				t.Errorf("%s cites %s, which no page states", path, id)
			}
		}
	}
}

var (
	link        = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
	punctuation = regexp.MustCompile(`[^\w -]`)
)

func TestLinksLeadToFilesAndHeadings(t *testing.T) {
	pages := files(t, ".md")
	for path, text := range pages {
		for _, target := range link.FindAllStringSubmatch(text, -1) {
			file, anchor := path, target[2]
			if target[1] != "" {
				file = filepath.ToSlash(filepath.Join(filepath.Dir(path), target[1]))
			}
			if _, err := os.Stat(file); err != nil {
				t.Errorf("%s links to %s: %v", path, target[1], err)
			} else if anchor != "" && !hasAnchor(pages[file], anchor) {
				t.Errorf("%s links to #%s, but %s has no such heading", path, anchor, file)
			}
		}
	}
}

// hasAnchor reports whether a page has a heading to which GitHub gives that anchor.
func hasAnchor(page, anchor string) bool {
	return slices.ContainsFunc(heading.FindAllStringSubmatch(page, -1), func(h []string) bool {
		words := punctuation.ReplaceAllString(strings.ToLower(h[1]), "")
		return strings.ReplaceAll(words, " ", "-") == anchor
	})
}

// The program in the page on Go is package sim's example, which is tested there.
func TestThePageOnGoShowsTheTestedExample(t *testing.T) {
	all := files(t, "go.md", "example_test.go")
	_, program, _ := strings.Cut(all["../docs/guide/go.md"], "```go\npackage main\n")
	program, _, _ = strings.Cut(program, "```")
	_, example, _ := strings.Cut(all["../sim/example_test.go"], "package sim_test\n")
	code := func(source string) string {
		return strings.Join(strings.Fields(regexp.MustCompile(`//.*`).ReplaceAllString(source, "")), " ")
	}
	if want := strings.Replace(code(example), "func Example()", "func main()", 1); want == "" || code(program) != want {
		t.Errorf("the page has\n%s\nbut the example is\n%s", program, example)
	}
}

var (
	fence = regexp.MustCompile("(?ms)^```(tpf|toml)\n(.*?)^```")
	// A block of C that starts with the name of a file is there for the page's examples to use.
	namedSource = regexp.MustCompile("(?ms)^```c\n/\\* (\\w+\\.c) \\*/\n(.*?)^```")
)

// Each scenario in the manual passes, each workload runs, and each configuration starts.
func TestExamplesInTheManualRun(t *testing.T) {
	for path, text := range files(t, ".md") {
		for _, block := range fence.FindAllStringSubmatch(text, -1) {
			t.Run(filepath.Base(path), func(t *testing.T) { runExample(t, text, block[1], block[2]) })
		}
	}
}

func runExample(t *testing.T, page, kind, source string) {
	dir := t.TempDir()
	write := func(name, text string) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		return path
	}
	if strings.Contains(source, "source = [") {
		testenv.Tool(t, "s390x-linux-gnu-gcc")
		for _, file := range namedSource.FindAllStringSubmatch(page, -1) {
			write(file[1], file[2])
		}
	}
	var args []string
	switch {
	case strings.Contains(source, "[workload]"):
		args = []string{"run", write("example", source), "--messages", "200"}
	case kind == "toml":
		args = []string{"test", write("example", source+"---\nsys: audit\nsys: advance 1m\n")} // so that its faults fire
	default:
		args = []string{"test", write("example", source)}
	}
	var out strings.Builder
	if status := (cli.App{Stdout: &out, Stderr: &out}).Run(t.Context(), args); status != 0 {
		t.Errorf("exit status %d for\n%s\n%s", status, source, &out)
	}
}
