package dsect

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/dc"
)

// A Type says how a field's bytes are read.
type Type uint8

// The types of field.
const (
	Binary    Type = iota // H, F and FD: a signed, big-endian number
	Packed                // PLn: two decimal digits a byte, and a sign
	Character             // CLn: text in the system's code page, padded with blanks
	Hex                   // XLn: bytes
)

// maxPackedLen is the longest operand of the decimal instructions.
const maxPackedLen = 16

// A Field is a named part of a record or an LREC. Its methods take the whole
// record, or the LREC from its ID on, as package tpfdf returns it. A value that
// does not fit is refused, and then nothing is stored.
type Field struct {
	Name   string
	Type   Type
	Offset int // as it was declared
	Length int
	// ID and LREC are those of its DSECT.
	ID   dasd.RecordID
	LREC byte

	sizeField int // bytes that Offset counts, and an LREC in Go lacks
	page      codepage.Page
}

var fieldForm = regexp.MustCompile(`^(?i)\s*(0x[\da-f]{1,4}|\d{1,5})\s+(H|FD|F|[CXP]L(\d{1,5}))\s*$`)

// parseField reads an offset and a type, such as "20 CL12".
func parseField(declaration string) (Field, error) {
	form := fieldForm.FindStringSubmatch(declaration)
	if form == nil {
		return Field{}, fmt.Errorf(`%.40q must be an offset and a type, such as "16 F"; the types are H, F, FD, CLn, XLn and PLn`, declaration)
	}
	digits, base := strings.ToLower(form[1]), 10
	if rest, isHex := strings.CutPrefix(digits, "0x"); isHex {
		digits, base = rest, 16
	}
	offset, _ := strconv.ParseInt(digits, base, 32) // the form allows only numbers that fit
	f, letters := Field{Offset: int(offset)}, strings.ToUpper(form[2])
	if form[3] == "" {
		f.Length = dc.Type(letters).Width()
		return f, nil
	}
	f.Type = map[byte]Type{'C': Character, 'X': Hex, 'P': Packed}[letters[0]]
	f.Length, _ = strconv.Atoi(form[3])
	switch {
	case f.Length == 0:
		return f, fmt.Errorf("%s has no bytes", letters)
	case f.Type == Packed && f.Length > maxPackedLen:
		return f, fmt.Errorf("%s is too long; a packed field has at most %d bytes", letters, maxPackedLen)
	}
	return f, nil
}

// Format returns the field's type as it is declared, such as "F" or "CL12".
func (f Field) Format() string {
	if f.Type == Binary {
		return string(dc.BinaryType(f.Length))
	}
	return map[Type]string{Packed: "PL", Character: "CL", Hex: "XL"}[f.Type] + strconv.Itoa(f.Length)
}

// Numeric reports whether the field is binary or packed.
func (f Field) Numeric() bool { return f.Type == Binary || f.Type == Packed }

// Span returns the field's bounds as indexes of the record or LREC that its methods take.
func (f Field) Span() (from, to int) {
	return f.Offset - f.sizeField, f.Offset - f.sizeField + f.Length
}

// Bytes returns the field's part of a record. It shares the record's storage.
func (f Field) Bytes(record []byte) ([]byte, error) {
	from, to := f.Span()
	if to > len(record) {
		return nil, fmt.Errorf("%s ends at %d, but there are only %d bytes", f.Name, f.Offset+f.Length, f.sizeField+len(record))
	}
	return record[from:to:to], nil
}

// Text returns the value as a spreadsheet would hold it: a decimal number, hex
// digits, or text without the blanks or zeros that end it. It fails on bytes
// that the type cannot mean: a bad packed digit, or a control character.
//
// Several images may have one text, so a caller that must lose nothing checks
// that [Field.SetText] makes the same bytes again.
func (f Field) Text(record []byte) (string, error) {
	data, err := f.Bytes(record)
	if err != nil {
		return "", err
	}
	switch f.Type {
	case Binary:
		return strconv.FormatInt(dc.Signed(data), 10), nil
	case Packed:
		return f.unpack(data)
	case Character:
		value := strings.TrimRight(f.page.Decode(data), " \x00")
		if strings.ContainsFunc(value, unicode.IsControl) {
			return "", fmt.Errorf("%s holds X'%X', which is not text", f.Name, data)
		}
		return value, nil
	default:
		return fmt.Sprintf("%X", data), nil
	}
}

// SetText stores a value that is written as [Field.Text] returns it.
func (f Field) SetText(record []byte, value string) error {
	data, err := f.Bytes(record)
	if err != nil {
		return err
	}
	switch f.Type {
	case Character:
		encoded, err := f.page.Encode(value)
		if err != nil {
			return fmt.Errorf("%s: %w", f.Name, err)
		}
		return f.SetBytes(record, encoded)
	case Hex:
		decoded, err := hex.DecodeString(value)
		if err != nil || len(decoded) != f.Length {
			return fmt.Errorf("%s is %s, so it takes %d hex digits, not %.40q", f.Name, f.Format(), 2*f.Length, value)
		}
		copy(data, decoded)
		return nil
	default:
		return f.setDecimal(data, value)
	}
}

// SetBytes stores bytes as they are. They must fill the field, unless it is of
// characters, and so can be padded with blanks.
func (f Field) SetBytes(record, value []byte) error {
	data, err := f.Bytes(record)
	switch {
	case err != nil:
		return err
	case f.Type == Character && len(value) > f.Length:
		return f.misfit(fmt.Sprintf("%.40q", f.page.Decode(value)))
	case f.Type != Character && len(value) != f.Length:
		return fmt.Errorf("%s is %s, so it takes %d bytes, not %d", f.Name, f.Format(), f.Length, len(value))
	}
	for i := copy(data, value); i < len(data); i++ {
		data[i] = f.page.Blank()
	}
	return nil
}

// Show returns the value for a person: 100, C'SHOP', or X'80' for a hex field and
// for bytes that the type cannot mean.
func (f Field) Show(record []byte) string {
	data, err := f.Bytes(record)
	if err != nil {
		return "missing"
	}
	switch value, err := f.Text(record); {
	case err != nil || f.Type == Hex:
		return fmt.Sprintf("X'%X'", data)
	case f.Type == Character:
		return dc.Quote(value)
	default:
		return value
	}
}

func (f Field) misfit(value string) error {
	return fmt.Errorf("%s does not fit %s, which is %s", value, f.Name, f.Format())
}
