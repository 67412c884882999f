package scenario

import (
	"fmt"
	"strings"
	"testing"
)

const timed = `fixed = [{ type = "#ACCT", id = "AC", size = 381, ordinals = 40 }]
riat = [{ id = "PL", pool = "SLT" }]
global = [{ name = "_n", size = 4, area = 2 }]
program = [
  { name = "RACY", steps = "finwc D1 #ACCT 0\nadd D1 16 F'1'\nfilec D1" },
  { name = "HELD", steps = "fiwhc D1 #ACCT 0\nadd D1 16 F'1'\nfiluc D1" },
  { name = "PAIR", steps = "fiwhc D1 #ACCT 0\nfiwhc D2 #ACCT 1\nput D1 16 F'1'\nput D2 16 F'1'\nfiluc D1\nfiluc D2" },
  { name = "KEEP", steps = "fiwhc D1 #ACCT 0" },
  { name = "BEAT", steps = "fiwhc D1 #ACCT 0\nadd D1 16 F'1'\nfiluc D1\ncretc BEAT 1" },
  { name = "LINK", steps = "cretc RACY 1" },
  { name = "POST", steps = "postc E => ok | error" },
  { name = "TICK", steps = "postc E => ok | error\ncretc TICK 1" },
  { name = "HANG", steps = "evntc H count=1\nevnwc H" },
  { name = "SET", steps = "store _n F'1'" },
  { name = "WANT", steps = "glob _n => F'1'" },
  { name = "WAIT", steps = "let 0 -> $n\nwhile $n == 0\ndefrc\nglob _n -> $n\nendwhile" },
]
---
`

