package step

import (
	"encoding/binary"
	"errors"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/internal/dc"
)

const constantForms = "C'text', CL8'text', X'80', H'1', F'1', FD'1' or P'1'"

var (
	savedHead = regexp.MustCompile(`^` + savedName.String())
	drawHead  = regexp.MustCompile(`^(?i)(uniform|zipf)\(`)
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
		if len(known) > dc.MaxLen {
			a.Failf("the value is longer than the limit of %d bytes", dc.MaxLen)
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
			if len(data) > dc.MaxLen {
				x.Failf("the value is longer than the limit of %d bytes", dc.MaxLen)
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
		return a.computed(dc.Constant{Type: dc.Fullword, Value: text[:len(name)+group]}), text[len(name)+group:]
	}
	c, rest, err := dc.Cut(text)
	switch {
	case errors.Is(err, dc.ErrNoConstant):
		a.Failf("%.40s is not a value; write one such as %s", text, constantForms)
		return part{}, ""
	case err == nil && c.Type.Numeric() && strings.ContainsAny(c.Value, "$("):
		return a.computed(c), rest
	}
	var data []byte
	if err == nil {
		data, err = c.Bytes(a.parser.Page)
	}
	if err != nil {
		a.Failf("%.40s: %v", text[:len(text)-len(rest)], err)
		return part{}, ""
	}
	return part{known: data}, rest
}

// computed returns a numeric constant whose number is an expression, and must fit.
func (a *Args) computed(c dc.Constant) part {
	e := a.expression(c.Value)
	if _, err := a.assembleNumber(c, 0); err != nil {
		a.Failf("%.40s: %v", c.Value, err)
	}
	for _, end := range []int64{e.span.Min, e.span.Max} { // so that a rare draw does not end a long run
		if _, err := a.assembleNumber(c, end); err != nil && !e.known {
			a.Warnf("%.40s: %v", c.Value, err)
		}
	}
	encode := a.encoder(c, c.Value)
	return part{later: func(x *Exec) []byte { return encode(x, e.number(x)) }}
}

// encoder returns a function that assembles c with a number for its value, and ends the step if that does not fit.
func (a *Args) encoder(c dc.Constant, source string) func(*Exec, int64) []byte {
	width := c.Type.Width()
	plain := width > 0 && c.Times.Or(1) == 1 && !c.Length.Written
	return func(x *Exec, n int64) []byte {
		if plain && n >= 0 && n>>(8*width) == 0 { // as most are, and this spares them the digits
			return binary.BigEndian.AppendUint64(nil, uint64(n))[8-width:]
		}
		data, err := a.assembleNumber(c, n)
		if err != nil {
			x.Failf("%.40s: %v", source, err)
		}
		return data
	}
}

func (a *Args) assembleNumber(c dc.Constant, n int64) ([]byte, error) {
	c.Value = strconv.FormatInt(n, 10)
	return c.Bytes(a.parser.Page)
}

// startsConstant reports whether text starts as a constant does, even one that is not closed.
func startsConstant(text string) bool {
	_, _, err := dc.Cut(text)
	return !errors.Is(err, dc.ErrNoConstant)
}

// isNumericConstant reports whether a word is one constant, of a number.
func isNumericConstant(word string) bool {
	c, rest, err := dc.Cut(word)
	return err == nil && rest == "" && !c.Times.Written && c.Type.Numeric() && !strings.Contains(c.Value, "'")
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
