package debitcredit_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// steps takes up to n steps, and reports whether there were that many.
func steps(sys *sim.System, n int) bool {
	for range n {
		if !sys.Step() {
			return false
		}
	}
	return true
}

// A crashRun is a few contending messages, whose returned commits it notes by
// their history records.
type crashRun struct {
	*sim.System
	returned []dasd.Address
}

func newCrashRun(t *testing.T, w *workload.Workload, seed uint64) *crashRun {
	r, program := new(crashRun), w.Programs["DBCR"]
	w = new(*w)
	w.Programs = map[string]ecb.Program{"DBCR": func(e *ecb.ECB) error {
		err := program(e)
		if err == nil {
			r.returned = append(r.returned, e.FARW(ecb.D2).Address)
		}
		return err
	}}
	var err error
	r.System, err = w.Start(sim.Options{Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	for range 8 {
		r.Send("DBCR", nil)
	}
	return r
}

func (r *crashRun) verify(w *workload.Workload) error {
	err := errors.Join(r.Settle(), failures(w.Verify(r.System)))
	for _, a := range r.returned {
		if record, peekErr := r.PeekAddress(a); peekErr != nil || record.ID().String() != "HI" {
			err = errors.Join(err, errors.New("a commit that returned is lost"))
		}
	}
	return errors.Join(err, r.Close())
}

// The power fails after each event of a short run, and again after each event of
// the restart that follows (TX-80, TX-81).
func TestDebitCreditSurvivesAnIPLAtEachEvent(t *testing.T) {
	small := []string{"fixed[0].ordinals=2", "fixed[1].ordinals=3", "fixed[2].ordinals=5", "dasd.modules=4"}
	for name, settings := range map[string][]string{
		"plain":      nil,
		"duplicated": {"dasd.duplicate=true", "istreams=2"},
		"small log":  {"log_blocks=2"},
		"delayed":    {"log_blocks=3", `riat=[{id="HI",pool="SLT"},{id="AC",vfa="delay"},{id="BR",vfa="delay"}]`},
	} {
		t.Run(name, func(t *testing.T) {
			w := set(t, set(t, workload.DebitCredit(), small...), settings...)
			runs, returned := 0, 0
			for first, more := 0, true; more; first++ {
				for second, restarting := 0, true; restarting; second++ {
					r := newCrashRun(t, w, 1)
					more = steps(r.System, first)
					r.PowerFail()
					if steps(r.System, second) {
						r.PowerFail()
					} else {
						restarting = false
					}
					if err := r.verify(w); err != nil {
						t.Fatalf("IPL after event %d, and after event %d of its restart: %v", first, second, err)
					}
					runs, returned = runs+1, len(r.returned)
				}
			}
			t.Logf("%d runs", runs)
			if returned != 8 || runs < 300 {
				t.Errorf("only %d runs, of which the last committed %d messages", runs, returned)
			}
		})
	}
}

func TestBalancesFailsOnAnyRecordThatIsOff(t *testing.T) {
	for _, recordType := range []string{"#ACCT", "#TELLER", "#BRANCH", "SLT"} {
		w := set(t, workload.DebitCredit(), "messages=20")
		sys := start(t, w, sim.Options{})
		if _, err := w.Drive(t.Context(), sys, nil); errors.Join(err, failures(w.Verify(sys))) != nil {
			t.Fatalf("a clean run failed: %v, %v", err, w.Verify(sys))
		}
		address, _ := sys.Address(recordType, 0)
		if err := sys.Do(func(e *ecb.ECB) error {
			record, err := e.FindRecord(ecb.D1, ecb.FARW{Address: address})
			record.SetInt64(16, record.Int64(16)+1)
			e.FileRecord(ecb.D1, ecb.FARW{Address: address, ID: record.ID()})
			return err
		}); err != nil {
			t.Fatal(err)
		}
		if err := failures(w.Verify(sys)); err == nil || !strings.Contains(err.Error(), "the sums differ") {
			t.Errorf("with %s 0 off by one, the checks gave %v", recordType, err)
		}
	}
}

// BenchmarkDebitCredit times one message in memory, with no report.
func BenchmarkDebitCredit(b *testing.B) {
	w := workload.DebitCredit()
	w.Load.Messages = uint64(b.N)
	sys := start(b, w, sim.Options{Seed: 1})
	b.ReportAllocs()
	b.ResetTimer()
	if tally, err := w.Drive(context.Background(), sys, nil); err != nil || tally.Completed != w.Load.Messages {
		b.Fatal(tally, err)
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "messages/s")
}

func set(t testing.TB, w *workload.Workload, assignments ...string) *workload.Workload {
	t.Helper()
	c := config.Of(w)
	if err := c.Set(assignments...); err != nil {
		t.Fatal(err)
	}
	return &c.Workload
}

func start(t testing.TB, w *workload.Workload, o sim.Options) *sim.System {
	t.Helper()
	sys, err := w.Start(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := sys.Close(); err != nil {
			t.Error(err)
		}
	})
	return sys
}

func failures(checks []sim.Check) (err error) {
	for _, c := range checks {
		err = errors.Join(err, c.Err)
	}
	return err
}
