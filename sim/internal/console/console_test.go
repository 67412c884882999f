package console

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text/texttest"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
)

func openSample(t testing.TB, dir string) (*Console, *strings.Builder) {
	t.Helper()
	out := new(strings.Builder)
	c, err := Open(Options{Dir: dir, Command: "tpfsim", Out: out})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.system.Close() })
	return c, out
}

func typeLines(t testing.TB, c *Console, lines string) {
	t.Helper()
	if err := c.Run(t.Context(), strings.NewReader(lines)); err != nil {
		t.Fatal(err)
	}
}

// savedSteps saves a console's record, checks that it passes, and gives its steps.
func savedSteps(t *testing.T, c *Console) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "saved.tpf")
	typeLines(t, c, "save "+path)
	file, err := scenario.ReadFile(path, nil)
	if err != nil {
		t.Fatal(err)
	}
	if report, err := file.Run(scenario.Options{}); err != nil || len(report.Failures) > 0 {
		t.Fatalf("the saved scenario fails: %v %v", err, report.Failures)
	}
	var steps []string
	for _, line := range file.Lines[slices.Index(file.Lines, "---")+1:] {
		steps = append(steps, strings.Join(strings.Fields(line), " "))
	}
	return strings.Join(steps, "\n")
}

func TestSave(t *testing.T) {
	c, _ := openSample(t, "")
	typeLines(t, c, `// a comment
A: fiwhc D1 #ACCT 0
B: fiwhc D1 #ACCT 0
B: waiting
A: fiwch D1
ZCYCL NROM
ZCYCL UTIL
A: unfrc D1
B: get D1 0 2 // its ID
A: fiwhc D2 #ACCT 0
ipl
A: resumes
A: relcc D1
zdrec lacct.0
`)
	const want = `// a comment
A: fiwhc D1 #ACCT 0
B: fiwhc D1 #ACCT 0 => waits
B: waiting
sys: ZCYCL UTIL => error
A: unfrc D1
B: resumes
B: get D1 0 2 => C'AC' // its ID
A: fiwhc D2 #ACCT 0 => waits
sys: ipl
A: resumes => error ipl
A: relcc D1 => dump level_empty
sys: zdrec lacct.0 => contains "00000000 41430000 00000000 00000000 00000000 AC.............."
`
	if got := savedSteps(t, c); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// A scenario starts on a new system, so what is saved from a stored one with
// data in it has the outcomes of a new one, and says so.
func TestSave_FromAStoredSystem(t *testing.T) {
	dir := t.TempDir()
	first, _ := openSample(t, dir)
	typeLines(t, first, "A: global _sold update F'7'")
	if err := first.Close(); err != nil {
		t.Fatal(err)
	}
	second, out := openSample(t, dir)
	typeLines(t, second, "A: glob _sold")
	if got := savedSteps(t, second); got != "A: glob _sold => F'0'\n" || !strings.HasPrefix(out.String(), "F'7'\n") || !strings.Contains(out.String(), "differs on 1 line") {
		t.Errorf("it saved %q, and said\n%s", got, out)
	}
}

func TestSave_KeepsAFileThatExists(t *testing.T) {
	path := filepath.Join(t.TempDir(), "mine.tpf")
	if err := os.WriteFile(path, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	c, _ := openSample(t, "")
	for _, try := range []struct {
		line string
		kept bool
	}{{"ZDSYS\nsave " + path, true}, {"save! " + path, false}} {
		typeLines(t, c, try.line)
		if contents, err := os.ReadFile(path); err != nil || (string(contents) == "mine") != try.kept {
			t.Errorf("after %q the file has %q, %v", try.line, contents, err)
		}
	}
}

func TestMistypedLines(t *testing.T) {
	c, out := openSample(t, "")
	typeLines(t, c, "A: fiwhc D1 #ACCT 0")
	var events event.Digest
	c.system.Kernel.Listen(&events)
	for line, want := range map[string]string{
		"ZCYCL":                  "usage: ZCYCL 1052|UTIL|CRAS|MESW|NORM",
		"zrilp":                  "usage: ZRIPL",
		"ZRIPL NOW":              "usage: ZRIPL",
		"sys: ZAFIL 00010000 10": "usage: ZAFIL fileaddr rsa newdata",
		"A: unfrc":               "usage: unfrc L",
		"A: unfrk D1":            "usage: unfrc L",
		"unfrc D1":               "A: unfrc L",
		"A: glob _slod":          "did you mean _sold?",
		"hodls":                  "usage: holds",
		"holds all":              "usage: holds",
		"trace":                  "usage: trace on|off",
		"save":                   "usage: save FILE",
		"quit now":               "usage: quit",
		"help zcyle":             "did you mean ZCYCL?",
		"together":               "only from a file",
		"B: resumes":             "no call that was left waiting",
		"A: put D1 16 C’x’":      "curly quote",
		"A: put D1 16 C'\x00'":   "not text",
	} {
		out.Reset()
		typeLines(t, c, line)
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s: got %q, want %q in it", line, out, want)
		}
	}
	if events != 0 || c.record.steps != 1 || c.done {
		t.Errorf("a mistyped line had an effect; %d steps are recorded", c.record.steps)
	}
}

func TestRun_InputAsPeopleSaveIt(t *testing.T) {
	const clean = "A: glob _sold\nZDSYS\nquit\nZRIPL\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	for name, input := range map[string]string{
		"clean": clean, "a byte-order mark": "\uFEFF" + clean, "UTF-16": utf16, "no last newline": "A: glob _sold\nZDSYS",
		"CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"),
		"tabs": strings.ReplaceAll(clean, " ", "\t"), "capitals": strings.ToUpper(clean), "small letters": strings.ToLower(clean),
	} {
		c, out := openSample(t, "")
		typeLines(t, c, input)
		if out.String() != "F'0'\nDSYS0000I 00.00.00 THE SYSTEM IS IN NORM STATE\n" {
			t.Errorf("%s: got %q", name, out)
		}
	}
}

