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
		"CALL": "1 1.5, then 7 7.5",
	}
	sources := []tpfc.Program{{Name: "CTOR", Source: []string{"testdata/constructed.c"}}}
	for name := range want {
		sources = append(sources, tpfc.Program{Name: name, Source: []string{"testdata/process.c"}})
	}
	programs, err := new(tpfc.Loader).Load(tpfc.Target{Config: tpfc.Config{Flags: []string{"-fno-builtin"}}}, sources...)
	if err != nil {
		t.Fatal(err)
	}
	system := simtest.New(t, sim.Config{Programs: programs, ECBStorage: 1 << 16})
	for name, reply := range want {
		for range 2 {
			if got := system.Send(name, ""); got != reply {
				t.Errorf("%s: got %q, want %q", name, got, reply)
			}
		}
	}
}
