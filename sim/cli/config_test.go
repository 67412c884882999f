package cli_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/testenv"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/cli"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// shop has a program, a record type and a global, so that each command fails without it.
func shop() *workload.Workload {
	look := func(e *ecb.ECB) error {
		_, err := e.Find(ecb.D1, "#ITEM", 0)
		return err
	}
	return &workload.Workload{Name: "shop", Load: workload.Load{Messages: 5}, Config: system.Config{
		Layout:   dasd.Layout{Fixed: []dasd.Fixed{{Type: "#ITEM", ID: "IT", Size: 381, Ordinals: 1}}},
		Globals:  []keypoint.Global{{Name: "_shop", Size: 8}},
		DSECTs:   []dsect.DSECT{{ID: "IT", Fields: map[string]string{"stock": "16 F"}}},
		Programs: map[string]ecb.Program{"LOOK": look},
	}}
}

// command runs one in the current folder, and returns all that it prints. It must succeed.
func command(t *testing.T, w *workload.Workload, typed string, args ...string) string {
	t.Helper()
	var out strings.Builder
	app := cli.App{Workloads: []*workload.Workload{w}, Stdin: strings.NewReader(typed), Stdout: &out, Stderr: &out}
	if status := app.Run(t.Context(), args); status != 0 {
		t.Errorf("%s ended with %d:\n%s", args, status, &out)
	}
	return out.String()
}

func writeFiles(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestEveryCommandTakesEveryKindOfConfiguration(t *testing.T) {
	const scenario = "workload.base = 'shop'\n---\ntogether\nA: entrc LOOK\nB: entrc LOOK\nend\n"
	const inC = "#include <tpf/c_globz.h>\nunsigned tag = _shop;\n"
	writeFiles(t, map[string]string{
		"shop.toml": "workload.base = 'shop'", "shop.tpf": scenario, "scenario.txt": scenario,
		"items.csv": "ordinal,stock\n0,7\n",
		"main.c":    inC + "int main(void) { return 0; }\n",
		"suite.cpp": inC + "#include <tpf/c_devops.h>\nTPF_TESTSUITE(\"s\", \"S\");\nTPF_TESTCASE(one, \"\") {}\n",
	})
	report := command(t, shop(), "", "run", "shop", "--json", "--html", "run.html")
	if err := os.WriteFile("run.json", []byte(report), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{
		"run @", "sweep @ --vary istreams=1,2 --seeds 1", "compare @ @ --seeds 2", "regress @ --baseline @.baseline --update",
		"explore @ --runs 3", "console @", "import items.csv --into #ITEM --dir @.db --config @",
		"exec main.c --config @", "cc main.c --config @", "test suite.cpp --config @",
	} {
		name := strings.Fields(line)[0]
		t.Run(name, func(t *testing.T) {
			if slices.Contains([]string{"exec", "cc", "test"}, name) {
				testenv.NeedCompiler(t)
			}
			for _, kind := range []string{"shop", "shop.toml", "shop.tpf", "scenario.txt", "run.json", "run.html"} {
				command(t, shop(), "sys: peek #ITEM 0 0 2 => C'IT'\n", strings.Fields(strings.ReplaceAll(line, "@", kind))...)
			}
		})
	}
}

// Without its cards, AUTH fails with "no cards have been set up".
func TestAScenarioOnABuiltinBaseGetsItsData(t *testing.T) {
	writeFiles(t, map[string]string{"cards.tpf": `workload.base = "cardauth"
fixed = [{ type = "#AUTH", id = "AU", size = 381, ordinals = 2 }, { type = "#MERCH", id = "ME", size = 381, ordinals = 1 },
         { type = "#WALLET", id = "WA", size = 4095, ordinals = 2 }]
---
together
A: finwc D1 #AUTH 1
A: get D1 23 1 => X'01'
end
sys: send AUTH => C'APPROVED'
`})
	command(t, shop(), "", "test", "cards.tpf")
}

func TestCheck_LeavesOutTheChecksThatArePrograms(t *testing.T) {
	t.Chdir(t.TempDir())
	w := shop()
	w.Load.Mix, w.Load.Checks = []workload.Share{{Program: "LOOK"}}, []string{"LOOK"}
	w.Checks = []workload.Check{{Name: "stock", Run: func(*sim.System) error { return nil }}}
	command(t, w, "", "run", "shop", "--dir", "db")
	if out := command(t, w, "", "check", "--dir", "db"); !strings.Contains(out, "stock        ok") {
		t.Errorf("check printed\n%s", out)
	}
}
