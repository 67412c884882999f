package step

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxValueLen bounds one value, well above the largest record.
const maxValueLen = 1 << 24

const constantForms = "C'text', CL8'text', X'80', H'1', F'1', FD'1' or P'1'"

var (
	constantHead = regexp.MustCompile(`^(?i)(\d{0,9})(FD|[CXHFP])(?:L(\d{1,9}))?'`)
	savedHead    = regexp.MustCompile(`^` + savedName.String())
	drawHead     = regexp.MustCompile(`^(?i)(uniform|zipf)\(`)
)

// A part of a value is known when it is parsed, or else worked out each time.
type part struct {
	known []byte
	later Operand[[]byte]
}

// constants reads assembler constants, expressions and saved results that touch.
func (a *Args) constants(word string) Operand[[]byte] {
	var parts []part
	var known []byte
	for rest := word; rest != "" && a.ok(); {
		var p part
		p, rest = a.constant(rest)
		if p.later != nil {
			parts = append(parts, part{known: known}, p)
			known = nil
			continue
		}
		known = append(known, p.known...)
		if len(known) > maxValueLen {
			a.Failf("the value is longer than the limit of %d bytes", maxValueLen)
		}
	}
	if len(parts) == 0 {
		return Fixed(slices.Clip(known))
	}
	return func(x *Exec) (data []byte) {
		for _, p := range parts {
			data = append(data, p.known...)
			if p.later != nil {
				data = append(data, p.later(x)...)
			}
			if len(data) > maxValueLen {
				x.Failf("the value is longer than the limit of %d bytes", maxValueLen)
			}
		}
		return append(data, known...)
	}
}

func (a *Args) constant(text string) (part, string) {
	if name := savedHead.FindString(text); name != "" {
		return part{later: a.savedBytes(name)}, text[len(name):]
	}
	name := strings.TrimSuffix(drawHead.FindString(text), "(")
	if group := groupLen(text[len(name):]); group > 0 {
		return a.computed("F", text[:len(name)+group], 1, -1), text[len(name)+group:]
	}
	head := constantHead.FindStringSubmatch(text)
	if head == nil {
		a.Failf("%.40s is not a value; write one such as %s", text, constantForms)
		return part{}, ""
	}
	inner, rest, err := cutQuoted(text[len(head[0]):], '\'')
	if err != nil {
		a.Failf("%.40s: %v", text, err)
		return part{}, ""
	}
	kind, times, length := strings.ToUpper(head[2]), atoiOr(head[1], 1), atoiOr(head[3], -1)
	if kind != "C" && kind != "X" && strings.ContainsAny(inner, "$(") {
		return a.computed(kind, inner, times, length), rest
	}
	data, err := a.assembleTimes(kind, inner, times, length)
	if err != nil {
		a.Failf("%.40s: %v", text[:len(text)-len(rest)], err)
		return part{}, ""
	}
	return part{known: data}, rest
}

var binaryWidths = map[string]int{"H": 2, "F": 4, "FD": 8}

// computed gives a numeric constant whose number is an expression, and must fit.
func (a *Args) computed(kind, source string, times, length int) part {
	e := a.expression(source)
	if _, err := a.assembleTimes(kind, "0", times, length); err != nil {
		a.Failf("%.40s: %v", source, err)
	}
	for _, end := range []int64{e.span.Min, e.span.Max} { // so that a rare draw does not end a long run
		if _, err := a.assemble(kind, strconv.FormatInt(end, 10), length); err != nil && !e.known {
			a.Warnf("%.40s: %v", source, err)
		}
	}
	encode := a.encoder(kind, source, times, length)
	return part{later: func(x *Exec) []byte { return encode(x, e.number(x)) }}
}

// encoder returns a function that assembles a number as a constant, and ends the step if it does not fit.
func (a *Args) encoder(kind, source string, times, length int) func(*Exec, int64) []byte {
	width := binaryWidths[kind]
	plain := width > 0 && times == 1 && length < 0
	return func(x *Exec, n int64) []byte {
		if plain && n >= 0 && n>>(8*width) == 0 { // as most are, and this spares them the digits
			return binary.BigEndian.AppendUint64(nil, uint64(n))[8-width:]
		}
		data, err := a.assembleTimes(kind, strconv.FormatInt(n, 10), times, length)
		if err != nil {
			x.Failf("%.40s: %v", source, err)
		}
		return data
	}
}

