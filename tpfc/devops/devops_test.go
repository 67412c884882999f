package devops_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/internal/testenv"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/simtest"
	"github.com/tpfsim/tpfsim/tpfc"
	"github.com/tpfsim/tpfsim/tpfc/devops"
)

func TestSuiteIsFoundAndItsCasesReport(t *testing.T) {
	testenv.NeedCompiler(t)
	const source = "testdata/suite.c"
	var loader tpfc.Loader
	suite, err := tpfc.Internal(&loader).Suite(tpfc.Target{}, source)
	if err != nil {
		t.Fatal(err)
	}
	got := []string{fmt.Sprint(suite.Name, suite.Programs)}
	for _, c := range suite.Cases {
		programs, err := loader.Load(tpfc.Target{}, tpfc.Program{Name: "CASE", Source: []string{source}, Entry: c.Function})
		if err != nil {
			t.Fatal(err)
		}
		var more time.Duration
		run := devops.Run{OnTimeout: func(d time.Duration) { more = d }}
		err = simtest.New(t, sim.Config{}).Try(run.Program(programs["CASE"]))
		line := fmt.Sprintf("%s %q: awaits %d, completed %t, %v more, dump %t", c.Name, c.Description, run.Awaited, run.Completed, more, err != nil)
		if n := len(run.Messages); n > 1 {
			last := run.Messages[n-1]
			line += fmt.Sprintf(", %d kept, %d dropped, %q, then %d bytes at line %d", n, run.Dropped, run.Messages[n-2].Text, len(last.Text), last.Line)
		}
		got = append(got, line)
	}
	const want = `the.suite[HELP]
reports "says too much": awaits 0, completed false, 0s more, dump false, 1001 kept, 2 dropped, "999", then 4099 bytes at line 7
done "leaves its case": awaits 1, completed false, 0s more, dump true
completes "": awaits 0, completed true, 1m30s more, dump false
wrong_handle "": awaits 0, completed false, 0s more, dump true`
	if got := strings.Join(got, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
