package scenario

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
)

const crashHead = `fixed = [{ type = "#ACCT", id = "AC", size = 381, ordinals = 4 }, { type = "#PAX", id = "PX", size = 381, ordinals = 26 }]
riat = [{ id = "PL", pool = "SLT" }%s]
dbdef = [{ name = "PR00SR", id = "PX", type = "#PAX", algorithm = "#TPFDB01" }]
%s
---
Z: getfc D1 PL -> $old
Z: exitc
`

// endState runs steps, and returns every record and the state of the pools.
func endState(t *testing.T, source, dir string) (state string) {
	t.Helper()
	f, err := Parse("t.tpf", source, nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := f.start(f.Config, Options{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	for _, item := range f.Items {
		if !r.take(item) {
			t.Fatalf("%s\n%v", source, r.report.Failures)
		}
	}
	if unfired := r.unfired(); unfired != nil {
		t.Fatalf("%s\n%v", source, unfired)
	}
	s := r.session.System
	s.Disk.Scan(0, ^dasd.Address(0), func(a dasd.Address, r store.Record) bool {
		if layout.Online(a) {
			state += fmt.Sprintf("%v %X\n", a, r.Data)
		}
		return true
	})
	state += fmt.Sprint(s.Available(dasd.SLT), s.Pools.Released(dasd.SLT))
	if err := r.close(); err != nil {
		t.Fatal(err)
	}
	return state
}

// A crash inside a commit must leave what an IPL just before it leaves, or else what one
// just after it does (TX-79, TX-81).
func TestCrashPoints_LeaveAllOfTheCommitOrNone(t *testing.T) {
	put := func(n, value int) string {
		return fmt.Sprintf("fiwhc D1 #ACCT %d; put D1 16 F'%d'; filuc D1; ", n, value)
	}
	const pools = "getfc D2 PL block; put D2 0 C'PL'; filec D2; farw D3 $old id=PL; relfc D3; "
	lrecs := "dfopn PR00SR hold alg=C'A'; " + strings.Repeat("dfadd PR00SR X'80'CL200'A'; ", 3) + "dfcls PR00SR; "
	for name, work := range map[string]string{
		"three records":           put(0, 1) + put(1, 2) + put(2, 3),
		"one record":              put(0, 1),
		"nested":                  put(0, 1) + "tx_begin; " + put(1, 2) + put(0, 3) + "tx_commit; tx_begin; " + put(2, 4) + put(1, 5) + "tx_rollback; ",
		"suspended and resumed":   put(0, 1) + "tx_suspend_tpf; tx_begin; " + put(1, 2) + "tx_commit; tx_resume_tpf; " + put(2, 3),
		"under a suspended scope": put(0, 1) + pools + "tx_suspend_tpf; tx_begin; " + put(1, 2) + put(2, 3),
		"pools":                   put(0, 1) + pools,
		"pools alone":             "getfc D2 PL; farw D3 $old id=PL; relfc D3; ",
		"TPFDF":                   lrecs,
		"everything":              "tx_begin; " + lrecs + "tx_commit; " + pools + "tx_suspend_tpf; tx_resume_tpf; " + put(0, 1),
	} {
		for system, head := range map[string]string{
			"plain":      fmt.Sprintf(crashHead, "", ""),
			"delayed":    fmt.Sprintf(crashHead, `, { id = "AC", vfa = "delay" }`, ""),
			"duplicated": fmt.Sprintf(crashHead, "", "dasd = { duplicate = true }"),
			"stored":     fmt.Sprintf(crashHead, "", ""),
		} {
			t.Run(name+"/"+system, func(t *testing.T) {
				ending := func(steps string) string {
					dir := ""
					if system == "stored" && name == "everything" {
						dir = t.TempDir()
					}
					return endState(t, head+expand("A: tx_begin; "+strings.TrimSuffix(work, "; ")+"\n"+steps), dir)
				}
				none, all := ending("sys: ipl"), ending("A: tx_commit\nsys: ipl")
				if none == all {
					t.Fatal("the commit changes nothing")
				}
				for point, want := range map[string]string{"before_log": none, "after_log": all, "mid_write": all, "after_write": all} {
					if got := ending("sys: crash_at " + point + "\nA: tx_commit => error ipl"); got != want {
						t.Errorf("%s left\n%s\nand not\n%s", point, got, want)
					}
				}
			})
		}
	}
}

func TestWhatNeverFiredFailsTheScenario(t *testing.T) {
	const update = "A: tx_begin; fiwhc D1 #0; filuc D1; tx_commit"
	for _, c := range []struct{ settings, steps, want string }{
		{"", "sys: fault ipl at=100us", "t.tpf:7: sys: fault ipl at=100us\n  it never fired: its time did not come"},
		{"", "sys: fault ipl at=100us; advance 1ms", ""},
		{"", "sys: fault module_down 0", ""},
		{"", "sys: crash_at after_log\nA: tx_begin; tx_commit", "t.tpf:7: sys: crash_at after_log\n  it never fired: no root commit"},
		{"", "sys: crash_at after_log; ipl\n" + update + " => error ipl", ""},
		{"", "sys: crash_at after_log\ntogether\n" + update + "\nend", ""},
		{`fault = [{ kind = "ipl", at = "1s" }]`, "sys: fault ipl at=1ms; advance 2ms", "t.tpf:1: [[fault]]\n  it never fired"},
	} {
		failures := runSteps(t, c.settings, c.steps).Failures
		if got := fmt.Sprint(failures); len(failures) != min(len(c.want), 1) || !strings.Contains(got, c.want) {
			t.Errorf("%s\ngave %s, not %q", c.steps, got, c.want)
		}
	}
}