func TestRun_TheFirstAccentMayComeLate(t *testing.T) {
	for name, input := range texttest.Encodings(strings.Repeat("\n", 20_000) + "A: café\n") {
		c, out := openSample(t, "")
		_ = c.Run(t.Context(), strings.NewReader(input)) // there is no such step
		if !strings.Contains(out.String(), "café") {
			t.Errorf("%s: got %q", name, out)
		}
	}
}

// What the greeting suggests works as it says.
func TestFirstSteps(t *testing.T) {
	c, out := openSample(t, "")
	_, steps, _ := strings.Cut(firstSteps, "try:\n")
	typeLines(t, c, steps)
	if !strings.Contains(out.String(), "waits for #ACCT 0, held by A") || !strings.HasSuffix(out.String(), "B: resumes => ok\n") {
		t.Errorf("got\n%s", out)
	}
}

func TestComplete(t *testing.T) {
	c, _ := openSample(t, "")
	typeLines(t, c, "Ann: tx_begin")
	for line, want := range map[string]string{
		"zcy":              "ZCYCL ",
		"an":               "Ann: ",
		"sys: pe":          "peek ",
		"B: tpf_fi":        "tpf_filkw ",
		"B: fiwhc D1 #":    "#ACCT ",
		"B: tpf_filkw _":   "_counts ,_sold ",
		"B: tpf_filkw no":  "no_restore ",
		"ZCYCL m":          "MESW ",
		"ZDREC la":         "LACCT.",
		"ZECBL E a":        "Ann ",
		"ZGLBL GL INIT so": "SOURCE-",
		"help tx_c":        "tx_commit ",
		"é é":              "",
	} {
		head, completions, tail := c.complete(line+" rest", len([]rune(line)))
		if got := strings.Join(completions, ","); got != want || !strings.HasPrefix(line, head) || tail != " rest" {
			t.Errorf("%s: got %q between %q and %q, want %q", line, got, head, tail, want)
		}
	}
}

// Whatever is typed, the console goes on, and its record passes as it stands.
func FuzzConsole(f *testing.F) {
	f.Add("A: fiwhc D1 #ACCT 0\nB: fiwhc D1 #ACCT 0\nholds\nB: resumes\nZECBL E A\nB: resumes\nB: waiting\ndumps 1")
	f.Add("A: getfc D1 HI block -> $a\nA: put D1 0 $a\npeek $a 0 4 => F'1'\ntrace on\nZSTAT 1\nadvance 2s\nZRIPL")
	f.Add("A: tpf_glmod 1\nA: store _sold 5\nA: tpf_filkw restore field _sold\nglobals\nhelp\nhelp steps\nhelp commands\nconfig")
	f.Add("ZGLBL GL DEF x KEY\nZGLBL GL INIT x SO-ZERO SI-8\nA: tpf_glOpen x glrdwr -> $d\nA: gl_put $d C'\"//'\nZGLBL GL DIS x\nA: gl_get x")
	f.Add("A: tpf_decb_create x y -> $n\nA: let $n\nA: corhc x\nB: corhc x\nholds\n# note\n---")
	f.Fuzz(func(t *testing.T, lines string) {
		if strings.Contains(strings.ToLower(lines), "save") || strings.HasPrefix(lines, "\xff") || strings.HasPrefix(lines, "\xfe") {
			t.Skip("it could write a file")
		}
		c, out := openSample(t, "")
		if err := c.Run(t.Context(), strings.NewReader(lines)); err != nil && !errors.Is(err, ErrUnmet) {
			t.Fatal(err)
		}
		if c.record.steps == 0 {
			return
		}
		if repaired, err := c.repair("fuzz.tpf", c.record.lines()); repaired > 0 || err != nil {
			t.Fatalf("%d lines fail, %v\n%s\n%s", repaired, err, joinLines(c.record.lines()), out)
		}
	})
}

// A fault that the configuration plans, and that has not fired, is the failure of no step.
func TestSave_NamesAFaultThatHasNotFired(t *testing.T) {
	dir := t.TempDir()
	for name, source := range map[string]string{
		"fault.toml":    strings.Repeat("#\n", 30) + "[[fault]]\nat = \"1h\"\nkind = \"ipl\"\n",
		"includes.toml": `include = ["fault.toml"]`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(source), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{"fault.toml", "includes.toml"} {
		loaded, err := config.Load(filepath.Join(dir, name), config.Options{Use: config.ForSteps})
		if err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		c, err := Open(Options{Config: loaded, Out: &out})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = c.Close() })
		typeLines(t, c, "A: cpu 1us\nsave "+filepath.Join(dir, "saved"))
		if said := out.String(); !strings.Contains(said, "nothing was saved") || !strings.Contains(said, ":32: [[fault]]\n  it never fired") {
			t.Errorf("%s: %s", name, said)
		}
	}
}
