package ecb_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
)

// add changes an account in the current scope.
func add(e *ecb.ECB, ordinal uint64, by int32) error {
	account, err := e.FindHold(ecb.D1, accounts, ordinal)
	if err != nil {
		return err
	}
	account.SetInt32(amountAt, account.Int32(amountAt)+by)
	account[len(account)-1] = 1 // so that the log must hold the whole record
	e.Filuc(ecb.D1)
	return nil
}

// addTo changes some accounts by one in a scope, and rolls back if it cannot.
func addTo(ordinals ...uint64) ecb.Program {
	return func(e *ecb.ECB) error {
		mustOK(e.TxBegin())
		for _, ordinal := range ordinals {
			if err := add(e, ordinal, 1); err != nil {
				return errors.Join(err, e.TxRollback())
			}
		}
		return e.TxCommit()
	}
}

// Commits of several log blocks share groups and wrap a small log, while the power
// fails at random. Each ECB adds one to a pair of accounts, so the two stay equal
// unless a commit is torn, and count every commit that returned (TX-79, TX-80, TX-81).
func TestCommitsSurvivePowerFailuresUnderLoad(t *testing.T) {
	const pairs = 4
	for seed := range seeds() {
		r := rand.New(rand.NewPCG(seed, 2))
		config := variedConfig(r)
		config.Fixed, config.LogBlocks = []dasd.Fixed{{Type: accounts, ID: "AC", Size: dasd.L4, Ordinals: 2 * pairs}}, 3+r.IntN(8)
		system := bootWith(t, config, sim.Options{Seed: seed, Watchdog: -1})
		var entries [pairs][]*sim.Entry
		for range 8 {
			for range 10 {
				pair, side := r.Uint64N(pairs), r.Uint64N(2) // either order, so some deadlock
				entries[pair] = append(entries[pair], system.Start("PAIR", addTo(2*pair+side, 2*pair+1-side)))
			}
			for range r.IntN(250) {
				system.Step()
			}
			system.PowerFail()
			if r.IntN(3) > 0 {
				check(t, errors.Join(system.Settle(), system.Cycle(keypoint.Norm)))
			}
		}
		check(t, system.IPL())
		check(t, system.Advance(time.Minute)) // entries that had no ECB yet run now, and may need the deadlock scan
		for pair, all := range entries {
			least, most := countCommits(t, all)
			if a, b := amount(system, uint64(2*pair)), amount(system, uint64(2*pair+1)); a != b || a < least || a > most {
				t.Fatalf("seed %d: pair %d is %d and %d; want both the same, from %d to %d", seed, pair, a, b, least, most)
			}
		}
		check(t, system.Close())
	}
}

// countCommits bounds the commits that some entries made.
func countCommits(t *testing.T, entries []*sim.Entry) (least, most int32) {
	for _, entry := range entries {
		switch {
		case entry.Done && entry.Err == nil:
			least++
			most++
		case errors.Is(entry.Err, ecb.ErrIPL):
			most++
		case !errors.Is(entry.Err, ecb.ErrDeadlock):
			t.Fatalf("an ECB ended as %+v", entry)
		}
	}
	return least, most
}

// The log's 4 KB records land before a commit returns, and before any record is
// overwritten (TX-77, TX-79).
func TestCommitLogsFirst(t *testing.T) {
	system := boot(t, sim.Config{Layout: dasd.Layout{Fixed: []dasd.Fixed{{Type: accounts, ID: "AC", Size: dasd.L4, Ordinals: 2}}}})
	var d diary
	machineOf(t, system).Kernel().Listen(event.ListenerFunc(func(e *event.Event) {
		switch {
		case e.Kind == event.Write && layout.LogArea.Has(e.Address) && e.Bytes <= int32(dasd.L4):
			d.note("log")
		case e.Kind == event.Write:
			d.note("home")
		case e.Kind == event.Commit:
			d.note("committed")
		}
	}))
	check(t, system.Do(addTo(0, 1)))
	equal(t, "order", d.String(), "log log log committed home home")
}

func TestCommitLargerThanTheLogIsRolledBack(t *testing.T) {
	system := boot(t, sim.Config{LogBlocks: 1, Layout: dasd.Layout{Fixed: []dasd.Fixed{{Type: accounts, ID: "AC", Size: dasd.L4, Ordinals: 1}}}})
	wantDump(t, system.Do(addTo(0)), "commit_too_large")
	equal(t, "amount", amount(system, 0), 0)
}

// An ECB that is started during restart sees what redo restores (TX-82).
func TestRecoveryComesBeforeAnyECB(t *testing.T) {
	system := boot(t, sim.Config{Layout: dasd.Layout{RIAT: []dasd.Attributes{{ID: "AC", VFA: dasd.VFADelay}}}})
	check(t, system.Do(addTo(0)))
	system.PowerFail()
	equal(t, "amount before redo", amount(system, 0), 0)
	run(t, system, func(e *ecb.ECB) {
		equal(t, "state", e.State(), keypoint.State1052)
		equal(t, "amount", must(e.Find(ecb.D1, accounts, 0)).Int32(amountAt), 1)
	})
}

// Nesting is bounded only far beyond real use (TX-3).
func TestDeepNesting(t *testing.T) {
	system := boot(t, sim.Config{})
	const depth = 1000
	run(t, system, func(e *ecb.ECB) {
		for range depth {
			mustOK(errors.Join(e.TxBegin(), add(e, 0, 1)))
		}
		for i := range depth {
			mustOK([]func() error{e.TxRollback, e.TxCommit}[2*i/depth]())
		}
	})
	equal(t, "amount", amount(system, 0), depth/2)
	wantDump(t, system.Do(func(e *ecb.ECB) error {
		for {
			mustOK(e.TxBegin())
		}
	}), "out_of_storage")
}

// A set with many records indexes them, and a nested rollback must keep the index right.
func TestLargeScopeRollsBackInPart(t *testing.T) {
	system := boot(t, sim.Config{Layout: dasd.Layout{Fixed: []dasd.Fixed{{Type: accounts, ID: "AC", Size: dasd.L1, Ordinals: 40}}}})
	addRange := func(e *ecb.ECB, from, to uint64, by int32) {
		for ordinal := from; ordinal < to; ordinal++ {
			mustOK(add(e, ordinal, by))
		}
	}
	run(t, system, func(e *ecb.ECB) {
		mustOK(e.TxBegin())
		addRange(e, 0, 10, 1)
		mustOK(e.TxBegin())
		addRange(e, 5, 40, 100)
		mustOK(e.TxRollback())
		addRange(e, 10, 40, 1)
		mustOK(e.TxCommit())
	})
	var got []int32
	for ordinal := range uint64(40) {
		got = append(got, amount(system, ordinal))
	}
	equal(t, "amounts", fmt.Sprint(got), fmt.Sprint(slices.Repeat([]int32{1}, 40)))
}
