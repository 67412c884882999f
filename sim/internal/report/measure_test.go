package report_test

import (
	"context"
	"encoding/json"
	"errors"
	"runtime"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

const moduleThenIPL = `
dasd = { duplicate = true }
fault = [{ kind = "module_down", module = 3, at = "1.5s" }, { kind = "ipl", at = "2.5s" }]
ipl_time = "100ms"
workload = { base = "debit-credit", rate = 3500, duration = "3.5s" }
`

func TestOneSeedGivesOneReportOnEitherStoreAtAnyGOMAXPROCS(t *testing.T) {
	w := parse(t, moduleThenIPL, "rate=500")
	run := func(seed uint64, dir string, procs int) (digest, whole string) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
		r := measureWith(t, w, report.Options{Options: system.Options{Seed: seed, Dir: dir}})
		r.Host = report.Host{}
		document, err := json.Marshal(r)
		if err != nil {
			t.Fatal(err)
		}
		return r.Digest, r.String() + string(document)
	}
	digest, want := run(1, "", 1)
	for _, procs := range []int{1, 2, 8} {
		for _, dir := range []string{"", t.TempDir()} {
			if _, got := run(1, dir, procs); got != want {
				t.Errorf("with GOMAXPROCS %d and folder %q:\n%.2000s\nwant:\n%.2000s", procs, dir, got, want)
			}
		}
	}
	if other, _ := run(2, "", 1); other == digest {
		t.Errorf("seeds 1 and 2 both give digest %s", digest)
	}
}

func TestReportShowsWhatALostModuleAndAnIPLCost(t *testing.T) {
	r := measure(t, parse(t, moduleThenIPL))
	t.Log("\n", r)
	if r.Checks["balances"] != report.CheckOK || !r.Passed() || len(r.Incidents) != 2 {
		t.Fatal("want two incidents, and every check to hold")
	}
	module, ipl := r.Incidents[0], r.Incidents[1]
	if module.What != "module 3 down" || module.At != 1.5 || module.After.Failed > 0 || module.After.Mean < 1.1*module.Before.Mean {
		t.Errorf("the duplicate should carry the load, more slowly: %+v", module)
	}
	if r.Bottleneck.Name != "module 2" {
		t.Errorf("the bottleneck is %s, and not the lost module's partner", r.Bottleneck.Name)
	}
	o := ipl.Outage
	if ipl.At != 2.5 || o.LostMessages == 0 || o.LostMessages != r.Messages.Failed || o.Down < 0.1 || o.CatchUp == 0 {
		t.Errorf("the IPL should lose the messages in flight, and take time: %+v", o)
	}
	near(t, "messages queued while down", float64(o.Queued), 3500*float64(o.Down), 0.15)
	screen := strings.Join(strings.Fields(r.String()), " ")
	for _, want := range []string{"module 3 down: mean response from " + module.Before.Mean.String(), "IPL: " + ipl.Cost, "messages lost, down for"} {
		if !strings.Contains(screen, want) {
			t.Errorf("the text lacks %q", want)
		}
	}
}

func TestTenTimesCapacityQueuesMessagesAndNotECBs(t *testing.T) {
	const messages, maxECBs = 15_000, 2000
	w := debitCredit(t, "messages=2000")
	w.Load.Rate, w.Load.Messages = 10*float64(measure(t, w).Bottleneck.Capacity), messages
	goroutines, before := 0, runtime.NumGoroutine()
	r := measureWith(t, w, report.Options{Progress: func(report.Share) { goroutines = max(goroutines, runtime.NumGoroutine()-before) }})
	t.Log("\n", r)
	if r.ECBs.Max > maxECBs || goroutines > maxECBs+10 {
		t.Errorf("%d ECBs on %d goroutines, over the limit of %d", r.ECBs.Max, goroutines, maxECBs)
	}
	if r.Messages != (report.Messages{Arrived: messages, Completed: messages}) || !r.Passed() {
		t.Errorf("messages %+v, checks %v", r.Messages, r.Checks)
	}
	if r.InputList.Max < messages*2/3 || !r.Saturated || !warns(r, "waited on the input list") || r.Response.Parts.Input < r.Response.Mean/2 {
		t.Error("the report should show the queue")
	}
}

