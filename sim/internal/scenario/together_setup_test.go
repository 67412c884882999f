package scenario

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/config"
)

const remembering = `istreams = 2
fixed = [{ type = "#ACCT", id = "AC", size = 381, ordinals = 4 }, { type = "#KEPT", id = "KE", size = 381, ordinals = 4 },
         { type = "#LATE", id = "LA", size = 381, ordinals = 4 }, { type = "#PAX", id = "PX", size = 381, ordinals = 26 }]
riat = [{ id = "KE", vfa = "immediate" }, { id = "LA", vfa = "delay" }, { id = "PL", pool = "SST" }]
vfa = { buffers = 3 }
idcams = " DEFINE CLUSTER (NAME(MY.KSDS) KEYS(4 0) RECORDSIZE(8 80) TRACKS(1 1))"
global = [{ name = "_n", size = 4, area = 2, keypointable = true }, { name = "WIDE", format = 2, size = 8, keypointable = true }]
dbdef = [{ name = "PR00SR", id = "PX", type = "#PAX", algorithm = "#TPFDB01" }]
program = [{ name = "DRAW", steps = "istream -> $on\nlet uniform(0,999999) -> $n\nroutc $n\nroutc $on" }]
---
`

// setUpMoves each leave something in memory, or show what was left. A number is put for @.
var setUpMoves = []string{
	"Z: fiwhc D1 #ACCT @; add D1 16 F'1'; get D1 16 4; filuc D1; exitc",
	"Y: tx_begin; fiwhc D1 #ACCT @; add D1 16 F'1'; filuc D1; getfc D2 PL; tx_commit; exitc",
	"Z: finwc D1 #KEPT @; exitc",
	"Z: finwc D1 #LATE @; add D1 16 F'1'; get D1 16 4; filec D1; exitc",
	"Y: glob_add _n F'@'; glob _n; exitc",
	"Z: glouc _n; exitc",
	"X: tpf_glOpen WIDE glrwtnlk -> $g; gl_put $g @ X'01'; gl_get $g; exitc",
	"Z: getfc D1 PL; exitc",
	"Z: evntc E count=1 => ok | error; exitc",
	"X: cretc DRAW @; exitc",
	"W: let uniform(0,999) -> $saved; istream; exitc",
	"V: glob _n",
	"Z: serrc_op 1 return => dump; exitc",
	"Z: dfopn PR00SR hold alg=C'A'; dfadd PR00SR X'80'CL200'@'; dfcls PR00SR; exitc",
	`Z: fopen S MY.KSDS "ab,type=record"; fwrite S C'@@@@DATA' => ok | error; fclose S; exitc`,
	"sys: send DRAW",
	"sys: advance @s",
	"sys: count finds; count dumps; available SST",
	"sys: fault module_slow @ 3",
	"sys: ZCYCL 1052 => ok | error; ZCYCL NORM",
	"sys: ipl; ZCYCL NORM",
}

// A copy of a system after its set-up must go on as the system itself does: with the same
// events, at the same times, and the same results.
func TestStage_AFrozenSetUpChangesNothing(t *testing.T) {
	const files = 300
	frozen := 0
	for seed := range files {
		r := rand.New(rand.NewPCG(uint64(seed), 13))
		moves := func(n int) (steps string) {
			for range n {
				steps += strings.ReplaceAll(setUpMoves[r.IntN(len(setUpMoves))], "@", fmt.Sprint(r.IntN(4))) + "\n"
			}
			return steps
		}
		source := remembering + expand(moves(1+r.IntN(5))+"together\nA: cpu 1us\nend\n"+moves(12))
		f, err := Parse("t.tpf", source, nil)
		if err != nil {
			t.Fatal(err)
		}
		stage, err := f.Stage()
		if err != nil {
			t.Fatal(err)
		}
		if stage.frozen == nil {
			continue
		}
		frozen++
		copied := stage.goOn(t)
		stage.frozen = nil
		if original := stage.goOn(t); copied != original {
			t.Fatalf("%s\nthe copy gave\n%s\nand the system\n%s", source, copied, original)
		}
	}
	if frozen < files/2 {
		t.Errorf("only %d files had a frozen set-up", frozen)
	}
}

// goOn returns what the steps after the block come to.
func (s *Stage) goOn(t *testing.T) string {
	sys, err := s.start()
	if err != nil {
		t.Fatal(err)
	}
	session, err := s.sessionAt(sys, s.Blocks[0], nil)
	if err != nil {
		t.Fatal(err)
	}
	var digest event.Digest
	sys.Kernel.Listen(&digest)
	var out strings.Builder
	for _, item := range s.stepsAfter(s.Blocks[0]) {
		result, err := session.Take(item.Step)
		fmt.Fprintln(&out, item.Step, result.Value, result.Err, err, digest)
	}
	fmt.Fprintln(&out, session.sys.Saved, sys.Machine.IStreams(), sys.Close())
	return out.String()
}

