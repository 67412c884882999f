package measure_test

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/tpfsim/tpfsim/sim/measure"
)

// The file's program must be in the report's settings, and its fault there once.
func TestTheReportOfAFileRunsAgain(t *testing.T) {
	t.Chdir(t.TempDir())
	run := func(path string, contents []byte) *measure.Report {
		t.Helper()
		if err := os.WriteFile(path, contents, 0o600); err != nil {
			t.Fatal(err)
		}
		w, err := measure.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		w.Load.Messages = 200
		r, err := measure.Run(t.Context(), w, measure.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	const file = "program = [{ name = 'IDLE', steps = 'cpu 1us' }]\nfault = [{ kind = 'ipl', at = '20ms' }]\n"
	for _, base := range []string{"", "workload.base = 'debit-credit'"} {
		first := run("load.toml", []byte(file+base))
		saved, err := json.Marshal(first)
		if err != nil {
			t.Fatal(err)
		}
		if again := run("run.json", saved); again.Digest != first.Digest {
			t.Errorf("the digest %s became %s, with the settings\n%s", first.Digest, again.Digest, first.Settings)
		}
	}
}
