package ecb_test

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
)

// nextLine gives the place of the line after its call.
func nextLine() string {
	_, _, line, _ := runtime.Caller(1)
	return fmt.Sprintf("dump_test.go:%d", line+1)
}

// A dump covers the ECB's storage, and has a name where IBM's number is not known (ECB-114, ECB-118).
func TestDumpReadsLikeADiagnosis(t *testing.T) {
	for _, strict := range []bool{false, true} {
		var place string
		err := bootWith(t, sim.Config{}, sim.Options{Strict: strict}).Do(program(func(e *ecb.ECB) {
			mustOK(errors.Join(e.TxBegin(), add(e, 3, 1)))
			must(e.FindHold(must(e.CreateDECB("WORK")), accounts, 5))
			e.Corhc("TABLE")
			place = nextLine()
			e.Unfrc(ecb.D1)
		}))
		dump := dumpNamed(t, err, "not_held")
		equal(t, "number", dump.Number, "")
		wantText(t, dump.String(), "not_held (DASD-82) in MAIN at "+place+": #ACCT 3 was already unheld in this commit scope",
			"D1: no block, FARW #ACCT 3, ID AC", "DECB WORK: 381-byte block, FARW #ACCT 5",
			"#ACCT 3 (until its scope ends), #ACCT 5, resource TABLE", "active, depth 1, filed #ACCT 3", "fiwhc #ACCT 5", "unfrc #ACCT 3")
	}
}

// A snapshot has only the areas asked for, and other I-streams go on (ECB-112, ECB-116).
func TestSnapc(t *testing.T) {
	system := boot(t, sim.Config{})
	run(t, system, func(e *ecb.ECB) {
		must(e.Find(ecb.D1, accounts, 0))
		before := e.Now()
		e.Snapc(ecb.SystemError{Action: ecb.Return, Message: strings.Repeat("é", 300), Areas: []ecb.Block{[]byte("SEEN")}})
		equal(t, "time taken", e.Now()-before, time.Microsecond)
	})
	dump := system.Dumps()[0]
	equal(t, "message", dump.Message, strings.Repeat("é", 255))
	wantText(t, dump.String(), "5345454E  SEEN")
	equal(t, "shows the levels", strings.Contains(dump.String(), "D1"), false)
	wantDump(t, system.Do(program(func(e *ecb.ECB) { e.Snapc(ecb.SystemError{Areas: make([]ecb.Block, 51)}) })), "bad_parameter")
}

// An ECB ends, and frees its holds, only once its I/O has (ECB-71).
func TestExitWaitsForIO(t *testing.T) {
	const service = 10 * time.Millisecond
	system := boot(t, sim.Config{DASD: sim.DASD{Service: sim.Constant(service)}})
	for _, start := range []func(*ecb.ECB, ecb.Ref, ...ecb.Flag){(*ecb.ECB).Findc, (*ecb.ECB).Finhc} {
		entry := system.Start("EXIT", program(func(e *ecb.ECB) {
			must(e.Face(ecb.D1, accounts, 0))
			start(e, ecb.D1)
		}))
		check(t, system.Settle())
		equal(t, "response", entry.Response.Round(time.Millisecond), service)
	}
	equal(t, "dumps", len(system.Dumps()), 1)
}

func TestExitDumpKeepsTheProgramsError(t *testing.T) {
	err := boot(t, sim.Config{}).Do(func(e *ecb.ECB) error { return errors.Join(e.TxBegin(), errors.New("no funds")) })
	wantText(t, dumpNamed(t, err, "exit_in_scope").Message, "no funds")
}

