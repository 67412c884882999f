package step

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/dc"
)

// Update returns the outcome to write in the place of o so that it holds for r, with
// a value in the form that o has. It fails if that would test less than o does.
func (t *Table) Update(o Outcome, r Result, page codepage.Page) (updated string, ok bool) {
	seen := t.Outcome(r, page)
	wantsValue := o.Allows("")
	wantsName := slices.ContainsFunc(o.alternatives, func(a alternative) bool { return a.name != "" })
	switch {
	case o.Allows("contains"), wantsValue && isWorkedOut(o.Text):
		return "", false // only its author knows what it is there to show
	case seen == "ok" && wantsValue, seen == "error" && (wantsValue || wantsName):
		return "", false
	case r.OK() && wantsValue:
		if like, ok := r.Value.formatLike(o.Text, page); ok {
			return like, true
		}
	}
	return seen, true
}

// isWorkedOut reports whether an outcome has a saved result or an expression, and
// so states a relation.
func isWorkedOut(outcome string) bool {
	for rest := outcome; rest != ""; {
		switch c, after, _ := dc.Cut(rest); {
		case c.Type == dc.Character:
			rest = after
		case rest[0] == '$' || rest[0] == '(':
			return true
		default:
			rest = rest[1:]
		}
	}
	return false
}

// formatLike writes a value as the first one in model is written, if it can.
func (v Value) formatLike(model string, page codepage.Page) (string, bool) {
	forms := formsOf(model, page)
	if len(forms) == 0 {
		return v.formatLikeNumber(model)
	}
	data := v.data
	if v.kind != dataValue {
		n, isNumber := v.asNumber(true)
		width := forms[0].length
		if !isNumber || len(forms) > 1 || forms[0].kind == dc.Character || forms[0].kind == dc.Packed {
			return "", false
		}
		var err error
		if data, err = dc.Binary(strconv.FormatInt(n, 10), width); err != nil || n >= 0 && data[0] >= 0x80 && forms[0].kind != dc.Hex {
			return "", false // a number that looks negative is compared as one
		}
	}
	var constants strings.Builder
	for i, f := range forms {
		n := min(f.length, len(data))
		if i == len(forms)-1 {
			n = len(data)
		}
		if n > 0 {
			constants.WriteString(f.format(data[:n], page))
		}
		data = data[n:]
	}
	return constants.String(), constants.Len() > 0
}

func (v Value) formatLikeNumber(model string) (string, bool) {
	first, _, _ := strings.Cut(model, "|")
	old, err := parseInteger(strings.TrimSpace(first))
	isHex := strings.HasPrefix(strings.ToLower(first), "0x")
	n, isNumber := v.asNumber(old < 0 || !isHex && len(v.data) > 1)
	switch {
	case err != nil || !isNumber:
		return "", false
	case isHex:
		return fmt.Sprintf("0x%X", uint64(n)), true
	}
	return strconv.FormatInt(n, 10), true
}

// A form is how one constant is written.
type form struct {
	kind      dc.Type
	length    int  // in bytes
	hasLength bool // it is written, as in CL8
}

// formsOf reads the constants that text starts with.
func formsOf(text string, page codepage.Page) (forms []form) {
	for {
		c, rest, err := dc.Cut(text)
		if err != nil {
			return forms
		}
		data, _ := c.Bytes(page) // it has been assembled before
		forms, text = append(forms, form{c.Type, len(data), c.Length.Written}), rest
	}
}

// format falls back on a guess for bytes that the form cannot hold.
func (f form) format(data []byte, page codepage.Page) string {
	c := dc.Constant{Type: f.kind, Length: dc.Modifier{N: len(data), Written: f.hasLength}}
	switch {
	case f.kind == dc.Hex:
		return fmt.Sprintf("X'%X'", data)
	case f.kind == dc.Character && page.PrintableLen(data) == len(data):
		c.Value = page.Decode(data)
		if f.hasLength {
			c.Value = strings.TrimRight(c.Value, " ")
		}
	case f.kind == dc.Packed:
		c.Value, _ = dc.Unpack(data)
		c.Length.Written = f.hasLength || data[0] == 0 // which the number alone would not make
	case f.kind.Width() > 0:
		c.Value = strconv.FormatInt(dc.Signed(data), 10)
	}
	if again, err := c.Bytes(page); err != nil || !bytes.Equal(again, data) {
		return formatData(data, page)
	}
	return c.String()
}
