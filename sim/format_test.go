package sim_test

import (
	"os"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/cli"
)

// Every system that an earlier tpfsim stored opens whole, with and without the
// configuration that made it. Their files are never made again.
func TestStoredFormatsOpenWhole(t *testing.T) {
	const config = "testdata/format1/make.toml"
	for _, c := range []struct{ system, steps, config string }{
		{"format1/system", "format1/verify.txt", config},
		{"format1-killed/system", "format1-killed/verify.txt", "testdata/format1-killed/make.toml"},
		{"format2/system", "format1/verify.txt", config},
		{"format3/system", "format1/verify.txt", config},
	} {
		steps, err := os.ReadFile("testdata/" + c.steps)
		if err != nil {
			t.Fatal(err)
		}
		for _, command := range [][]string{{"check"}, {"console", "--stop-on-error"}, {"console", "--stop-on-error", c.config}} {
			dir := t.TempDir()
			if err := os.CopyFS(dir, os.DirFS("testdata/"+c.system)); err != nil {
				t.Fatal(err)
			}
			for _, command := range [][]string{command, {"check"}} {
				var out strings.Builder
				app := cli.App{Stdin: strings.NewReader(string(steps)), Stdout: &out, Stderr: &out}
				if status := app.Run(t.Context(), append(command, "--dir", dir)); status != 0 {
					t.Errorf("%s: %v: exit status %d\n%s", c.system, command, status, &out)
				}
			}
		}
	}
}
