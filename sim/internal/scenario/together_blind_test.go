package scenario

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/config"
)

const pollers = `fixed = [{ type = "#ACCT", id = "AC", size = 381, ordinals = 40 }]
global = [{ name = "_n", size = 8, area = 2, keypointable = true }]
[[program]]
name = "LOCK"
steps = """
enqc R nowait => ok | error
while error
  dlayc
  enqc R nowait => ok | error
endwhile
finwc D1 #ACCT 0
filec D1
deqc R
"""
[[program]]
name = "WAIT"
steps = """
let 0 -> $n
while $n == 0
  defrc
  glob _n 0 4 -> $n
endwhile
"""
[[program]]
name = "COUNT"
steps = """
let 0 -> $n
while $n == 0
  defrc
  glob_add _n 4 F'1'
  glob _n 0 4 -> $n
endwhile
"""
[[program]]
name = "GIVE"
steps = """
repeat 20
  defrc
  glob _n 0 4 -> $n
  if $n != 0
    exitc
  endif
endrepeat
serrc_op 1
"""
[[program]]
name = "TAKE"
steps = """
fiwhc D1 #ACCT 0
get D1 16 1 -> $was
message -> $me
put D1 16 $me
filuc D1
routc $was
"""
---
`

func runBlocks(t *testing.T, settings, steps string, o Options) Report {
	t.Helper()
	f, err := Parse("t.tpf", settings+"\n"+pollers+expand(steps), nil)
	if err != nil {
		t.Fatal(err)
	}
	report, err := f.Run(o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestTogether_PollingDrawsGlobalsAndMessages(t *testing.T) {
	const raise = "\nB: finwc D1 #1; store _n F'1'"
	for name, c := range map[string]struct {
		block, after string
		failure      string // part of it, if there is one
		unproved     bool
	}{
		"two retry a lock":         {block: "A: entrc LOCK\nB: entrc LOCK"},
		"two poll for a third":     {block: "A: entrc WAIT\nC: entrc WAIT" + raise},
		"nothing ends the loop":    {block: "A: entrc WAIT\nB: finwc D1 #1", failure: "stuck: the work never comes to rest; A is still going at line 21"},
		"a dump leaves it polling": {block: "A: entrc WAIT\nB: relcc D1; store _n F'1'", failure: "got     dump"},
		"a deadlock leaves it polling": {block: "A: entrc WAIT\nB: fiwhc D1 #0; fiwhc D2 #1; unfrc D1; unfrc D2; store _n F'1'\nC: fiwhc D1 #1; fiwhc D2 #0; unfrc D1; unfrc D2",
			failure: "got     deadlock"},
		"a loop that gives up":    {block: "A: entrc GIVE" + raise, failure: "dump: "},
		"a loop that counts":      {block: "A: entrc COUNT" + raise, unproved: true},
		"one pair of draws meets": {block: "A: finwc D1 #ACCT uniform(0,9); filec D1\nB: finwc D1 #ACCT uniform(9,18); filec D1", failure: "lost_update: "},
		"no pair of draws meets":  {block: "A: finwc D1 #ACCT uniform(0,3); filec D1\nB: finwc D1 #ACCT uniform(4,7); filec D1"},
		"a wide draw":             {block: "A: let uniform(0,1000000)", unproved: true},
		"a lost store":            {block: "A: glob _n 0 4 -> $a; finwc D1 #0; store _n $a\nB: store _n F'1'", failure: "lost_update: A stored into global _n"},
		"another field":           {block: "A: glob _n 0 4 -> $a; finwc D1 #0; store _n $a\nB: store _n 4 F'1'"},
		"messages":                {block: "A: send TAKE C'A' => X'00' | C'B'\nB: send TAKE C'B' -> $b", after: "Z: let $b => X'00' | C'A'"},
		"a wrong reply":           {block: "A: send TAKE C'A' => X'00'\nB: send TAKE C'B'", failure: "wanted X'00', got C'B'"},
	} {
		for _, settings := range []string{"istreams = 1", "istreams = 2"} {
			t.Run(name+"/"+settings, func(t *testing.T) {
				report := runBlocks(t, settings, "together runs=5000\n"+c.block+"\nend\n"+c.after, Options{})
				if got := fmt.Sprint(report.Failures); len(report.Failures) != min(len(c.failure), 1) || !strings.Contains(got, c.failure) || len(report.Caveats) > 0 != c.unproved {
					t.Errorf("gave %s and %q", got, report.Caveats)
				}
			})
		}
	}
}

func TestTogether_CrashStoryNamesTheGlobal(t *testing.T) {
	report := runBlocks(t, "", "together crash\nA: tx_begin; fiwhc D1 #0; put D1 16 F'1'; filuc D1; store _n F'1'; tx_commit\nend\n"+
		"sys: peek #0 16 4 -> $record\nZ: glob _n 0 4 => $record", Options{})
	story := fmt.Sprint(report.Failures)
	if !strings.Contains(story, "global _n was changed and never keypointed") || strings.Contains(story, "#ACCT 0 did not land") ||
		strings.Count(story, "* ") != 1 || !strings.Contains(story, "* 63 store _n") {
		t.Error(story)
	}
}

func TestTogether_ListsOutcomes(t *testing.T) {
	const steps = "together\nA: send TAKE C'A'\nB: send TAKE C'B'\nC: cpu 1us\nend\nsys: audit; peek #0 16 1"
	const want = `t.tpf:58: 2 outcomes in all 2 orders
  #  orders  A      B      peek #ACCT 0 16 1
  1  1       C'B'   X'00'  C'A'
  2  1       X'00'  C'A'   C'B'
`
	if got := fmt.Sprint(runBlocks(t, "", steps, Options{Outcomes: true}).Listings[0]); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	for number, last := range map[int]string{1: "=> C'A'\n", 2: "=> C'B'\n"} {
		var transcript strings.Builder
		runBlocks(t, "", steps, Options{Outcome: number, Transcript: &transcript})
		if got := transcript.String(); !strings.HasSuffix(got, last) || !strings.Contains(got, `A "A"`) {
			t.Errorf("outcome %d:\n%s", number, got)
		}
	}
}

// The work is counted in calls of a program, which a loaded machine cannot upset.
func TestTogether_ManyBlocksTakeWorkInProportion(t *testing.T) {
	work := func(blocks int, last string) (calls int, report Report) {
		in := &config.Options{Programs: map[string]ecb.Program{"NOTE": func(*ecb.ECB) error { calls++; return nil }}}
		const race = "together\nA: fiwhc D1 #0; put D1 16 C'A'; filuc D1\nB: fiwhc D1 #0; put D1 16 C'B'; filuc D1\nend\n"
		steps := race + strings.Repeat("together\nA: entrc NOTE\nB: finwc D1 #1\nend\n", blocks) + last
		f, err := Parse("t.tpf", accounts+expand(steps), in)
		if err == nil {
			report, err = f.Run(Options{})
		}
		if err != nil {
			t.Fatal(err)
		}
		return calls, report
	}
	few, _ := work(50, "")
	if many, report := work(200, ""); many > 4*few || report.Covered.Orders != 2+2*200 || report.Failures != nil {
		t.Errorf("%d calls for 50 blocks and %d for 200, with %+v", few, many, report)
	}
	for _, label := range []string{"A", "B"} { // each fails after one order of the first block
		if _, report := work(10, "sys: peek #0 16 1 => C'"+label+"'"); len(report.Failures) != 1 {
			t.Errorf("%+v", report)
		}
	}
}

func TestTogether_ASpinOnAnAbsentHolderIsNoProof(t *testing.T) {
	const spin = "[[program]]\nname = \"SPIN\"\nsteps = \"\"\"\nlet 1 -> $n\nwhile $n != 0\nglob _n 0 4 -> $n\nendwhile\n\"\"\"\n---\n"
	for between, unproved := range map[string]bool{"face D1 #0": false, "finwc D1 #0": true} {
		steps := expand("together\nA: store _n F'1'; " + between + "; store _n F'0'\nB: entrc SPIN\nend")
		f, err := Parse("t.tpf", "istreams = 2\n"+strings.Replace(pollers, "---\n", spin, 1)+steps, nil)
		if err != nil {
			t.Fatal(err)
		}
		if report, err := f.Run(Options{}); err != nil || report.Failures != nil || !report.Covered.Fair || len(report.Caveats) > 0 != unproved {
			t.Errorf("with %s: %+v, %v", between, report, err)
		}
	}
}
