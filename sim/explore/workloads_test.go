package explore_test

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

func crashing(runs int) explore.Options {
	return explore.Options{Runs: runs, Crash: true, Rules: explore.Rules{Audit: true}}
}

// Each runs as it comes, and on two I-streams with so few records that messages meet.
func TestWorkloadsSurviveCrashes(t *testing.T) {
	runs := 60
	if os.Getenv("TPFSIM_LONG") != "" {
		runs = 10_000
	}
	for _, builtin := range workload.Builtins() {
		w := config.Of(builtin)
		for _, settings := range [][]string{nil, {"istreams=2", "fixed[0].ordinals=2"}} {
			for _, setting := range settings {
				if err := w.Set(setting); err != nil {
					t.Fatal(err)
				}
			}
			subject, err := w.Subject(8)
			if err != nil {
				t.Fatal(err)
			}
			if result := search(t, subject, crashing(runs)); result.Failure != nil || result.Crashes < runs/2 {
				t.Errorf("%s %v, after %v: %v", w.Name, settings, result, result.Failure)
			}
		}
	}
}

func TestARestartWithoutTheLogIsCaught(t *testing.T) {
	subject, err := workload.DebitCredit().Subject(8)
	if err != nil {
		t.Fatal(err)
	}
	start := subject.System
	subject.System = func(o sim.Options) (*sim.System, error) {
		sys, err := start(o)
		system.Of(sys).Kernel.Listen(event.ListenerFunc(func(e *event.Event) {
			if e.Kind == event.IPL {
				system.Of(sys).Store.Erase(layout.LogArea.Address(0), layout.LogArea.Last())
			}
		}))
		return sys, err
	}
	if f := search(t, subject, crashing(1000)).Failure; f == nil || f.ECBs != 1 || !strings.Contains(f.Story, "did not land") {
		t.Error(f)
	}
}

// This builds tpfsim with one fault in its source at a time.
func TestFaultsInCommitAndRedoAreCaught(t *testing.T) {
	if os.Getenv("TPFSIM_LONG") == "" {
		t.Skip("it compiles the simulator; set TPFSIM_LONG=1")
	}
	for name, fault := range map[string]struct{ file, sound, faulty, finding string }{
		"unholds before writes": {"set.go", "func (t *set) apply(g *group) {\n", `func (t *set) apply(g *group) {
			t.scopes.log.holds.Commit(t.scopes.owner, &t.holds)
		`, "lost_update: "},
		"redo skips every other record": {"redo.go", "stored.Stamp >= latest[a].Stamp", "stored.Stamp >= latest[a].Stamp || a%2 == 0", "did not land"},
		"redo forgets pools":            {"redo.go", "stamp > l.pools.Stamp", "false", "pool: "},
	} {
		t.Run(name, func(t *testing.T) {
			path, err := filepath.Abs("../../commit/scope/" + fault.file)
			source, readErr := os.ReadFile(path)
			err = errors.Join(err, readErr)
			if err != nil || !strings.Contains(string(source), fault.sound) {
				t.Fatalf("%s no longer has %q (%v)", path, fault.sound, err)
			}
			mutant, overlay := filepath.Join(t.TempDir(), "mutant.go"), filepath.Join(t.TempDir(), "overlay.json")
			replace, err := json.Marshal(map[string]map[string]string{"Replace": {path: mutant}})
			if err = errors.Join(err, os.WriteFile(overlay, replace, 0o600),
				os.WriteFile(mutant, []byte(strings.Replace(string(source), fault.sound, fault.faulty, 1)), 0o600)); err != nil {
				t.Fatal(err)
			}
			output, _ := exec.Command("go", "run", "-overlay", overlay, "../../cmd/tpfsim", "explore", "debit-credit", "--crash").CombinedOutput()
			t.Logf("%s", output)
			if !strings.Contains(string(output), fault.finding) {
				t.Errorf("no %q was found", fault.finding)
			}
		})
	}
}

func BenchmarkWorkloads(b *testing.B) {
	for _, w := range workload.Builtins() {
		subject, err := w.Subject(8)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(w.Name, func(b *testing.B) {
			b.ReportAllocs()
			if result, err := explore.Search(subject, crashing(b.N)); err != nil || result.Failure != nil {
				b.Fatal(err, result)
			}
		})
	}
}
