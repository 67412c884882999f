package cardauth

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam"
)

// The wallet stands for the world outside: it has the card numbers that messages
// present. Ordinal 0 counts them and names their data sets, and the rest list them.
const (
	walletType = "#WALLET"

	walletCountAt   = 16
	walletCardsAt   = 32
	walletPathAt    = 96
	walletNameLen   = 44
	walletNumbersAt = 16
	walletPageLen   = 250
)

// checkWallet fails if the wallet is too small for some cards, and says how large it must be.
func checkWallet(e *ecb.ECB, cards uint64) error {
	if needed := 1 + (cards+walletPageLen-1)/walletPageLen; needed > e.Ordinals(walletType) {
		return fmt.Errorf("%s has too few records to list up to %d cards; give it %d, as with --set 'fixed[2].ordinals=%[3]d'", walletType, cards, needed)
	}
	return nil
}

func drawCardNumber(e *ecb.ECB) (source cardSource, number []byte, err error) {
	index, err := e.Find(ecb.D2, walletType, 0)
	if err != nil {
		return source, nil, err
	}
	name := func(at int) string { return string(bytes.TrimRight(index[at:][:walletNameLen], "\x00")) }
	source.cards, source.path = name(walletCardsAt), name(walletPathAt)
	count := index.Uint64(walletCountAt)
	e.Relcc(ecb.D2)
	if count == 0 {
		return source, nil, errors.New("no cards have been set up")
	}
	n := e.Rand().Uint64N(count)
	page, err := e.Find(ecb.D2, walletType, 1+n/walletPageLen)
	if err != nil {
		return source, nil, err
	}
	number = bytes.Clone(page[walletNumbersAt+n%walletPageLen*cardNumberLen:][:cardNumberLen])
	e.Relcc(ecb.D2)
	return source, number, nil
}

// SetUp makes the ledgers and the wallet agree with the cards. Each record is
// right or wrong by itself, so it can be cut short and run again.
func SetUp(e *ecb.ECB) error {
	source, err := findCards(e)
	if err == nil && source.cards == "" {
		source, err = issueCards(e)
	}
	if err != nil {
		return err
	}
	numbers, err := openLedgers(e, source)
	if err := cmp.Or(err, checkWallet(e, uint64(len(numbers)/cardNumberLen))); err != nil {
		return err
	}
	ordinal := uint64(1)
	for page := range slices.Chunk(numbers, walletPageLen*cardNumberLen) {
		err = errors.Join(err, amend(e, walletType, ordinal, func(record ecb.Block) { copy(record[walletNumbersAt:], page) }))
		ordinal++
	}
	if err != nil {
		return err
	}
	return amend(e, walletType, 0, func(index ecb.Block) {
		clear(index[walletCountAt:])
		index.SetUint64(walletCountAt, uint64(len(numbers)/cardNumberLen))
		copy(index[walletCardsAt:], source.cards)
		copy(index[walletPathAt:], source.path)
	})
}

// amend files a record if a change leaves it different.
func amend(e *ecb.ECB, recordType string, ordinal uint64, change func(ecb.Block)) error {
	record, err := e.Find(ecb.D1, recordType, ordinal)
	if err != nil {
		return err
	}
	before := bytes.Clone(record)
	change(record)
	if bytes.Equal(before, record) {
		e.Relcc(ecb.D1)
	} else {
		e.Filec(ecb.D1)
	}
	return nil
}

// openLedgers opens a ledger for each account, and returns their card numbers end to
// end. An account whose ledger another has taken is left out.
func openLedgers(e *ecb.ECB, source cardSource) (numbers []byte, _ error) {
	byAccount, err := vsam.Fopen(e, source.path, "rb,type=record")
	if err != nil {
		return nil, err
	}
	path, owners := byAccount.Fldata(), map[uint64]int64{}
	for record := make([]byte, path.MaxRecordLen); ; {
		if _, err := byAccount.Fread(record); errors.Is(err, vsam.ErrEndOfFile) {
			break
		} else if err != nil {
			return nil, err
		}
		key := record[path.KeyOffset:][:accountLen]
		account, ordinal := zoned(key), ledgerOf(e, zoned(key))
		if _, taken := owners[ordinal]; !taken {
			if err := openLedger(e, source, key); err != nil {
				return nil, err
			}
			owners[ordinal] = account
		}
		if owners[ordinal] == account {
			numbers = append(numbers, record[:cardNumberLen]...)
		}
	}
	return numbers, byAccount.Fclose()
}

func openLedger(e *ecb.ECB, source cardSource, key []byte) error {
	account := zoned(key)
	credit, err := creditOf(e, source, key)
	if err != nil {
		return err
	}
	return amend(e, ledgerType, ledgerOf(e, account), func(ledger ecb.Block) {
		if ledger.Int64(ledgerAccountAt) != account || ledger.Int64(ledgerCreditAt) != credit {
			ledger.SetInt64(ledgerAccountAt, account)
			ledger.SetInt64(ledgerCreditAt, credit)
			ledger.SetInt64(ledgerPaidAt, ledger.Int64(ledgerSpentAt))
		}
	})
}

// creditOf returns an account's limit less its balance. One that no cluster has gets
// from 1,000 to 5,000 dollars.
func creditOf(e *ecb.ECB, source cardSource, key []byte) (int64, error) {
	assumed := 1000_00 * int64(1+uint64(zoned(key))%5)
	if source.accounts == "" {
		return assumed, nil
	}
	accounts, err := vsam.Fopen(e, source.accounts, "rb,type=record")
	if err != nil {
		return 0, err
	}
	record, err := readKeyed(accounts, key, accountRecordLen)
	switch {
	case errors.Is(err, vsam.ErrNotFound) || err == nil && len(record) < accountLimitAt+amountLen:
		return assumed, accounts.Fclose()
	case err != nil:
		return 0, err
	}
	return max(zoned(record[accountLimitAt:][:amountLen])-zoned(record[accountBalanceAt:][:amountLen]), 0), accounts.Fclose()
}
