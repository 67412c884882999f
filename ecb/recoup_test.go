package ecb_test

import (
	"fmt"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/recoup"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
)

const (
	poolSize = 100
	notesAt  = 32 // where an account points at its notes
)

// chained gives a system in which account 0 heads a chain of three history records,
// and points at one record of notes.
func chained(t *testing.T) (system *sim.System, chain [3]dasd.Address) {
	system = boot(t, sim.Config{Layout: dasd.Layout{Pools: map[dasd.Pool]uint64{dasd.SLT: poolSize}, RIAT: []dasd.Attributes{
		{ID: "AC", References: []dasd.Reference{{At: 8, ID: "HI"}, {At: notesAt, ID: "NO"}}},
		{ID: "HI", Pool: dasd.SLT}, {ID: "NO", Pool: dasd.SLT}, {ID: "KL", Pool: dasd.SLT, KeepLost: true}, {ID: "ST", Pool: dasd.SST},
	}}})
	run(t, system, func(e *ecb.ECB) {
		chain[2] = filePool(e, "HI", 0)
		chain[1] = filePool(e, "HI", chain[2])
		chain[0] = filePool(e, "HI", chain[1])
		account := must(e.FindHold(ecb.D1, accounts, 0))
		account.SetForward(dasd.Header4, chain[0])
		account.SetAddress(notesAt, dasd.Header4, filePool(e, "NO", 0))
		e.Filuc(ecb.D1)
	})
	return system, chain
}

func filePool(e *ecb.ECB, name dasd.IDName, next dasd.Address) dasd.Address {
	id := e.RecordID(name)
	address := must(e.Getfc(ecb.D2, id, ecb.WithBlock))
	e.Block(ecb.D2).SetID(id)
	e.Block(ecb.D2).SetForward(dasd.Header4, next)
	e.Filec(ecb.D2)
	return address
}

func release(e *ecb.ECB, a dasd.Address) {
	e.SetFARW(ecb.D1, ecb.FARW{Address: a})
	e.Relfc(ecb.D1)
}

func rechain(e *ecb.ECB, a, next dasd.Address) {
	must(e.FindRecord(ecb.D1, ecb.FARW{Address: a, ID: e.RecordID("HI")})).SetForward(dasd.Header4, next)
	e.Filec(ecb.D1)
}

func findings(r *recoup.Findings) string {
	return fmt.Sprintf("lost %v, available %v, %d broken", r.Lost, r.ErroneouslyAvailable, len(r.Broken))
}

func wantFindings(t *testing.T, system *sim.System, lost, available []dasd.Address, broken int) *recoup.Findings {
	t.Helper()
	got := must(system.Recoup())
	equal(t, "recoup", findings(got), findings(&recoup.Findings{Lost: lost, ErroneouslyAvailable: available, Broken: make([]recoup.BrokenChain, broken)}))
	equal(t, "is an error", got.Err() != nil, len(lost)+len(available)+broken > 0)
	return got
}

// Recoup reaches every record, and is not misled by short-term records, proper
// releases, rollbacks or an IPL (DASD-45).
func TestRecoupFindsNothingInACleanSystem(t *testing.T) {
	system, _ := chained(t)
	run(t, system, func(e *ecb.ECB) {
		filePool(e, "ST", 0)
		release(e, filePool(e, "HI", 0))
		mustOK(e.TxBegin())
		filePool(e, "HI", 0)
		mustOK(e.TxRollback())
	})
	equal(t, "reached", wantFindings(t, system, nil, nil, 0).Reached, 4)
	check(t, system.IPL())
	equal(t, "reached after an IPL", wantFindings(t, system, nil, nil, 0).Reached, 4)
}

// A leaked address is lost and can be returned, unless its ID is excluded (DASD-46).
func TestRecoupFindsALeak(t *testing.T) {
	system, _ := chained(t)
	var leaked dasd.Address
	run(t, system, func(e *ecb.ECB) {
		leaked = filePool(e, "HI", 0)
		filePool(e, "KL", 0)
	})
	system.Repair(wantFindings(t, system, []dasd.Address{leaked}, nil, 0))
	wantFindings(t, system, nil, nil, 0)
	equal(t, "available", system.Available(dasd.SLT), poolSize-5)
}

// A second release frees a record that has a new owner. Recoup finds it erroneously
// available, and takes it out of the pool (DASD-37, DASD-47).
func TestRecoupFindsADoubleRelease(t *testing.T) {
	system, chain := chained(t)
	var twice dasd.Address
	run(t, system, func(e *ecb.ECB) {
		twice = filePool(e, "HI", 0)
		release(e, twice)
	})
	system.UpdatePools()
	run(t, system, func(e *ecb.ECB) {
		for a := filePool(e, "HI", 0); a != twice; a = filePool(e, "HI", 0) {
			release(e, a)
		}
		rechain(e, chain[2], twice)
	})
	wantFindings(t, system, nil, nil, 0)

	run(t, system, func(e *ecb.ECB) { release(e, twice) })
	system.Repair(wantFindings(t, system, nil, []dasd.Address{twice}, 0))
	system.UpdatePools()
	wantFindings(t, system, nil, nil, 0)
	equal(t, "available", system.Available(dasd.SLT), poolSize-5)
}

func TestRecoupFindsABrokenChain(t *testing.T) {
	for reason, target := range map[string]func(*ecb.ECB, [3]dasd.Address) dasd.Address{
		"no record's file address": func(*ecb.ECB, [3]dasd.Address) dasd.Address { return 1 },
		"never filed":              func(_ *ecb.ECB, chain [3]dasd.Address) dasd.Address { return chain[0] + 50 },
		"has record ID ST, not HI": func(e *ecb.ECB, _ [3]dasd.Address) dasd.Address { return filePool(e, "ST", 0) },
		"loops":                    func(_ *ecb.ECB, chain [3]dasd.Address) dasd.Address { return chain[0] },
	} {
		system, chain := chained(t)
		run(t, system, func(e *ecb.ECB) { rechain(e, chain[1], target(e, chain)) })
		found := wantFindings(t, system, chain[2:], nil, 1)
		wantText(t, fmt.Sprint(found.Err()), "SLT 1 points at", reason)
		system.Repair(found)
		equal(t, "available, with the rest of the chain kept", system.Available(dasd.SLT), poolSize-4)
	}
}
