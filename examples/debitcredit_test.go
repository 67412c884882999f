package examples_test

import (
	"errors"
	"fmt"
	"maps"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/testenv"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/measure"
	"github.com/tpfsim/tpfsim/sim/workload"
)

const balanceAt, accountAt = 16, 24

func inC(t testing.TB) *workload.Workload {
	t.Helper()
	testenv.NeedCompiler(t)
	w, err := measure.ReadFile("debitcredit/post.toml")
	must(t, err)
	return w
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t testing.TB, w *workload.Workload) *sim.System {
	t.Helper()
	system, err := w.Start(sim.Options{Seed: 1})
	must(t, err)
	t.Cleanup(func() { must(t, system.Close()) })
	return system
}

func verify(w *workload.Workload, system *sim.System) (err error) {
	for _, check := range w.Verify(system) {
		err = errors.Join(err, check.Err)
	}
	return err
}

// postings gives, as messages for C, those in the tellers' histories.
func postings(t *testing.T, system *sim.System) (messages []string) {
	must(t, system.Scan("#TELLER", func(teller uint64, record ecb.Block) {
		for next := record.Forward(dasd.Header4); next != 0; next = record.Forward(dasd.Header4) {
			var err error
			record, err = system.PeekAddress(next)
			must(t, err)
			messages = append(messages, fmt.Sprint(record.Int64(accountAt), teller, record.Int64(balanceAt)))
		}
	}))
	return messages
}

func balances(t *testing.T, system *sim.System) map[string]int64 {
	all := map[string]int64{}
	for _, recordType := range []string{"#ACCT", "#TELLER", "#BRANCH"} {
		must(t, system.Scan(recordType, func(ordinal uint64, record ecb.Block) {
			all[fmt.Sprint(recordType, ordinal)] = record.Int64(balanceAt)
		}))
	}
	return all
}

func TestCLeavesTheBalancesThatGoDoes(t *testing.T) {
	const count = 2000
	c, inGo := inC(t), workload.DebitCredit()
	inGo.Load.Messages = count
	first, second := start(t, inGo), start(t, c)
	_, err := inGo.Drive(t.Context(), first, nil)
	must(t, err)

	messages := postings(t, first)
	for _, message := range messages {
		second.Send("POST", []byte(message))
	}
	must(t, errors.Join(second.Settle(), verify(c, second)))
	want, got := balances(t, first), balances(t, second)
	if len(messages) != count || len(want) < count || !maps.Equal(want, got) {
		t.Errorf("after %d postings, Go leaves %d balances and C %d, and they differ", len(messages), len(want), len(got))
	}
}

// The power fails after each event of some messages that contend. The books then
// balance, and each posting that had ended is in them (TX-79).
func TestCSurvivesAnIPLAtEachEvent(t *testing.T) {
	const messages = 8
	w := inC(t)
	runs := 0
	for more := true; more; runs++ {
		system, err := w.Start(sim.Options{Seed: 1})
		must(t, err)
		var sent []*sim.Entry
		for i := range messages {
			sent = append(sent, system.Send("POST", fmt.Appendf(nil, "%d %d %d", i, i%3, 1+i)))
		}
		for i := 0; i < runs && more; i++ {
			more = system.Step()
		}
		system.PowerFail()
		if err := errors.Join(system.Settle(), verify(w, system)); err != nil {
			t.Fatalf("IPL after event %d: %v", runs, err)
		}
		after := balances(t, system)
		for i, entry := range sent {
			balance := after[fmt.Sprint("#ACCT", i)]
			if err := entry.Err; balance != int64(1+i) && (balance != 0 || !more || !errors.Is(err, ecb.ErrIPL)) {
				t.Fatalf("IPL after event %d: account %d has %d, and its message ended with %v", runs, i, balance, err)
			}
		}
		must(t, system.Close())
	}
	if runs < 10*messages {
		t.Errorf("there were only %d events", runs)
	}
}

// BenchmarkPost times one message in memory, with no report. "C" does the work that
// "Go" does. For "text" the load also writes each posting out, and scanf reads it.
func BenchmarkPost(b *testing.B) {
	drawing := inC(b)
	drawing.Load.Mix = []workload.Share{{Program: "DRAW", Weight: 1}}
	for _, language := range []struct {
		name     string
		workload *workload.Workload
	}{{"Go", workload.DebitCredit()}, {"C", drawing}, {"text", inC(b)}} {
		b.Run(language.name, func(b *testing.B) {
			w := new(*language.workload)
			w.Load.Messages = uint64(b.N)
			system := start(b, w)
			b.ReportAllocs()
			b.ResetTimer()
			if tally, err := w.Drive(b.Context(), system, nil); err != nil || tally.Completed != w.Load.Messages {
				b.Fatal(tally, err)
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "messages/s")
		})
	}
}
