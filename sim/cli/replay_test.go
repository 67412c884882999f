package cli_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/internal/testenv"
	"github.com/tpfsim/tpfsim/sim/cli"
)

// Each file was saved by the first release to write its format, and is never rewritten.
// Its replay must give the very finding that was saved, so draws must come out the same too.
func TestSavedFailuresOfEveryFormatReplay(t *testing.T) {
	replayAll(t, "testdata/failures/format*/*.json")
}

func TestSavedFailuresWithSourcesReplay(t *testing.T) {
	testenv.NeedCompiler(t)
	replayAll(t, "testdata/failures/sources/*.json")
}

// Its steps, and those of its program, have spellings that a scenario may no longer use.
func TestSavedFailuresWithRetiredSpellingsReplay(t *testing.T) {
	replayAll(t, "testdata/failures/spellings/*.json")
}

func replayAll(t *testing.T, pattern string) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		var saved struct{ Finding string }
		data, err := os.ReadFile(path)
		if err == nil {
			err = json.Unmarshal(data, &saved)
		}
		if err != nil {
			t.Fatal(err)
		}
		// The finding may name the file, which is now looked for beside the failure.
		var out strings.Builder
		status := cli.App{Stdout: &out, Stderr: &out}.Run(t.Context(), []string{"replay", path})
		if got := strings.ReplaceAll(out.String(), filepath.Dir(path)+string(filepath.Separator), ""); status != 1 || !strings.Contains(got, "\n"+saved.Finding+"\n") {
			t.Errorf("%s: status %d, and not %q, in\n%s", path, status, saved.Finding, got)
		}
	}
}

func TestAFailureNamesTheFilesThatItCannotHold(t *testing.T) {
	testenv.NeedCompiler(t)
	t.Chdir(t.TempDir())
	for name, contents := range map[string]string{
		"a.tpf":  "program = [{ name = \"FAIL\", source = [\"a.c\"] }]\n---\ntogether\nA: entrc FAIL\nend\n",
		"a.c":    "#include \"long.h\"\nvoid FAIL(void) { *(volatile int *)0 = 1; }\n",
		"long.h": strings.Repeat("\n", 5<<20),
	} {
		if err := os.WriteFile(name, []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var out strings.Builder
	status := cli.App{Stdout: &out, Stderr: &out}.Run(t.Context(), []string{"explore", "a.tpf", "--out", "a.json"})
	if status != 1 || !strings.Contains(out.String(), "That also needs long.h: ") {
		t.Errorf("status %d, after\n%s", status, &out)
	}
}