// startCycle starts two ECBs that each hold an account and ask for the other's.
func startCycle(system *sim.System) (entries [2]*sim.Entry, place *string) {
	place = new(string)
	for i, name := range []string{"LEFT", "RIGHT"} {
		entries[i] = system.Start(name, func(e *ecb.ECB) error {
			must(e.FindHold(ecb.D1, accounts, uint64(i)))
			e.CPU(10 * time.Millisecond) // so that both have their first
			defer e.Unfrc(ecb.D1)
			*place = nextLine()
			_, err := e.FindHold(ecb.D2, accounts, uint64(1-i))
			if err == nil {
				e.Unfrc(ecb.D2)
			}
			return err
		})
	}
	return entries, place
}

func deadlockConfig(answer sim.DeadlockAnswer) sim.Config {
	return sim.Config{Deadlock: answer, DASD: sim.DASD{Service: sim.Constant(time.Millisecond)}}
}

func TestDeadlockReport(t *testing.T) {
	for answer, verdict := range map[sim.DeadlockAnswer]string{
		sim.DeadlockError:  "CLUD answered 8: the find of RIGHT (ECB 2) ends in error",
		sim.DeadlockExit:   "CLUD answered 4: RIGHT (ECB 2) is forced to exit",
		sim.DeadlockIgnore: "CLUD answered 0: they go on waiting",
	} {
		system := boot(t, deadlockConfig(answer))
		_, place := startCycle(system)
		check(t, system.Advance(time.Minute))
		equal(t, "reports", strings.Join(system.Deadlocks(), "\n"), "deadlock at 1s among 2 ECBs:\n"+
			"  RIGHT (ECB 2) at "+*place+" holds #ACCT 1; waits for #ACCT 0, held by LEFT (ECB 1)\n"+
			"  LEFT (ECB 1) at "+*place+" holds #ACCT 0; waits for #ACCT 1, held by RIGHT (ECB 2)\n  "+verdict)
	}
}

// With the detector off nothing breaks a cycle, but the system says who waits for
// what (DASD-99, TX-90).
func TestDetectorOff(t *testing.T) {
	system := boot(t, deadlockConfig(sim.DeadlockError))
	machine := machineOf(t, system)
	machine.DetectDeadlocks(false)
	entries, _ := startCycle(system)
	err := system.Run(func() bool { return entries[0].Done })
	equal(t, "stuck", errors.Is(err, sim.ErrStuck), true)
	wantText(t, fmt.Sprint(err), "waits for #ACCT 1, held by RIGHT")

	machine.DetectDeadlocks(true)
	check(t, system.Run(func() bool { return entries[0].Done }))
	equal(t, "deadlocked", errors.Is(entries[1].Err, ecb.ErrDeadlock), true)
}

// A forced exit, at any moment, takes the ECB out of whatever it waits for, frees
// what it has, and leaves its commit whole or absent (DASD-98).
func TestForcedExitAtEveryMoment(t *testing.T) {
	work := program(func(e *ecb.ECB) {
		e.Corhc("TABLE")
		e.Dlayc()
		e.Coruc("TABLE")
		mustOK(addTo(0, 1)(e))
		e.Tmslc(ecb.TimeSlice{Run: 10 * time.Millisecond, Suspend: time.Millisecond})
		e.CPU(15 * time.Millisecond)
		_, _ = e.Evnwc(must(e.Evntc(ecb.Event{Count: 1, Timeout: 1})), nil)
	})
	for steps := 0; ; steps++ {
		system := boot(t, sim.Config{IStreams: 2})
		entries := []*sim.Entry{system.Start("ONE", work), system.Start("TWO", work), system.Start("LAST", work)}
		for range steps {
			system.Step()
		}
		if entries[1].Done {
			return
		}
		if system.Operator().ForceExit(entries[1].ECB) == nil {
			check(t, system.Advance(time.Minute))
			equal(t, "number", dumpNamed(t, entries[1].Err, "forced_exit").Number, "0000D9")
			check(t, errors.Join(entries[0].Err, entries[2].Err))
			equal(t, "ECBs left", len(system.Statuses()), 0)
			equal(t, "amounts", amount(system, 0), amount(system, 1))
		}
	}
}