// Nobody can copy what a Go program keeps.
func TestStage_GoProgramsAreSetUpForEachRun(t *testing.T) {
	count := 0
	in := &config.Options{Programs: map[string]ecb.Program{
		"INIT": func(*ecb.ECB) error { count = 0; return nil },
		"BUMP": func(e *ecb.ECB) error { e.Touch(1, true); count++; e.Routc([]byte{byte(count)}); return nil },
	}}
	f, err := Parse("t.tpf", accounts+"sys: send INIT\ntogether\nA: send BUMP => X'01' | X'02'\nB: send BUMP => X'01' | X'02'\nend", in)
	if err != nil {
		t.Fatal(err)
	}
	if report, err := f.Run(Options{}); err != nil || report.Failures != nil || report.Covered.Orders != 2 {
		t.Errorf("%+v, %v", report, err)
	}
}

func TestTogether_LikeLabelsAreInterchangeableUnlessToldApart(t *testing.T) {
	const hold = "fiwhc D1 #0; filuc D1"
	both := func(steps string) string { return "together\nA: " + steps + "\nB: " + steps + "\nend\n" }
	for name, c := range map[string]struct {
		steps  string
		orders int
		found  explore.Kind
	}{
		"steps":               {steps: both(hold) + "sys: peek #0 16 4", orders: 1},
		"messages":            {steps: both("send TAKE C'A'"), orders: 1},
		"after the same read": {steps: both("finwc D2 #1; " + hold), orders: 1},
		"a saved result":      {steps: "together\nA: send TAKE C'A' -> $a\nB: send TAKE C'A'\nend\nZ: let $a => X'00'", found: explore.Check},
		"a stamp":             {steps: both(hold) + "sys: peek #0 4 4 => C'B   '", found: explore.Check},
		"part of a stamp":     {steps: both(hold) + "sys: peek #0 4 1 => C'B'", found: explore.Check},
		"its second letter":   {steps: "together\nT1: " + hold + "\nT2: " + hold + "\nend\nsys: peek #0 5 1 => C'2'", found: explore.Check},
		"a display":           {steps: both(hold) + `sys: ZDFIL 10000 => contains "B   "`, found: explore.Check},
		"a program":           {steps: both(hold) + `sys: send "LAST"`, found: explore.Dump},
		"their I-streams":     {steps: both("istream -> $n; fiwhc D1 #0; put D1 16 F'$n'; filuc D1") + "sys: peek #0 16 4 => F'2'", found: explore.Check},
		"a later block":       {steps: both(hold) + "together\nC: finwc D1 #0; get D1 4 4 => C'B   '\nend", found: explore.Check},
	} {
		const last = "[[program]]\nname = \"LAST\"\nsteps = \"\"\"\nfinwc D1 #ACCT 0\nget D1 4 4 => C'B   '\n\"\"\"\n---\n"
		f, err := Parse("t.tpf", "istreams = 2\n"+strings.Replace(pollers, "---\n", last, 1)+expand(c.steps), nil)
		if err != nil {
			t.Fatal(err)
		}
		report, err := f.Run(Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(report.Failures); c.found == "" && (report.Failures != nil || report.Covered.Orders != c.orders) || !strings.Contains(got, string(c.found)) {
			t.Errorf("%s: %d orders, %s", name, report.Covered.Orders, got)
		}
	}
}

// The runs with power failures start from copies of one set-up, on all cores.
func TestTogether_SameForAnyJobs(t *testing.T) {
	const update = "fiwhc D1 #0; add D1 16 F'%d'; filuc D1; fiwhc D1 #1; add D1 16 F'%[1]d'; filuc D1"
	steps := fmt.Sprintf("Z: store _n F'1'; exitc\ntogether crash\nA: %s\nB: %s\nC: %s\nend\nsys: peek #0 16 4; peek #1 16 4",
		fmt.Sprintf(update, 1), fmt.Sprintf(update, 2), fmt.Sprintf(update, 4))
	listing := func(cores int) string {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return fmt.Sprint(runBlocks(t, "", steps, Options{Outcomes: true}).Listings)
	}
	if one, four := listing(1), listing(4); one != four || strings.Count(one, "\n") < 30 {
		t.Errorf("one core gave\n%sand four\n%s", one, four)
	}
}
