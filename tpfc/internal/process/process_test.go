package process_test

import (
	"testing"

	"github.com/tpfsim/tpfsim/internal/testenv"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/simtest"
	"github.com/tpfsim/tpfsim/tpfc"
)

// testdata/process.c says what each program shows. Each runs twice, since processes are reused.
func TestPrograms(t *testing.T) {
	testenv.NeedCompiler(t)
	want := map[string]string{
		"HEAP": "refused 1, moved 1",
		"EXIT": "run 1: second late first",
		"ARGS": "-1 1.5 2 2.5 3 3.5 4 4.5 -5 5.5 6 6.5",
	}
	var sources []tpfc.Program
	for _, name := range []string{"HEAP", "EXIT", "ARGS"} {
		sources = append(sources, tpfc.Program{Name: name, Source: []string{"testdata/process.c"}})
	}
	programs, err := new(tpfc.Loader).Load(tpfc.Target{Config: tpfc.Config{Flags: []string{"-fno-builtin"}}}, sources...)
	if err != nil {
		t.Fatal(err)
	}
	system := simtest.New(t, sim.Config{Programs: programs, ECBStorage: 1 << 16})
	for _, p := range append(sources, sources...) {
		if got := system.Send(p.Name, ""); got != want[p.Name] {
			t.Errorf("%s: got %q, want %q", p.Name, got, want[p.Name])
		}
	}
}