func TestTogether_Timers(t *testing.T) {
	const (
		late, untried, endless = "started only when that had ended", "a timeout was pending, and none was tried", "set again and again"
		wait                   = "A: evntc E count=1 timeout=5; cremc POST; evnwc E"
		bothWays               = "A: fiwhc D1 #0; fiwhc D2 #1%[1]s; unfrc D1\nB: fiwhc D1 #1; fiwhc D2 #0%[1]s; unfrc D1"
	)
	for name, c := range map[string]struct{ steps, finding, caveat string }{
		"a race under advance":      {steps: "together\nA: cretc RACY 1\nB: cretc RACY 1\nend\nsys: advance 5s", finding: "lost_update"},
		"a race after the last":     {steps: "together\nA: cretc RACY 1\nB: cretc RACY 1\nend", finding: "lost_update"},
		"a race of a later timer":   {steps: "together\nA: cretc LINK 1\nB: cretc RACY 2\nend", finding: "lost_update"},
		"a race across two blocks":  {steps: "together\nA: cretc RACY 1\nend\ntogether\nB: cretc RACY 1\nend", finding: "lost_update"},
		"a dump after the last":     {steps: "together\nA: cretc KEEP 60\nend\nsys: advance 1s", finding: "dump"},
		"steps see their own time":  {steps: "together\nA: cretc HELD 5\nB: cretc HELD 5\nend\nsys: peek #0 16 4 => F'0'; advance 4s; peek #0 16 4 => F'0'; advance 2s; peek #0 16 4 => F'2'"},
		"a check after timed work":  {steps: "together\nA: cretc HELD 1\nend\nsys: advance 2s; peek #0 16 4 => F'0'", finding: "check"},
		"steps come before a timer": {steps: "together\nA: cretc WANT 9\nend\nsys: send SET"},
		"so does a later block":     {steps: "together\nA: cretc WANT 9\nend\ntogether\nB: entrc SET\nend", caveat: late},
		"an IPL drops a timer":      {steps: "together\nA: cretc KEEP 1\nend\nsys: ipl"},
		"a crash in timed work": {steps: "together crash\nA: cretc PAIR 1\nend\nsys: advance 5s; peek #0 16 4 -> $a; peek #1 16 4 => $a",
			finding: "check"},
		"timers that are apart":     {steps: "together\nA: cretc RACY 1\nB: cretc RACY 9\nend", caveat: late},
		"and may fire at any point": {steps: "together timers\nA: cretc RACY 1\nB: cretc RACY 9\nend", finding: "lost_update"},
		"a timer and its creator":   {steps: "together\nA: cretc RACY 1; entrc RACY\nend", caveat: late},
		"a timer that comes last":   {steps: "together\nA: entrc RACY; cretc RACY 1\nend"},
		"a wait for timed work":     {steps: "together\nA: evntc E count=1; cretc POST 1; evnwc E\nB: finwc D1 #0; postc E => ok | error\nend", caveat: late},
		"a poll for timed work":     {steps: "together\nA: cretc SET 1; entrc WAIT\nend", caveat: late},
		"a timer for ever":          {steps: "together\nA: cretc BEAT 1\nend", caveat: endless},
		"and for a long advance":    {steps: "together\nA: cretc BEAT 1\nB: cretc BEAT 1\nend\nsys: advance 100500ms; peek #0 16 4 => F'200'", caveat: endless},
		"and at any point":          {steps: "together timers\nA: cretc BEAT 1\nend", caveat: endless},
		"a timer in 1052 state":     {steps: "sys: ZCYCL 1052\ntogether\nA: cretc KEEP 1\nend", caveat: "could not be ordered"},
		"a timer of the set-up":     {steps: "Z: cretc RACY 1\ntogether\nA: entrc RACY\nend", caveat: late},
		"which may fire too":        {steps: "Z: cretc RACY 1\ntogether timers\nA: entrc RACY\nend", finding: "lost_update"},
		"timed work waits for a step": {steps: "together\nA: cretc HELD 1; cretc SET 9\nend\nC: fiwhc D1 #0\nsys: advance 5s\nC: glob _n => F'0'; filuc D1\nsys: peek #0 16 4 => F'1'",
			caveat: "could not be ordered"},
		"or for a label that stays":      {steps: "together\nA: cretc HELD 1\nend\nC: fiwhc D1 #0", caveat: "could not be ordered"},
		"or for nothing":                 {steps: "together\nA: cretc HANG 1\nend\nsys: advance 5s", finding: "stuck"},
		"a wait for a late round":        {steps: "together\nA: evntc E count=40; cretc TICK 1; evnwc E\nend", caveat: endless},
		"a wait beside a timer for ever": {steps: "together\nA: cretc BEAT 1; entrc HANG\nend", finding: "stuck"},
		"a timeout waits":                {steps: "together\n" + wait + "\nend", caveat: untried},
		"a timeout is tried":             {steps: "together timers\n" + wait + "\nend", finding: "check"},
		"and allowed for":                {steps: "together timers\n" + wait + " => ok | error\nend"},
		"a holder's timeout waits":       {steps: "together\nA: enqc R timeout=1; finwc D1 #0; deqc R\nB: enqc R; deqc R\nend", caveat: untried},
		"a holder's timeout fires":       {steps: "together timers\nA: enqc R timeout=1; finwc D1 #0; deqc R\nB: enqc R; deqc R\nend", finding: "dump"},
		"a deadlock is a finding":        {steps: "together\n" + fmt.Sprintf(bothWays, "; unfrc D2") + "\nend", finding: "deadlock"},
		"unless the detector may go":     {steps: "together timers\n" + fmt.Sprintf(bothWays, "; unfrc D2") + "\nend", finding: "dump"},
	} {
		for _, settings := range []string{"istreams = 1", "istreams = 2"} {
			t.Run(name+"/"+settings, func(t *testing.T) {
				f, err := Parse("t.tpf", settings+"\n"+timed+expand(c.steps), nil)
				if err != nil {
					t.Fatal(err)
				}
				report, err := f.Run(Options{})
				got, caveats := fmt.Sprint(report.Failures), strings.Join(report.Caveats, "\n")
				if err != nil || len(report.Failures) != min(len(c.finding), 1) || !strings.Contains(got, c.finding+": ") && c.finding != "" ||
					caveats == "" != (c.caveat == "") || !strings.Contains(caveats, c.caveat) {
					t.Errorf("gave %s, %q and %v", got, caveats, err)
				}
			})
		}
	}
}

// The order that is shown must go on in its timed work, on a system of its own.
func TestTogether_ShowsTheOrderOfTimedWork(t *testing.T) {
	f, err := Parse("t.tpf", timed+expand("together\nA: cretc RACY 1\nB: cretc RACY 1\nend\nsys: advance 2s; peek #0 16 4"), nil)
	if err != nil {
		t.Fatal(err)
	}
	for outcome, sum := range map[int]string{1: "F'1'", 2: "F'2'"} {
		var transcript strings.Builder
		if _, err := f.Run(Options{Outcome: outcome, Transcript: &transcript}); err != nil || !strings.HasSuffix(transcript.String(), sum+"\n") {
			t.Errorf("outcome %d gave %v:\n%s", outcome, err, &transcript)
		}
	}
}
