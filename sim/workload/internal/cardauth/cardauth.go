// Package cardauth is the application of the workload cardauth: card authorization on VSAM.
package cardauth

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/vsam"
)

// The TPF records of cardauth. Amounts are in cents.
const (
	ledgerType   = "#AUTH"  // a record for each account
	merchantType = "#MERCH" // a record for each merchant

	ledgerAccountAt = 16
	ledgerCreditAt  = 24 // the limit, less the balance that the account started with
	ledgerSpentAt   = 32
	ledgerPaidAt    = 40

	merchantReceivedAt = 16
)

// Config returns the records and programs.
func Config() sim.Config {
	return sim.Config{
		Layout: dasd.Layout{
			Fixed: []dasd.Fixed{
				{Type: ledgerType, ID: "AU", Size: dasd.L1, Ordinals: 1000},
				{Type: merchantType, ID: "ME", Size: dasd.L1, Ordinals: 200},
				{Type: walletType, ID: "WA", Size: dasd.L4, Ordinals: 1000},
			},
			RIAT: []dasd.Attributes{{ID: "WA", VFA: dasd.VFAImmediate}},
		},
		Programs: map[string]ecb.Program{"AUTH": authorize, "PAYM": pay},
	}
}

// authorize replies APPROVED or DECLINED.
func authorize(e *ecb.ECB) error {
	const maxAmount = 200_00
	amount, merchant := 1+e.Rand().Int64N(maxAmount), e.Rand().Uint64N(e.Ordinals(merchantType))
	c, err := presentCard(e)
	if err != nil {
		return err
	}
	e.CPU(120 * time.Microsecond) // the application's own instructions
	approved := false
	if c.active {
		if err := commit.Do(e, func() (err error) {
			approved, err = c.charge(e, amount, merchant)
			return err
		}); err != nil {
			return err
		}
	}
	if approved {
		e.Routc(e.Encode("APPROVED"))
	} else {
		e.Routc(e.Encode("DECLINED"))
	}
	return nil
}

// pay settles what a card's account owes.
func pay(e *ecb.ECB) error {
	c, err := presentCard(e)
	if err != nil {
		return err
	}
	e.CPU(60 * time.Microsecond)
	return commit.Do(e, func() error {
		ledger, err := e.FindHold(ecb.D1, ledgerType, ledgerOf(e, c.account))
		if err == nil {
			ledger.SetInt64(ledgerPaidAt, ledger.Int64(ledgerSpentAt))
			e.Filuc(ecb.D1)
		}
		return err
	})
}

func ledgerOf(e *ecb.ECB, account int64) uint64 { return uint64(account) % e.Ordinals(ledgerType) }

func owed(ledger ecb.Block) int64 { return ledger.Int64(ledgerSpentAt) - ledger.Int64(ledgerPaidAt) }

// A card is what the cluster says of one.
type card struct {
	account int64
	active  bool
	sharers int64 // the account's active cards
}

// presentCard draws a card number, and looks it up.
func presentCard(e *ecb.ECB) (card, error) {
	source, number, err := drawCardNumber(e)
	if err != nil {
		return card{}, err
	}
	cards, err := vsam.Fopen(e, source.cards, "rb,type=record")
	if err != nil {
		return card{}, err
	}
	byAccount, err := vsam.Fopen(e, source.path, "rb,type=record")
	if err != nil {
		return card{}, err
	}
	c, err := lookUpCard(e, cards, byAccount, number)
	return c, errors.Join(err, cards.Fclose(), byAccount.Fclose())
}

func lookUpCard(e *ecb.ECB, cards, byAccount *vsam.File, number []byte) (c card, err error) {
	path := byAccount.Fldata()
	record, err := readKeyed(cards, number, path.MaxRecordLen)
	if err != nil {
		return c, err
	}
	account := bytes.Clone(record[path.KeyOffset:][:accountLen])
	c.account, c.active = zoned(account), isActive(record)
	if err := byAccount.Flocate(account, vsam.KeyEq); err != nil {
		return c, err
	}
	const moreDuplicates = 8
	for more := true; more; more = vsam.Amrc(e).Feedback == moreDuplicates {
		n, err := byAccount.Fread(record[:cap(record)])
		if err != nil {
			return c, err
		}
		if isActive(record[:n]) {
			c.sharers++
		}
	}
	return c, nil
}

func readKeyed(f *vsam.File, key []byte, maxLen int) ([]byte, error) {
	if err := f.Flocate(key, vsam.KeyEq); err != nil {
		return nil, err
	}
	record := make([]byte, maxLen)
	n, err := f.Fread(record)
	return record[:n], err
}

// charge lets a card spend its share of what the account has left. It holds the
// account before the merchant, so that messages cannot deadlock.
func (c card) charge(e *ecb.ECB, amount int64, merchant uint64) (approved bool, err error) {
	ledger, err := e.FindHold(ecb.D1, ledgerType, ledgerOf(e, c.account))
	if err != nil {
		return false, err
	}
	if amount*c.sharers > ledger.Int64(ledgerCreditAt)-owed(ledger) {
		e.Rcunc(ecb.D1)
		return false, nil
	}
	ledger.SetInt64(ledgerSpentAt, ledger.Int64(ledgerSpentAt)+amount)
	e.Filuc(ecb.D1)

	takings, err := e.FindHold(ecb.D1, merchantType, merchant)
	if err != nil {
		return false, err
	}
	takings.SetInt64(merchantReceivedAt, takings.Int64(merchantReceivedAt)+amount)
	e.Filuc(ecb.D1)
	return true, nil
}

// CheckCharges fails unless merchants have received what accounts have spent.
func CheckCharges(s *sim.System) error {
	var spent, received int64
	err := errors.Join(
		s.Scan(ledgerType, func(_ uint64, ledger ecb.Block) { spent += ledger.Int64(ledgerSpentAt) }),
		s.Scan(merchantType, func(_ uint64, takings ecb.Block) { received += takings.Int64(merchantReceivedAt) }),
	)
	if err == nil && spent != received {
		err = fmt.Errorf("accounts have spent %d cents, but merchants have received %d", spent, received)
	}
	return err
}

// CheckLimits fails if an account owes more than its credit, or less than nothing.
func CheckLimits(s *sim.System) (fault error) {
	err := s.Scan(ledgerType, func(_ uint64, ledger ecb.Block) {
		if credit := ledger.Int64(ledgerCreditAt); fault == nil && (owed(ledger) > credit || owed(ledger) < 0) {
			fault = fmt.Errorf("account %d owes %d cents, and has credit for %d", ledger.Int64(ledgerAccountAt), owed(ledger), credit)
		}
	})
	return errors.Join(err, fault)
}