// isNumericConstant reports whether a word is one constant, of a number.
func isNumericConstant(word string) bool {
	head := constantHead.FindStringSubmatch(word)
	return head != nil && head[1] == "" && !strings.ContainsAny(head[2], "CcXx") && strings.Count(word, "'") == 2 && strings.HasSuffix(word, "'")
}

// binaryLiteral returns the number of a word that is one H, F or FD constant, written out. It is nil for any other.
func binaryLiteral(word string) *big.Int {
	if !isNumericConstant(word) || strings.EqualFold(word[:1], "P") {
		return nil
	}
	n, _ := new(big.Int).SetString(quotedPart(word), 10)
	return n
}

// quotedPart returns what a numeric constant has between its quotes.
func quotedPart(constant string) string {
	return constant[strings.IndexByte(constant, '\'')+1 : len(constant)-1]
}

func (a *Args) assembleTimes(kind, inner string, times, length int) ([]byte, error) {
	data, err := a.assemble(kind, inner, length)
	switch {
	case err != nil || times == 1:
		return data, err
	case len(data) > 0 && times > maxValueLen/len(data):
		return nil, fmt.Errorf("it is longer than the limit of %d bytes", maxValueLen)
	}
	return bytes.Repeat(data, times), nil
}

func atoiOr(digits string, otherwise int) int {
	if n, err := strconv.Atoi(digits); err == nil {
		return n
	}
	return otherwise
}

// assemble gives the bytes of one constant. A negative length means its own.
func (a *Args) assemble(kind, inner string, length int) (data []byte, err error) {
	if length > maxValueLen {
		return nil, fmt.Errorf("it is longer than the limit of %d bytes", maxValueLen)
	}
	switch kind {
	case "C":
		data, err = a.parser.Page.Encode(inner)
		if length >= 0 { // cut or padded, as the assembler does
			data = append(data, bytes.Repeat([]byte{a.parser.Page.Blank()}, max(length-len(data), 0))...)[:length]
		}
		return data, err
	case "X":
		data, err = fromHex(strings.ReplaceAll(inner, " ", ""))
	case "P":
		data, err = packed(inner)
	default:
		if length < 0 {
			length = binaryWidths[kind]
		}
		return binaryInteger(inner, length)
	}
	if err == nil && length >= 0 {
		if len(data) > length {
			return nil, fmt.Errorf("it does not fit %d bytes", length)
		}
		data = append(make([]byte, length-len(data)), data...)
	}
	return data, err
}

func fromHex(digits string) ([]byte, error) {
	data, err := hex.DecodeString(strings.Repeat("0", len(digits)%2) + digits)
	if err != nil {
		return nil, fmt.Errorf("%.40q is not hex digits", digits)
	}
	return data, nil
}

func packed(number string) ([]byte, error) {
	digits, sign := strings.TrimPrefix(number, "+"), "C"
	if magnitude, negative := strings.CutPrefix(number, "-"); negative {
		digits, sign = magnitude, "D"
	}
	if digits == "" || strings.Trim(digits, "0123456789") != "" {
		return nil, fmt.Errorf("%.40q is not a whole number", number)
	}
	return fromHex(digits + sign)
}

// binaryInteger takes any number that fits the width, signed or not.
func binaryInteger(number string, width int) ([]byte, error) {
	if width < 1 || width > 8 {
		return nil, fmt.Errorf("a binary number has 1 to 8 bytes, not %d", width)
	}
	n, err := strconv.ParseUint(number, 10, 8*width)
	if err != nil {
		signed, err := strconv.ParseInt(number, 10, 8*width)
		if err != nil {
			return nil, fmt.Errorf("%.40q is not a whole number that fits %d bytes", number, width)
		}
		n = uint64(signed)
	}
	return binary.BigEndian.AppendUint64(nil, n)[8-width:], nil
}
