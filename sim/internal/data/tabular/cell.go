package tabular

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// maxExactDigits is how many digits of a number a spreadsheet keeps.
const maxExactDigits = 15

var (
	hexCell = regexp.MustCompile(`^X'([0-9A-Fa-f]{2})+'$`)
	// Text that starts with a letter, and that a spreadsheet still takes for a value.
	wordValue = regexp.MustCompile(`^(?i)(true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ ./-]*\d.*)$`)
)

// needsMark reports whether a spreadsheet, or we, could take text for a formula, a
// number, a date or bytes. Such text is written behind an apostrophe. Text that has
// one of its own needs another only if it would otherwise lose it.
func needsMark(value string) bool {
	value = strings.TrimLeft(value, "'")
	first, _ := utf8.DecodeRuneInString(value)
	return value != "" && (!unicode.IsLetter(first) || wordValue.MatchString(value) || hexCell.MatchString(value))
}

func unmarked(cell string) string {
	if rest, marked := strings.CutPrefix(cell, "'"); marked && needsMark(rest) {
		return rest
	}
	return cell
}

// isUnset reports whether a field has no value: the record is too short for it, or it is
// packed and still zeros, which lack a sign.
func isUnset(f dsect.Field, record []byte) bool {
	held, err := f.Bytes(record)
	return err != nil || f.Type == dsect.Packed && len(bytes.TrimLeft(held, "\x00")) == 0
}

// zeroEnd follows text that is padded with zeros, as a string of C is, and not with blanks.
const zeroEnd = `\0`

// textOf returns the cell, without its mark, that makes a character field's bytes again. It
// reports whether there is one.
func textOf(page codepage.Page, f dsect.Field, record []byte) (string, bool) {
	held, _ := f.Bytes(record)
	value, err := f.Text(record)
	if unpadded := bytes.TrimRight(held, "\x00"); len(unpadded) == 0 {
		return "", true
	} else if len(unpadded) < len(held) {
		value = page.Decode(unpadded) + zeroEnd
	}
	again := bytes.Clone(record) // ASCII shows more than it can store
	return value, err == nil && value != "" && setText(page, f, again, value) == nil && bytes.Equal(again, record)
}

func setText(page codepage.Page, f dsect.Field, record []byte, value string) error {
	value, zeros := strings.CutSuffix(value, zeroEnd)
	if err := f.SetText(record, value); err != nil || !zeros {
		return err
	}
	held, _ := f.Bytes(record)
	encoded, _ := page.Encode(value) // both have just been done
	clear(held[len(encoded):])
	return nil
}

func hexOf(f dsect.Field, record []byte) string {
	held, _ := f.Bytes(record)
	return fmt.Sprintf("X'%X'", held)
}

// cellOf returns a field's cell, which is empty if it is unset, or text of zeros alone.
func cellOf(page codepage.Page, f dsect.Field, record []byte) string {
	if isUnset(f, record) {
		return ""
	}
	held, _ := f.Bytes(record)
	value, err := f.Text(record)
	plain := err == nil && f.Type != dsect.Hex
	if f.Type == dsect.Character {
		value, plain = textOf(page, f, record)
	}
	switch {
	case f.Type == dsect.Character && bytes.Count(held, []byte{page.Blank()}) == len(held):
		return fmt.Sprintf("X'%X'", held[:1]) // the rest is padding
	case !plain || strings.TrimRightFunc(value, unicode.IsSpace) != value:
		return hexOf(f, record)
	case f.Type == dsect.Character && needsMark(value), f.Numeric() && len(strings.TrimPrefix(value, "-")) > maxExactDigits:
		return "'" + value
	}
	return value
}

// store sets a field to the value of a cell. Number converts a cell to a number as Go writes it.
func store(page codepage.Page, f dsect.Field, record []byte, cell string, number func(string) (string, error)) error {
	if hexCell.MatchString(cell) {
		given, _, _ := data.CutConstant(page, cell) // which the pattern has checked
		return f.SetBytes(record, given)
	}
	value := norm.NFC.String(unmarked(cell)) // a code page has accented letters, and no accents
	if f.Numeric() {
		var err error
		value, err = number(value)
		if err != nil {
			return fmt.Errorf("%s: %w", f.Name, err)
		}
	}
	if was, err := f.Text(record); err == nil && was == value && !isUnset(f, record) {
		return nil // its sign or its padding stays
	}
	if f.Type == dsect.Character {
		return setText(page, f, record, value)
	}
	return f.SetText(record, value)
}

// whole takes a number as a spreadsheet may show it, such as 100.00, for a whole one.
// It leaves any other, 1.2E+15 too, for the field to refuse: digits have been lost.
func whole(number string) string {
	if digits, fraction, found := strings.Cut(number, "."); found && strings.Trim(fraction, "0") == "" {
		return digits
	}
	return number
}
