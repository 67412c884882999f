package scenario

import (
	"runtime"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/explore"
)

const accounts = `fixed = [{ type = "#ACCT", id = "AC", size = 381, ordinals = 40 }]
riat = [{ id = "PL", pool = "SLT" }]
global = [{ name = "_n", size = 4, area = 2, keypointable = true }]
program = [{ name = "SET", steps = "store _n F'1'" }, { name = "BAD", steps = "glob _n => F'1'" }]
---
`

// expand writes out steps that are joined by semicolons, and keep the label before them.
func expand(steps string) string {
	var lines []string
	for line := range strings.SplitSeq(steps, "\n") {
		label, rest, labelled := strings.Cut(strings.TrimSpace(line), ": ")
		if !labelled {
			lines = append(lines, line)
			continue
		}
		for s := range strings.SplitSeq(rest, "; ") {
			lines = append(lines, label+": "+s)
		}
	}
	return strings.NewReplacer("#0", "#ACCT 0", "#1", "#ACCT 1", "#2", "#ACCT 2").Replace(strings.Join(lines, "\n"))
}

func runSteps(t *testing.T, settings, steps string) Report {
	t.Helper()
	f, err := Parse("t.tpf", settings+"\n"+accounts+expand(steps), nil)
	if err != nil {
		t.Fatal(err)
	}
	report, err := f.Run(Options{})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// Each block has exactly the findings listed: an end that expects one of them
// passes, and one that expects any other fails.
func TestTogether_Findings(t *testing.T) {
	const two = "istreams = 2"
	for name, c := range map[string]struct{ settings, before, head, block, after, findings string }{
		"a blind write is an update":   {block: "A: getcc D1 381; face D1 #0; farw D1 id=AC; put D1 0 C'AC'; filec D1\nB: fiwhc D1 #0; filuc D1", findings: "lost_update"},
		"a second read is a new start": {block: "A: finwc D1 #0; relcc D1; fiwhc D1 #0; filuc D1\nB: fiwhc D1 #0; filuc D1"},
		"the older of two copies":      {block: "A: finwc D1 #0; fiwhc D2 #0; filuc D1\nB: fiwhc D1 #0; filuc D1", findings: "lost_update"},
		"filing twice":                 {block: "A: finwc D1 #0; filnc D1; waitc; filec D1\nB: finwc D1 #0"},
		"a rollback shows nothing":     {block: "A: tx_begin; finwc D1 #0; filec D1; tx_rollback\nB: fiwhc D1 #0; filuc D1"},
		"a lost update is no skew":     {head: "serializable", block: "A: finwc D1 #0; filec D1\nB: finwc D1 #0; filec D1", findings: "lost_update"},
		"read skew": {head: "serializable", findings: "read_skew",
			block: "A: tx_begin; finwc D1 #0; finwc D2 #1; tx_commit\nB: tx_begin; fiwhc D1 #0; fiwhc D2 #1; filuc D1; filuc D2; tx_commit"},
		"a scope that rolls back is no transaction": {head: "serializable",
			block: "A: tx_begin; finwc D1 #0; finwc D2 #1; tx_rollback\nB: tx_begin; fiwhc D1 #0; fiwhc D2 #1; filuc D1; filuc D2; tx_commit"},
		"a scope ends a stretch": {head: "serializable",
			block: "A: finwc D1 #0; tx_begin; tx_commit; finwc D2 #1\nB: tx_begin; fiwhc D1 #0; fiwhc D2 #1; filuc D1; filuc D2; tx_commit"},
		"write skew": {head: "serializable", findings: "write_skew",
			block: "A: tx_begin; finwc D1 #0; fiwhc D2 #1; filuc D2; tx_commit\nB: tx_begin; finwc D1 #1; fiwhc D2 #0; filuc D2; tx_commit"},
		"a cycle of writes": {head: "serializable", findings: "cycle",
			block: "A: fiwhc D1 #0; filuc D1; fiwhc D1 #1; filuc D1\nB: fiwhc D1 #1; filuc D1; fiwhc D1 #0; filuc D1"},
		"a ring of three": {findings: "deadlock",
			block: "A: fiwhc D1 #0; fiwhc D2 #1; unfrc D1; unfrc D2\nB: fiwhc D1 #1; fiwhc D2 #2; unfrc D1; unfrc D2\nC: fiwhc D1 #2; fiwhc D2 #0; unfrc D1; unfrc D2"},
		"a cycle of resources is no deadlock": {findings: "stuck",
			block: "A: corhc X; finwc D1 #0; corhc Y; coruc X; coruc Y\nB: corhc Y; finwc D1 #0; corhc X; coruc X; coruc Y"},
		"no wait, no switch":              {block: "A: glob_add _n F'1'\nB: glob_add _n F'1'", after: "C: glob _n => F'2'"},
		"a switch at any call":            {settings: two, block: "A: glob_add _n F'1'\nB: glob_add _n F'1'", after: "C: glob _n => F'2'", findings: "lost_update check"},
		"any two labels may be apart":     {settings: two, block: "A: glob_add _n F'1'\nB: cpu 1us\nC: glob_add _n F'1'", after: "D: glob _n => F'2'", findings: "lost_update check"},
		"exit after the last step":        {block: "A: fiwhc D1 #0", findings: "dump"},
		"an expected dump":                {block: "A: fiwhc D1 #0; exitc => dump exit_holding\nB: face D1 #0; unfrc D1 => dump"},
		"a dump that did not come":        {block: "A: exitc => dump", findings: "check"},
		"another dump than expected":      {block: "A: relcc D1 => dump not_held", findings: "dump check"},
		"an expected dump with return":    {block: "A: finwc D1 => error"},
		"a program's step":                {block: "A: cremc BAD\nB: cremc SET", findings: "dump check"},
		"a created ECB goes before I/O":   {block: "A: cremc SET; finwc D1 #0; glob _n => F'1'"},
		"a deferred ECB need not":         {block: "A: credc SET; finwc D1 #0; glob _n => F'1'", findings: "check"},
		"no timer fires":                  {block: "A: cretc SET 0", after: "B: glob _n => F'0'"},
		"a label goes on from before":     {before: "A: finwc D1 #0", block: "A: filec D1\nB: fiwhc D1 #0; filuc D1", findings: "lost_update"},
		"a label outside keeps its hold":  {before: "Z: fiwhc D1 #0", block: "A: fiwhc D1 #0; unfrc D1", findings: "stuck"},
		"a label outside may wait":        {before: "Y: fiwhc D1 #0\nZ: fiwhc D1 #0 => waits", block: "A: finwc D1 #0", after: "Z: waiting"},
		"a leak is looked for on request": {block: "A: getfc D1 PL"},
		"a leak":                          {head: "audit", block: "A: getfc D1 PL", findings: "pool"},
		"the system cycles back up":       {head: "crash", block: "A: tx_begin; getfc D1 PL; tx_commit", after: "B: getfc D1 PL"},
		"waitc orders two writes": {head: "crash", after: "C: finwc D1 #0; finwc D2 #1; get D1 16 1 -> $a; get D2 16 1 -> $b; let $a$b => X'0000' | X'0100' | X'0101'",
			block: "A: finwc D1 #0; finwc D2 #1; put D1 16 X'01'; put D2 16 X'01'; filnc D1; waitc; filec D2"},
		"filec does not": {head: "crash", after: "C: finwc D1 #0; finwc D2 #1; get D1 16 1 -> $a; get D2 16 1 -> $b; let $a$b => X'0000' | X'0100' | X'0101'",
			block: "A: finwc D1 #0; finwc D2 #1; put D1 16 X'01'; put D2 16 X'01'; filec D1; filec D2", findings: "check"},
		"an IPL between a result and its write": {head: "crash", before: "Z: let X'00' -> $said", after: "sys: peek #0 16 1 => $said",
			block: "A: finwc D1 #0; put D1 16 X'01'; filnc D1; waitc; let X'01' -> $said", findings: "check"},
	} {
		t.Run(name, func(t *testing.T) {
			for _, kind := range []string{"", "lost_update", "dump", "deadlock", "stuck", "read_skew", "write_skew", "cycle", "pool", "check"} {
				end, passes := "end => "+kind, strings.Contains(c.findings, kind)
				if kind == "" {
					end, passes = "end", c.findings == ""
				}
				report := runSteps(t, c.settings, strings.Join([]string{c.before, "together " + c.head, c.block, end, c.after}, "\n"))
				if len(report.Failures) == 0 != passes {
					t.Errorf("%s: passing should be %v: %v", end, passes, report.Failures)
				}
			}
		})
	}
}

func TestTogether_CountsOrders(t *testing.T) {
	update := func(change string) string {
		record, amount, _ := strings.Cut(change, "+")
		return "tx_begin; fiwhc D1 #ACCT " + record + "; add D1 16 F'" + amount + "'; filuc D1; tx_commit"
	}
	labels := func(records ...string) (block string) {
		for i, record := range records {
			block += string(rune('A'+i)) + ": " + update(record) + "\n"
		}
		return block
	}
	for _, c := range []struct {
		head, block     string
		orders, crashes int
	}{
		{"", labels("10+1", "11+1", "12+1", "13+1"), 1, 0},
		{"", labels("10+1", "10+2", "10+3", "10+4"), 24, 0},
		{"", labels("10+1", "10+1", "10+1", "10+1"), 1, 0}, // they are interchangeable
		{"", labels("10+1", "10+1", "10+1", "10+2"), 4, 0},
		{"", labels("10+1", "10+2", "11+1", "11+2"), 4, 0},
		{"crash", labels("10+1", "11+1"), 1, 4},                                 // each has committed or has not
		{"crash", "A: store _n F'1'; glouc _n; " + update("10+1") + "\n", 1, 3}, // the keypoint lands first
	} {
		for _, settings := range []string{"", "istreams = 2"} {
			report := runSteps(t, settings, "together "+c.head+"\n"+c.block+"end")
			if report.Covered.Orders != c.orders || report.Covered.Crashes != c.crashes || report.Failures != nil {
				t.Errorf("%s\n%s%+v", settings, c.block, report)
			}
		}
	}
}

func TestTogether_Failures(t *testing.T) {
	const race = "A: finwc D1 #0; add D1 16 F'1'; filec D1\nB: finwc D1 #0; add D1 16 F'1'; filec D1\n"
	const held = "A: fiwhc D1 #0; put D1 16 C'A'; filuc D1\nB: fiwhc D1 #0; put D1 16 C'B'; filuc D1\n"
	for steps, want := range map[string]string{
		"together\n" + race + "end":                                                                 "A filed #ACCT 0 at line 10 from a copy read at line 8; B changed it in between; neither held it",
		"together\n" + race + "end => deadlock | stuck":                                             "wanted  deadlock | stuck\n  got     lost_update",
		"together\n" + held + "end => write_skew":                                                   "only under `together serializable`",
		"together\n" + held + "end => check":                                                        "no finding in all 2 orders",
		"together runs=1\nC: fiwhc D1 #0; unfrc D1\n" + held + "end":                                "not all: it stopped at the bound of 1 run",
		"sys: available SLT => 3\ntogether\n" + race + "end":                                        "wanted  3",
		"Z: fiwhc D1 #0\nA: fiwhc D1 #0 => waits\ntogether\nA: unfrc D1\nend":                       "A cannot take part while it still waits",
		"together\n" + held + "end\ntogether\nC: finwc D1 #0; get D1 16 1 => C'B'\nD: cpu 1us\nend": "wanted C'B', got C'A'",
	} {
		if failures := runSteps(t, "", steps).Failures; len(failures) != 1 || !strings.Contains(failures[0].String(), want) {
			t.Errorf("%s\ngave %v, not %q", steps, failures, want)
		}
	}
}

func TestTogether_BadSyntax(t *testing.T) {
	for steps, want := range map[string]string{
		"together soon\nend":                 "usage: together [crash]",
		"together runs=none\nend":            "as in runs=1000000",
		"together\nend => lost":              "no finding is named lost",
		"together\nend => check dump stuck":  "put | between findings",
		"together\nend check":                "write end, or end => FINDING",
		"together\nsys: ipl\nend":            "only the calls of labels",
		"together\nA: tx_begin\ntogether":    "needs its end first",
		"together\nA: tx_begin\nA: tx_begin": "has no end",
	} {
		if _, err := Parse("t.tpf", accounts+steps, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngave %v, not %q", steps, err, want)
		}
	}
}

// Runs that end in a deadlock or an IPL leave ECBs in mid call.
func TestExplore_LeavesNothingBehind(t *testing.T) {
	subject := firstBlock(t, accounts+expand("together\nA: fiwhc D1 #0; fiwhc D2 #1; unfrc D1; unfrc D2\nB: fiwhc D1 #1; fiwhc D2 #0; unfrc D1; unfrc D2\nend"))
	after := func(runs int) (goroutines int, heap uint64) {
		if _, err := explore.Search(subject, explore.Options{Runs: runs, Crash: true, Want: []explore.Kind{explore.Check}}); err != nil {
			t.Fatal(err)
		}
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return runtime.NumGoroutine(), m.HeapAlloc
	}
	goroutines, heap := after(100)
	const runs, slack = 5000, 4 // workers may not quite have ended
	if g, h := after(runs); g > goroutines+slack || h > heap+64*runs {
		t.Errorf("%d runs took the goroutines from %d to %d, and the heap from %d to %d bytes", runs, goroutines, g, heap, h)
	}
}
