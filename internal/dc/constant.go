// Package dc parses, assembles and shows the constants of the assembler's DC statement,
// such as CL8'SMITH' and P'-12', and the packed decimal and binary numbers in them.
package dc

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
)

// MaxLen is the most bytes in a constant, well above the largest record.
const MaxLen = 1 << 24

// A Type is the letters that say how a constant's value becomes bytes.
type Type string

// The types.
const (
	Character  Type = "C"
	Hex        Type = "X"
	Packed     Type = "P"
	Halfword   Type = "H"
	Fullword   Type = "F"
	Doubleword Type = "FD"
)

// Numeric reports whether a value of the type is a decimal number.
func (t Type) Numeric() bool { return t != Character && t != Hex }

var binaryTypes = [...]Type{2: Halfword, 4: Fullword, 8: Doubleword}

// Width returns the bytes in a binary type, or 0 for a type whose length depends on its value.
func (t Type) Width() int { return max(slices.Index(binaryTypes[:], t), 0) }

// BinaryType returns the binary type of a width, or "" if there is none.
func BinaryType(width int) Type {
	if width >= len(binaryTypes) {
		return ""
	}
	return binaryTypes[width]
}

// A Modifier is a constant's duplication factor or length. The zero value is one that is not written.
type Modifier struct {
	N       int
	Written bool
}

// Or returns the modifier's number, or a default if it is not written.
func (m Modifier) Or(otherwise int) int {
	if m.Written {
		return m.N
	}
	return otherwise
}

// A Constant is one such as 3CL8'SMITH', as it is written.
type Constant struct {
	Times  Modifier
	Type   Type
	Length Modifier
	Value  string // what is between the quotes, with each doubled quote made one
}

// The errors of [Cut].
var (
	ErrNoConstant = errors.New("no constant starts here")
	ErrUnclosed   = errors.New("a quote is not closed")
)

// Cut returns the constant with which text starts, and the text after it. It does not check the value.
func Cut(text string) (c Constant, rest string, err error) {
	c.Times, rest = cutNumber(text)
	for _, t := range [...]Type{Character, Hex, Packed, Halfword, Doubleword, Fullword} { // FD before F
		if after, found := cutLetters(rest, string(t)); found {
			c.Type, rest = t, after
			break
		}
	}
	rest, hasLength := cutLetters(rest, "L")
	if hasLength {
		c.Length, rest = cutNumber(rest)
	}
	if c.Type == "" || hasLength != c.Length.Written || !strings.HasPrefix(rest, "'") {
		return Constant{}, text, ErrNoConstant
	}
	c.Value, rest, err = CutQuoted(rest[1:], '\'')
	return c, rest, err
}

func cutLetters(text, letters string) (rest string, found bool) {
	if len(text) < len(letters) || !strings.EqualFold(text[:len(letters)], letters) {
		return text, false
	}
	return text[len(letters):], true
}

func cutNumber(text string) (m Modifier, rest string) {
	const maxDigits = 9 // so that it fits any int
	digits := 0
	for ; digits < min(len(text), maxDigits) && '0' <= text[digits] && text[digits] <= '9'; digits++ {
		m = Modifier{10*m.N + int(text[digits]-'0'), true}
	}
	return m, text[digits:]
}

// CutQuoted takes the text after an opening quote, and returns what comes before the closing one
// and what follows it. Two quotes together stand for one.
func CutQuoted(text string, quote byte) (inner, rest string, err error) {
	for end := 0; ; end += 2 {
		n := strings.IndexByte(text[end:], quote)
		if n < 0 {
			return "", "", ErrUnclosed
		}
		if end += n; end+1 == len(text) || text[end+1] != quote {
			return strings.ReplaceAll(text[:end], string([]byte{quote, quote}), string(quote)), text[end+1:], nil
		}
	}
}

// String returns the constant as [Cut] reads it.
func (c Constant) String() string {
	head := string(c.Type)
	if c.Times.Written {
		head = strconv.Itoa(c.Times.N) + head
	}
	if c.Length.Written {
		head += "L" + strconv.Itoa(c.Length.N)
	}
	return head + "'" + strings.ReplaceAll(c.Value, "'", "''") + "'"
}

// Quote returns text as a C constant.
func Quote(text string) string { return Constant{Type: Character, Value: text}.String() }

// Show returns bytes as a C constant if all are printable, and otherwise as an X constant.
func Show(page codepage.Page, data []byte) string {
	if page.PrintableLen(data) < len(data) {
		return fmt.Sprintf("X'%X'", data)
	}
	return Quote(page.Decode(data))
}

var errTooLong = fmt.Errorf("it is longer than the limit of %d bytes", MaxLen)

// Bytes assembles the constant. A length cuts or pads characters, as the assembler does,
// but a number or hex digits must fit it.
func (c Constant) Bytes(page codepage.Page) ([]byte, error) {
	if c.Length.N > MaxLen {
		return nil, errTooLong
	}
	data, err := c.once(page)
	switch times := c.Times.Or(1); {
	case err != nil || times == 1:
		return data, err
	case len(data) > 0 && times > MaxLen/len(data):
		return nil, errTooLong
	default:
		return bytes.Repeat(data, times), nil
	}
}

// once assembles the constant without its duplication factor.
func (c Constant) once(page codepage.Page) (data []byte, err error) {
	switch c.Type {
	case Character:
		data, err = page.Encode(c.Value)
		length := c.Length.Or(len(data))
		return append(data, bytes.Repeat([]byte{page.Blank()}, max(length-len(data), 0))...)[:length], err
	case Hex:
		data, err = FromHex(strings.ReplaceAll(c.Value, " ", ""))
	case Packed:
		data, err = Pack(c.Value)
	default:
		return Binary(c.Value, c.Length.Or(c.Type.Width()))
	}
	switch {
	case err != nil || !c.Length.Written:
		return data, err
	case len(data) > c.Length.N:
		return nil, fmt.Errorf("it does not fit %d bytes", c.Length.N)
	}
	return append(make([]byte, c.Length.N-len(data)), data...), nil
}

// FromHex returns the bytes for hex digits. An odd number of them gets a zero in front.
func FromHex(digits string) ([]byte, error) {
	data, err := hex.DecodeString(strings.Repeat("0", len(digits)%2) + digits)
	if err != nil {
		return nil, fmt.Errorf("%.40q is not hex digits", digits)
	}
	return data, nil
}