// With one terminal and constant times, every figure is known exactly.
func TestFiguresOfAKnownRun(t *testing.T) {
	r := measure(t, parse(t, `
call_cost = "0s"
dasd = { modules = 1, service = "1ms" }
fixed = [{ type = "#A", id = "AA", size = 381, ordinals = 1 }, { type = "#B", id = "BB", size = 381, ordinals = 1 }]
riat = [{ id = "BB", vfa = "immediate" }, { id = "PL", pool = "SST" }]
workload = { terminals = 1, think = "10ms", messages = 100, mix = [{ program = "MAIN" }] }
program = [{ name = "CHILD", steps = "cpu 1ms" }, { name = "MAIN", steps = """
cpu 2ms
finwc D2 #B 0
tx_begin
tx_begin
fiwhc D1 #A 0
filuc D1
tx_commit
tx_commit
tx_begin
getfc D3 PL
tx_rollback
cremc CHILD
""" }]`))
	a, parts := r.Activity, r.Response.Parts
	for _, c := range []struct {
		what      string
		got, want int64
	}{
		{"finds", a.Finds.Count, 200}, {"files", a.Files.Count, 100}, {"reads", a.Reads.Count, 101}, {"writes", a.Writes.Count, 100},
		{"holds", a.Holds.Count, 100}, {"root commits", a.Commits.Count, 100}, {"rollbacks", a.Rollbacks.Count, 100},
		{"log writes", r.Log.Writes.Count, 100}, {"VFA hits", r.VFA.Hits.Count, 99}, {"VFA misses", r.VFA.Misses.Count, 1},
		{"pool gets", r.Pools[0].Gets.Count, 100}, {"pool releases", r.Pools[0].Releases.Count, 100},
		{"files of AA", r.RecordIDs[0].Files.Count, 100}, {"created ECBs", r.Programs[1].Exits.Count, 100},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %d, want %d", c.what, c.got, c.want)
		}
	}
	const exact = 1e-9
	near(t, "CPU", parts.CPU, 2, exact)
	near(t, "I/O", parts.IO, 1.01, exact)
	near(t, "commit", parts.Commit, 1, exact)
	near(t, "longest", r.Response.Max, 5, exact)
	near(t, "p50", r.Response.P50, 4, 0.001)
	near(t, "CPU a message, the child's included", r.CPUPerMessage, 3, exact)
	near(t, "service", r.Modules[0].Service, 1, exact)
	near(t, "module use", float64(r.Modules[0].Use), 0.200/float64(r.VirtualSeconds), exact) // the last write is in the tail
	near(t, "tail", r.Tail.Seconds, 0.001, exact)
}

func TestControlIntervalsCountAsOneID(t *testing.T) {
	r := measure(t, parse(t, `idcams = " DEFINE CLUSTER (NAME(LOG) NONINDEXED RECORDSIZE(8 80) TRACKS(5 5))"`+"\n"+
		program("fopen S LOG \"ab,type=record\"\nfwrite S C'PAYMENTS'\nfclose S"), "terminals=1", "messages=20"))
	if len(r.RecordIDs) != 1 || r.RecordIDs[0].ID != "VSAM" || r.RecordIDs[0].Files.Count < 20 {
		t.Error(r)
	}
}

func TestWarmupIsLeftOut(t *testing.T) {
	// The module is slow for the first second.
	w := parse(t, freeCalls+`dasd = { modules = 1, service = "1ms" }
fault = [{ kind = "module_slow", factor = 10.0 }, { kind = "module_up", at = "1s" }]
`+program("finwc D1 #REC 0"), "terminals=2", "messages=3000")
	if whole := measure(t, w); whole.Response.Max < 19 {
		t.Errorf("without a warm-up, the longest response is %v", whole.Response.Max)
	}
	for _, warmup := range []report.Warmup{{Time: 1100500 * time.Microsecond}, {Messages: 200}} {
		r := measureWith(t, w, report.Options{Warmup: warmup})
		near(t, "longest response", r.Response.Max, 2, 1e-9)
		near(t, "throughput", r.Throughput, 1000, 0.001)
		near(t, "use", r.Modules[0].Use, 1, 1e-9)
		near(t, "warm-up", r.WarmupSeconds, 1.1, 0.02)
		if r.Messages.Completed != 3000 {
			t.Errorf("%d messages completed, counting the warm-up's", r.Messages.Completed)
		}
	}
	if r := measureWith(t, w, report.Options{Warmup: report.Warmup{Time: time.Hour}}); !r.TooShort || !warns(r, "before its warm-up") {
		t.Errorf("warnings %q", r.Warnings)
	}
}

