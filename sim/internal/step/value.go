package step

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/dc"
)

// A Value is what a step gives. The zero value is nothing.
type Value struct {
	kind   valueKind
	isText bool // the data is known to be characters, and so is never a number
	// isNumber says that the data was assembled from number, which it stands for in an expression.
	isNumber bool
	data     []byte
	number   int64
	text     string
}

type valueKind uint8

const (
	nothing valueKind = iota
	dataValue
	numberValue
	addressValue
	wordValue
	responseValue
)

// Data returns a value of a copy of some bytes.
func Data(data []byte) Value { return Value{kind: dataValue, data: bytes.Clone(data)} }

// Count returns a value of a number.
func Count[N ~int | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64](n N) Value {
	return Value{kind: numberValue, number: int64(n)}
}

// Bool returns a value of 1 for true and 0 for false.
func Bool(holds bool) Value { return Count(truth(holds)) }

// Address returns a value of a file address.
func Address(a dasd.Address) Value { return Value{kind: addressValue, number: int64(a)} }

// Word returns a value of a name, such as a label.
func Word(word string) Value { return Value{kind: wordValue, text: word} }

// Response returns a value of text for a person, which only `contains` matches.
func Response(text string) Value { return Value{kind: responseValue, text: text} }

// Response returns the value's text, if it is a response.
func (v Value) Response() (string, bool) { return v.text, v.kind == responseValue }

// Bytes returns the value's data, or its number as a fullword. It must not be changed.
func (v Value) Bytes() []byte {
	data, _ := v.asBytes()
	return data
}

// asNumber reads up to 8 bytes as a big-endian number.
func (v Value) asNumber(signed bool) (int64, bool) {
	if v.kind != dataValue {
		return v.number, v.kind == numberValue || v.kind == addressValue
	}
	var n int64
	if signed && len(v.data) > 0 && v.data[0] >= 0x80 {
		n = -1
	}
	for _, b := range v.data {
		n = n<<8 | int64(b)
	}
	return n, len(v.data) >= 1 && len(v.data) <= 8 && !v.isText
}

// asBytes returns a number as a fullword, or a doubleword if it needs one.
func (v Value) asBytes() ([]byte, bool) {
	if v.kind != numberValue && v.kind != addressValue {
		return v.data, v.kind == dataValue
	}
	data := binary.BigEndian.AppendUint64(nil, uint64(v.number))
	if v.number >= -1<<31 && v.number < 1<<32 {
		data = data[4:]
	}
	return data, true
}

func (v Value) equal(other Value) bool {
	switch {
	case v.kind == dataValue && other.kind == dataValue:
		return bytes.Equal(v.data, other.data)
	case v.kind == wordValue || other.kind == wordValue:
		return strings.EqualFold(v.Format(codepage.ASCII), other.Format(codepage.ASCII))
	}
	signed := v.kind == numberValue && v.number < 0 || other.kind == numberValue && other.number < 0
	a, ok := v.asNumber(signed)
	b, otherOK := other.asNumber(signed)
	return ok && otherOK && a == b
}

// Format returns the value as a scenario would write it.
func (v Value) Format(page codepage.Page) string {
	switch v.kind {
	case dataValue:
		return formatData(v.data, page)
	case numberValue:
		return strconv.FormatInt(v.number, 10)
	case addressValue:
		return "X'" + dasd.Address(v.number).String() + "'"
	case wordValue, responseValue:
		return v.text
	default:
		return "ok"
	}
}

// formatData guesses the constants that the bytes were written as.
func formatData(data []byte, page codepage.Page) string {
	if len(data) == 0 {
		return "C''"
	}
	if letters := dc.BinaryType(len(data)); letters != "" && (data[0] < 0x08 || data[0] == 0xFF) {
		return fmt.Sprintf("%s'%d'", letters, dc.Signed(data))
	}
	const shortestText = 3 // fewer printable bytes amid others are likely chance
	var constants strings.Builder
	hexFrom := 0
	flushHex := func(upTo int) {
		if upTo > hexFrom {
			fmt.Fprintf(&constants, "X'%X'", data[hexFrom:upTo])
		}
	}
	for at := 0; at < len(data); at++ {
		end := at + page.PrintableLen(data[at:])
		if end-at >= min(shortestText, len(data)) {
			flushHex(at)
			constants.WriteString(dc.Show(page, data[at:end]))
			hexFrom = end
		}
		at = end
	}
	flushHex(len(data))
	return constants.String()
}
