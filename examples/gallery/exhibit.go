package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
)

// An exhibit is some work with a bug, and the same work without it.
type exhibit struct {
	name, mistake string
	finding       explore.Kind
	broken, fixed []explore.Work

	state    keypoint.State
	programs map[string]ecb.Program
	setUp    ecb.Program
	options  explore.Options
	check    func(s *sim.System, succeeded int) error
}

// Every exhibit has the same bank.
const (
	accounts  = 8
	opening   = 100
	balanceAt = 16
)

func (x exhibit) config() sim.Config {
	return sim.Config{
		Layout: dasd.Layout{
			Fixed: []dasd.Fixed{{Type: "#ACCT", ID: "AC", Size: dasd.L1, Ordinals: accounts}},
			RIAT:  []dasd.Attributes{{ID: "NT", Pool: dasd.SLT}, {ID: "AC", References: []dasd.Reference{{At: noteAt, ID: "NT"}}}},
		},
		Globals:  []keypoint.Global{{Name: "_ticket", Size: 4, Keypointable: true}},
		State:    x.state,
		Programs: x.programs,
	}
}

// search hides the work among bystanders, for shrinking to take away again.
func (x exhibit) search(work []explore.Work, seed uint64, runs int) (*explore.Result, error) {
	snapshot, err := x.snapshot()
	if err != nil {
		return nil, err
	}
	crowd := slices.Concat(work, each("LOOK", look, 0, 1, 2))
	o := x.options
	o.Seed, o.Runs, o.Audit = seed, runs, true
	return explore.Search(explore.Subject{System: snapshot.Start, Trial: func(s *sim.System) (explore.Trial, error) {
		trial := explore.Trial{Work: crowd}
		if x.check != nil {
			trial.Check = func(outcomes []sim.Outcome) error { return x.check(s, succeeded(outcomes[:len(work)])) }
		}
		return trial, nil
	}}, o)
}

func (x exhibit) snapshot() (*sim.Snapshot, error) {
	system, err := sim.New(x.config(), sim.Options{})
	if err != nil {
		return nil, err
	}
	for account := range uint64(accounts) {
		err = errors.Join(err, system.Do(func(e *ecb.ECB) error { return credit(e, account, opening) }))
	}
	if x.setUp != nil {
		err = errors.Join(err, system.Do(x.setUp))
	}
	snapshot, snapshotErr := system.Snapshot()
	return snapshot, errors.Join(err, snapshotErr, system.Close())
}

func succeeded(outcomes []sim.Outcome) (n int) {
	for _, o := range outcomes {
		if o.Err == nil {
			n++
		}
	}
	return n
}

func verdict(r *explore.Result) string {
	if r.Failure != nil {
		return r.Failure.Finding.String()
	}
	return "no finding"
}

// each returns work that runs a program once for each of some accounts.
func each(name string, program func(*ecb.ECB, uint64) error, accounts ...uint64) (work []explore.Work) {
	for _, account := range accounts {
		work = append(work, explore.Work{Name: name, Program: func(e *ecb.ECB) error { return program(e, account) }})
	}
	return work
}

func look(e *ecb.ECB, account uint64) error {
	_, err := e.Find(ecb.D1, "#ACCT", account)
	return err
}

func credit(e *ecb.ECB, account uint64, amount int64) error {
	record, err := e.FindHold(ecb.D1, "#ACCT", account)
	if err == nil {
		add(record, amount)
		e.Filuc(ecb.D1)
	}
	return err
}

func add(record ecb.Block, amount int64) { record.SetInt64(balanceAt, record.Int64(balanceAt)+amount) }

// The exhibits inject no faults, so a call that fails is a mistake in the gallery.
// The panic is a system error, and so a finding.
func must[T any](value T, err error) T {
	mustDo(err)
	return value
}

func mustDo(err error) {
	if err != nil {
		panic(err)
	}
}

// checkTotal finds that the bank holds what it opened with, and some more.
func checkTotal(s *sim.System, more int64) error {
	var total int64
	err := s.Scan("#ACCT", func(_ uint64, record ecb.Block) { total += record.Int64(balanceAt) })
	if want := accounts*opening + more; err == nil && total != want {
		return fmt.Errorf("the accounts hold %d, not %d", total, want)
	}
	return err
}