// The count of lost files is checked against the counter that they had added to.
func TestIPLLosesDelayedFilesUnlessCommitted(t *testing.T) {
	const update = "fiwhc D1 #REC 0\nadd D1 16 FD'1'\nfiluc D1\n"
	for _, steps := range []string{update, "tx_begin\n" + update + "tx_commit"} {
		w := parse(t, freeCalls+`riat = [{ id = "RC", vfa = "delay" }]
vfa = { age = "300ms" }
fault = [{ kind = "ipl", at = "1s" }]
`+program(steps), "rate=200", "duration=3s")
		var counter int64
		r := measureWith(t, w, report.Options{Watch: func(s *system.System) (func() error, error) {
			return func() error {
				record, err := s.Peek("#REC", 0)
				counter = record.Int64(16)
				return err
			}, nil
		}})
		lost := int64(r.Incidents[0].Outage.LostFiles)
		if lost != r.Messages.Completed-counter || (lost > 0) != (steps == update) {
			t.Errorf("%d files reported lost, of %d completed; the record counts %d", lost, r.Messages.Completed, counter)
		}
	}
}

func TestInterruptedRunReportsAndStoresWhatWasDone(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	w, options := debitCredit(t, "messages=100000000"), system.Options{Dir: t.TempDir()}
	r, err := report.Measure(ctx, w, report.Options{Options: options, Progress: func(report.Share) { interrupt() }})
	if err != nil {
		t.Fatal(err)
	}
	checkLaws(t, r)
	if !r.Interrupted || !warns(r, "interrupted") || r.Messages.Completed == 0 || r.Messages.Unfinished > 0 || r.Checks["balances"] != report.CheckOK {
		t.Error(r)
	}
	sys, err := w.Start(options)
	if err != nil {
		t.Fatal(err)
	}
	if history := r.Pools[0]; sys.Available(dasd.SLT) != history.Size-uint64(r.Messages.Completed) {
		t.Errorf("%d history addresses are left of %d, after %d messages", sys.Available(dasd.SLT), history.Size, r.Messages.Completed)
	}
	if err := sys.Close(); err != nil {
		t.Error(err)
	}
}

func TestTroubleIsReported(t *testing.T) {
	deadlocks := records + `deadlock = "ignore"` + "\n" + `program = [{ name = "AB", steps = "fiwhc D1 #HOT 0\nfiwhc D2 #HOT 1\nunfrc D1\nunfrc D2" },
		{ name = "BA", steps = "fiwhc D1 #HOT 1\nfiwhc D2 #HOT 0\nunfrc D1\nunfrc D2" }]`
	refuses := parse(t, "")
	refuses.Programs = map[string]ecb.Program{"NOPE": func(*ecb.ECB) error { return errors.New("no such account") }}
	for _, c := range []struct {
		w      *config.Config
		passes bool
		want   []string
	}{
		{parse(t, records+program("fiwhc D1 #HOT 0")), false, []string{"200 like: system error exit_holding", "FAILED dumps: 200 system errors"}},
		{parse(t, deadlocks), false, []string{"The system is stuck", "FAILED ends:", "did not finish"}},
		{refuses, false, []string{"No message was completed", "FAILED completes: 200 messages arrived, and none was completed", "200 like: NOPE returned an error: no such account"}},
		{debitCredit(t, `fault=[{ kind = "ipl", at = "1h" }]`), true, []string{"The run ended before its fault at 1h0m0s (IPL)"}},
	} {
		c.w.Load.Messages = 200
		r := measure(t, c.w)
		for _, want := range c.want {
			if !strings.Contains(strings.Join(strings.Fields(r.String()), " "), want) || r.Passed() != c.passes {
				t.Errorf("want %q, and passed to be %v:\n%v", want, c.passes, r)
			}
		}
	}
}

func TestTextFitsOneScreen(t *testing.T) {
	screen := measure(t, debitCredit(t, "messages=10000")).String()
	if lines := strings.Count(screen, "\n"); lines > 24 {
		t.Errorf("%d lines:\n%s", lines, screen)
	}
	for line := range strings.SplitSeq(screen, "\n") {
		if utf8.RuneCountInString(line) > 80 {
			t.Errorf("over 80 columns: %s", line)
		}
	}
}
