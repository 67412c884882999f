package operator

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
)

func recordCommands() []Command {
	const span, change = " [rsa[.count]]", " rsa newdata [Valdata-olddata]"
	return []Command{
		{Name: "ZDFIL", Forms: []string{"fileaddr" + span}, run: onRecord((*Terminal).byAddress, (*Terminal).displayRecord),
			Doc: "Shows count bytes of a record from offset rsa. All numbers are hex."},
		{Name: "ZAFIL", Forms: []string{"fileaddr" + change}, run: onRecord((*Terminal).byAddress, (*Terminal).alterRecord),
			Doc: "Alters up to 32 bytes of a record, from rsa rounded down to a fullword; with VALDATA, only if it holds olddata there."},
		{Name: "ZDREC", Forms: []string{"type.ordinal" + span}, run: onRecord((*Terminal).byOrdinal, (*Terminal).displayRecord),
			Doc: "ZDFIL by type and hex ordinal. The type is L and its name (LACCT), P and a pool (PSLT), or its hex number."},
		{Name: "ZAREC", Forms: []string{"type.ordinal" + change}, run: onRecord((*Terminal).byOrdinal, (*Terminal).alterRecord),
			Doc: "ZAFIL by type and hex ordinal."},
	}
}

const (
	maxAltered   = 32
	defaultCount = 0x40
	rsaDigits    = 3
)

func onRecord(find func(*Terminal, *operands) dasd.Address, act func(*Terminal, dasd.Address, *operands) error) func(*Terminal, *operands) error {
	return func(t *Terminal, o *operands) error {
		o.splitAtPeriods()
		return act(t, find(t, o), o)
	}
}

func (t *Terminal) byAddress(o *operands) dasd.Address {
	digits := o.next("the file address")
	n, err := strconv.ParseUint(digits, 16, 64)
	a := dasd.Address(n)
	switch {
	case err != nil || len(digits) != 8 && len(digits) != 16:
		o.failf("the file address is %.40q, but must be 8 or 16 hex digits", digits)
	case t.system.Layout.Section(a) == nil:
		o.failf("no record has the file address %v", a)
	case !layout.Online(a):
		o.failf("%v is in a general data set", a)
	}
	return a
}

func (t *Terminal) byOrdinal(o *operands) dasd.Address {
	section, err := t.recordType(o.next("the record type"))
	if err != nil {
		o.failf("%v", err)
		return 0
	}
	ordinal := o.nextHex("the ordinal", 16)
	if ordinal >= section.Count {
		o.failf("%s has %s, so no ordinal X'%X'; the ordinal is in hex", section.Name, text.Count(section.Count, "record"), ordinal)
	}
	return section.Address(ordinal)
}

// recordType reads a type as KP-99 has it, or by its plain name.
func (t *Terminal) recordType(word string) (*layout.Section, error) {
	records := t.system.Layout
	word = strings.ToUpper(word)
	if pool, err := dasd.ParsePool(strings.TrimPrefix(word, "P")); err == nil && word[0] == 'P' {
		return records.Pool(pool), nil
	}
	if n, err := strconv.ParseUint(word, 16, 16); err == nil && n < uint64(len(records.Fixed)) {
		return records.Fixed[n], nil
	}
	label := strings.TrimPrefix(word, "L")
	for _, name := range []string{"#" + label, label, word} {
		if section := records.Type(name); section != nil {
			return section, nil
		}
	}
	return nil, fmt.Errorf("there is no record type %.40q%s", word, text.DidYouMean(word, t.RecordTypes()))
}

// RecordTypes lists the types that ZDREC and ZAREC take, as they are typed.
func (t *Terminal) RecordTypes() (types []string) {
	for _, name := range t.system.Layout.TypeNames() {
		types = append(types, "L"+strings.TrimPrefix(name, "#"))
	}
	for _, pool := range dasd.Pools() {
		types = append(types, "P"+pool.String())
	}
	return types
}

func (t *Terminal) sizeOf(a dasd.Address) int { return int(t.system.Layout.Section(a).Size) }

func (t *Terminal) title(a dasd.Address) string {
	return fmt.Sprintf("%s, FILE ADDRESS %v", t.system.Layout.Name(a), a)
}

func (t *Terminal) displayRecord(a dasd.Address, o *operands) error {
	if o.err != nil {
		return o.err
	}
	from, to := o.span(t.sizeOf(a), rsaDigits)
	if err := o.end(); err != nil {
		return err
	}
	record, err := t.system.Operator().ReadRecord(a)
	if err != nil {
		return err
	}
	t.display(t.title(a), t.recordRows(record, from, to))
	return nil
}

// recordRows shows part of a record, and then the named fields that reach into that part.
func (t *Terminal) recordRows(record ecb.Block, from, to int) rows {
	body := t.hexRows(from, record[from:to])
	for _, f := range t.system.Fields().OfRecord(record.ID()) {
		if f.Offset < to && f.Offset+f.Length > from {
			body.add("%08X\t%s\t%s\t%s", f.Offset, f.Name, f.Format(), f.Show(record))
		}
	}
	return body
}

// span takes [rsa[.count]], and returns the fullwords that it covers of so many bytes.
func (o *operands) span(size, digits int) (from, to int) {
	count := defaultCount
	if o.more() {
		from = int(o.nextHex("the offset", digits))
	}
	if o.more() {
		count = int(o.nextHex("the count", digits+1))
	}
	switch {
	case from >= size:
		o.failf("the offset X'%X' is past the end; there are X'%X' bytes", from, size)
	case count == 0:
		o.failf("the count must be above 0")
	}
	return from &^ (word - 1), min((from+count+word-1)&^(word-1), size)
}
