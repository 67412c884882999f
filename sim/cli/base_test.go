package cli_test

import (
	"os"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/cli"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

func TestAnApplicationsWorkloadIsABaseForScenariosAndTheConsole(t *testing.T) {
	stock := func(e *ecb.ECB) error {
		record, err := e.FindHold(ecb.D1, "#ITEM", 0)
		if err == nil {
			record[16]++
			e.Filuc(ecb.D1)
		}
		return err
	}
	shop := &workload.Workload{Name: "shop", SetUp: func(s *sim.System) error { return s.Do(stock) }, Config: system.Config{
		Layout:   dasd.Layout{Fixed: []dasd.Fixed{{Type: "#ITEM", ID: "IT", Size: 381, Ordinals: 1}}},
		Programs: map[string]ecb.Program{"STCK": stock},
	}}
	t.Chdir(t.TempDir())
	for _, args := range [][]string{{"console", "shop"}, {"test", "saved.tpf"}} {
		var out strings.Builder
		typed := strings.NewReader("send STCK\npeek #ITEM 0 16 1\nsave saved\n")
		if status := (cli.App{Workloads: []*workload.Workload{shop}, Stdin: typed, Stdout: &out, Stderr: &out}).Run(t.Context(), args); status != 0 {
			t.Fatalf("%s gave %d:\n%s", args[0], status, &out)
		}
	}
	// One is the set-up's, and one the message's.
	if saved, _ := os.ReadFile("saved.tpf"); !strings.Contains(string(saved), `base = "shop"`) || !strings.Contains(string(saved), "=> X'02'") {
		t.Errorf("the saved scenario is\n%s", saved)
	}
}
