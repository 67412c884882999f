package main

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/simtest"
)

func TestTransfer(t *testing.T) {
	bank := simtest.New(t, config())
	bank.Send("DPST", "1 100")
	if reply := bank.Send("XFER", "1 2 70"); reply != "DONE" {
		t.Errorf("the reply is %q", reply)
	}
	bank.IPL()
	if balance := bank.Record(accountType, 2).Int64(balanceAt); balance != 70 {
		t.Errorf("after an IPL the payee has %d", balance)
	}
}

func TestTransfer_Declined(t *testing.T) {
	if reply := simtest.New(t, config()).Send("XFER", "1 2 70"); reply != "DECLINED" {
		t.Errorf("the reply is %q", reply)
	}
}

// Transfers round a ring neither deadlock nor lose money, wherever the power fails.
func TestTransfer_EveryOrder(t *testing.T) {
	bank := simtest.New(t, config())
	bank.Do(openAccounts)
	bank.Exhaust(simtest.Race{
		Work:  []explore.Work{simtest.Message("XFER", "1 2 150"), simtest.Message("XFER", "2 3 300"), simtest.Message("XFER", "3 1 50")},
		Crash: true,
		Check: func(s *sim.System, _ []sim.Outcome) error { return checkMoney(s) },
	})
}

// A deposit that was answered is never lost.
func TestDeposit_AnsweredIsKept(t *testing.T) {
	simtest.New(t, config()).Exhaust(simtest.Race{
		Work:  []explore.Work{simtest.Message("DPST", "1 10"), simtest.Message("DPST", "1 10")},
		Crash: true,
		Check: func(s *sim.System, outcomes []sim.Outcome) error {
			var answered int64
			for _, o := range outcomes {
				answered += 10 * int64(len(o.Replies))
			}
			account, err := s.Peek(accountType, 1)
			if err == nil && account.Int64(balanceAt) < answered {
				return fmt.Errorf("%d was answered, but the balance is %d", answered, account.Int64(balanceAt))
			}
			return err
		},
	})
}

func TestScenarios(t *testing.T) { simtest.Scenarios(t, "scenarios", config().Programs) }

// The application's own command knows its workload and its programs.
func TestCommands(t *testing.T) {
	for _, line := range []string{"run transfers --messages 500", "explore transfers --crash --faults --runs 100", "test scenarios"} {
		var output bytes.Buffer
		bank := app()
		bank.Stdout, bank.Stderr = &output, &output
		if status := bank.Run(t.Context(), strings.Fields(line)); status != 0 {
			t.Errorf("bank %s: status %d\n%s", line, status, &output)
		}
	}
}

// The manual's Go is quoted from this folder.
func TestTheManualQuotesTheCode(t *testing.T) {
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	code := read("main.go") + read("bank_test.go")
	// The page's first program is package sim's example.
	for _, quote := range strings.Split(read("../../docs/guide/go.md"), "```go\n")[2:] {
		quote, _, _ = strings.Cut(quote, "```")
		if !strings.Contains(code, quote) {
			t.Errorf("docs/guide/go.md has code that is not here:\n%s", quote)
		}
	}
}
