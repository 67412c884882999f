package cardauth

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam"
	"github.com/tpfsim/tpfsim/vsam/idcams"
)

// The VSAM records of cardauth, in ASCII or EBCDIC, as AWS CardDemo lays them out.
const (
	cardNumberLen = 16 // the key of a card
	cardStatusAt  = 90
	cardLen       = 150

	accountLen       = 11 // the key of an account, and the alternate key of a card
	accountBalanceAt = 12
	accountLimitAt   = 24
	amountLen        = 12
	accountRecordLen = 300
)

// isActive reports whether a card's status is anything but N.
func isActive(record []byte) bool {
	const ebcdicN = 0xD5
	return len(record) <= cardStatusAt || record[cardStatusAt] != 'N' && record[cardStatusAt] != ebcdicN
}

// zoned reads a zoned decimal, whose last byte may carry a sign.
func zoned(field []byte) (n int64) {
	last := field[len(field)-1]
	if i := strings.IndexByte("{ABCDEFGHI}JKLMNOPQR", last); i >= 0 { // as EBCDIC's C0 to D9 are translated
		last = byte(0xC0 + i/10<<4 + i%10)
	}
	for _, digit := range field[:len(field)-1] {
		n = n*10 + int64(digit&0x0F)
	}
	n = n*10 + int64(last&0x0F)
	if last>>4 == 0xD {
		return -n
	}
	return n
}

// A cardSource names the data sets that a run uses. It may have no accounts.
type cardSource struct{ cards, path, accounts string }

// ownCards is where cardauth keeps the cards that it draws.
const ownCards = "CARDAUTH.CARDS"

// findCards returns the first loaded cluster of cards that has a path by account. It
// prefers the user's own, and whole cards to a cross-reference.
func findCards(e *ecb.ECB) (source cardSource, _ error) {
	all, err := vsam.DataSets(e)
	if err != nil {
		return source, err
	}
	keyedBy := func(length int) func(vsam.Info) bool {
		return func(d vsam.Info) bool { return d.Type == vsam.KSDS && d.KeyLen == length && d.KeyOffset == 0 }
	}
	best := 0
	for _, d := range all {
		if keyedBy(accountLen)(d) && d.MaxRecordLen == accountRecordLen && source.accounts == "" && isLoaded(e, d.Name) {
			source.accounts = d.Name
		}
		base := all[slices.IndexFunc(all, func(other vsam.Info) bool { return other.Name == d.Base })]
		if rank := rankCards(base); d.Type == vsam.KSDSPath && d.KeyLen == accountLen && keyedBy(cardNumberLen)(base) && rank > best && isLoaded(e, d.Name) {
			best, source.cards, source.path = rank, d.Base, d.Name
		}
	}
	if source.cards == ownCards || source.cards == "" {
		source.accounts = ""
	}
	return source, nil
}

func rankCards(cluster vsam.Info) int {
	switch {
	case cluster.Name == ownCards:
		return 1
	case cluster.MaxRecordLen != cardLen:
		return 2
	}
	return 3
}

func isLoaded(e *ecb.ECB, name string) bool {
	f, err := vsam.Fopen(e, name, "rb,type=record")
	return err == nil && errors.Join(f.Flocate(nil, vsam.KeyFirst), f.Fclose()) == nil
}

// The path cannot be opened until BLDINDEX has ended, so a load that was cut short
// is not taken for cards, and is made again.
const (
	defineCards = `
 DELETE CARDAUTH.CARDS
 IF LASTCC = 8 THEN SET MAXCC = 0
 DEFINE CLUSTER (NAME(CARDAUTH.CARDS) KEYS(16 0) RECORDSIZE(150 150) -
   CYLINDERS(1 1) SHAREOPTIONS(2 3)) DATA(CISZ(4096))
 DEFINE AIX (NAME(CARDAUTH.CARDS.AIX) RELATE(CARDAUTH.CARDS) -
   KEYS(11 16) RECORDSIZE(48 400) CYLINDERS(1 1)) DATA(CISZ(4096))
 DEFINE PATH (NAME(CARDAUTH.CARDS.PATH) PATHENTRY(CARDAUTH.CARDS.AIX))`
	indexCards = ` BLDINDEX INDATASET(CARDAUTH.CARDS) OUTDATASET(CARDAUTH.CARDS.AIX)`
)

const maxCardsOfAccount = 3

// issueCards issues one to three cards to each account, of which a few are not active.
func issueCards(e *ecb.ECB) (cardSource, error) {
	accounts := e.Ordinals(ledgerType)
	if err := checkWallet(e, accounts*maxCardsOfAccount); err != nil {
		return cardSource{}, err
	}
	if _, err := idcams.Run(idcams.Within(e), []byte(defineCards), idcams.Options{}); err != nil {
		return cardSource{}, err
	}
	var owners []uint64
	draw := e.Rand()
	for account := range accounts {
		owners = append(owners, slices.Repeat([]uint64{account + 1}, 1+draw.IntN(maxCardsOfAccount))...)
	}
	draw.Shuffle(len(owners), func(i, j int) { owners[i], owners[j] = owners[j], owners[i] })
	f, err := vsam.Fopen(e, ownCards, "wb,type=record")
	for number := uint64(4e15); err == nil && len(owners) > 0; owners = owners[1:] {
		number += 1 + draw.Uint64N(1e9)
		status := "Y"
		if draw.IntN(50) == 0 {
			status = "N"
		}
		_, err = f.Fwrite(e.Encode(fmt.Sprintf("%016d%011d%03d%-50s%-10s%-60s", number, owners[0], draw.IntN(1000), "CARDHOLDER", "2030-12-31", status)))
	}
	if err == nil {
		err = f.Fclose()
	}
	if err == nil {
		_, err = idcams.Run(idcams.Within(e), []byte(indexCards), idcams.Options{})
	}
	return cardSource{cards: ownCards, path: ownCards + ".PATH"}, err
}
