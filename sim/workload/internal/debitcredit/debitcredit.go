// Package debitcredit is the application of the workload debit-credit: the classic banking benchmark.
package debitcredit

import (
	"errors"
	"fmt"
	"time"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
)

// The records of debit-credit. A teller's forward chain leads to its history,
// newest first.
const (
	branchType, branchID   = "#BRANCH", "BR"
	tellerType, tellerID   = "#TELLER", "TE"
	accountType, accountID = "#ACCT", "AC"
	historyID              = "HI"

	balanceAt = 16 // of a branch, teller or account; in a history record, the amount
	accountAt = 24 // in a history record
)

// Config returns the records and the program.
func Config() sim.Config {
	return sim.Config{
		Layout: dasd.Layout{
			Fixed: []dasd.Fixed{
				{Type: branchType, ID: branchID, Size: dasd.L1, Ordinals: 100},
				{Type: tellerType, ID: tellerID, Size: dasd.L1, Ordinals: 1000},
				{Type: accountType, ID: accountID, Size: dasd.L1, Ordinals: 100_000},
			},
			Pools: map[dasd.Pool]uint64{dasd.SLT: 100_000_000},
			RIAT:  []dasd.Attributes{{ID: historyID, Pool: dasd.SLT}},
		},
		Programs: map[string]ecb.Program{"DBCR": debitCredit},
	}
}

// A posting is one message's work.
type posting struct {
	account, teller, branch uint64
	amount                  int64
}

func debitCredit(e *ecb.ECB) error {
	const maxAmount = 999_999
	draw := e.Rand()
	p := posting{
		account: draw.Uint64N(e.Ordinals(accountType)),
		teller:  draw.Uint64N(e.Ordinals(tellerType)),
		amount:  draw.Int64N(2*maxAmount+1) - maxAmount,
	}
	p.branch = p.teller % e.Ordinals(branchType)
	e.CPU(80 * time.Microsecond) // the application's own instructions

	return commit.Do(e, func() error { return p.post(e) })
}

// post holds the records in one order, so that messages cannot deadlock, and
// the busiest last, so that it is held for the shortest time.
func (p posting) post(e *ecb.ECB) error {
	if _, err := p.holdAndAdd(e, accountType, p.account); err != nil {
		return err
	}
	e.Filuc(ecb.D1)

	teller, err := p.holdAndAdd(e, tellerType, p.teller)
	if err != nil {
		return err
	}
	if err := p.addHistory(e, teller); err != nil {
		return err
	}
	e.Filuc(ecb.D1)

	if _, err := p.holdAndAdd(e, branchType, p.branch); err != nil {
		return err
	}
	e.Filuc(ecb.D1)
	return nil
}

func (p posting) holdAndAdd(e *ecb.ECB, recordType string, ordinal uint64) (ecb.Block, error) {
	record, err := e.FindHold(ecb.D1, recordType, ordinal)
	if err == nil {
		record.SetInt64(balanceAt, record.Int64(balanceAt)+p.amount)
	}
	return record, err
}

func (p posting) addHistory(e *ecb.ECB, teller ecb.Block) error {
	id := e.RecordID(historyID)
	address, err := e.Getfc(ecb.D2, id, ecb.WithBlock, ecb.ErrorReturn)
	if err != nil {
		return err
	}
	history := e.Block(ecb.D2)
	history.SetID(id)
	history.SetForward(dasd.Header4, teller.Forward(dasd.Header4))
	history.SetInt64(balanceAt, p.amount)
	history.SetUint64(accountAt, p.account)
	e.Filec(ecb.D2)
	teller.SetForward(dasd.Header4, address)
	return nil
}

// CheckBalances fails unless the sums of the accounts, tellers, branches and history
// are equal. The audit checks that every history record is in a teller's chain.
func CheckBalances(s *sim.System) (err error) {
	sum := func(name dasd.IDName, recordTypes ...string) (total int64) {
		id, idErr := s.RecordID(name)
		err = errors.Join(err, idErr)
		for _, recordType := range recordTypes {
			err = errors.Join(err, s.Scan(recordType, func(_ uint64, record ecb.Block) {
				if record.ID() == id {
					total += record.Int64(balanceAt)
				}
			}))
		}
		return total
	}
	var pools []string // a setting may have sent the history to any
	for _, p := range dasd.Pools() {
		pools = append(pools, p.String())
	}
	accounts, tellers, branches := sum(accountID, accountType), sum(tellerID, tellerType), sum(branchID, branchType)
	if history := sum(historyID, pools...); err == nil && (accounts != tellers || tellers != branches || branches != history) {
		err = fmt.Errorf("the sums differ: accounts %d, tellers %d, branches %d, history %d", accounts, tellers, branches, history)
	}
	return err
}
