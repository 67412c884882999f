package step

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/dc"
)

// A Template is text with expressions in braces, such as "SELL {zipf(50,1)}".
// Two braces in a row stand for one. It never changes, so runs may share it.
type Template struct {
	pieces []piece
	page   codepage.Page
}

// A piece is text as it was written, and then an expression, unless it is the last.
type piece struct {
	text  string
	value Operand[Value]
}

// Template compiles the text of a message. Its only names are the params.
func (p *Parser) Template(source string) (*Template, error) {
	alone := *p
	alone.saved, alone.SharesResults = nil, false
	a := alone.newArgs(nil)
	t := a.template(source)
	return t, a.err
}

// Expand returns the text, with its numbers in decimal.
func (t *Template) Expand(r *rand.Rand) (expanded string, err error) {
	x := &Exec{decide: func(d Draw) int64 { return d.From(r) }}
	err = attempt(func() { expanded = t.expand(x) })
	return expanded, err
}

// Text takes a word, or text in double quotes, with expressions in braces.
func (a *Args) Text(what string) Operand[string] { return a.template(a.Word(what)).expand }

// encodedText is [Args.Text] in the system's code page.
func (a *Args) encodedText(what string) Operand[[]byte] {
	t := a.template(a.Word(what))
	for _, p := range t.pieces {
		a.textValue(p.text)
	}
	return func(x *Exec) []byte {
		data, err := t.page.Encode(t.expand(x))
		x.Check(err)
		return data
	}
}

func (a *Args) template(source string) *Template {
	t := &Template{page: a.Page()}
	var written strings.Builder
	for a.ok() {
		at := strings.IndexAny(source, "{}")
		if at < 0 {
			break
		}
		written.WriteString(source[:at])
		brace, rest := source[at:at+1], source[at+1:]
		if strings.HasPrefix(rest, brace) {
			written.WriteString(brace)
			source = rest[1:]
			continue
		}
		inner, rest, closed := strings.Cut(rest, "}")
		if brace == "}" || !closed {
			a.Failf("a %s has no partner; for the character itself, write two", brace)
		}
		t.pieces = append(t.pieces, piece{written.String(), a.expression(inner).anyValue()})
		written.Reset()
		source = rest
	}
	t.pieces = append(t.pieces, piece{text: written.String() + source})
	return t
}

func (t *Template) expand(x *Exec) string {
	expanded := make([]byte, 0, 64)
	for _, p := range t.pieces {
		expanded = append(expanded, p.text...)
		if p.value != nil {
			expanded = p.value(x).appendPlain(expanded, t.page)
		}
		if len(expanded) > dc.MaxLen {
			x.Failf("the text is longer than the limit of %d bytes", dc.MaxLen)
		}
	}
	return string(expanded)
}

// appendPlain writes a number in decimal, and text without quotes.
func (v Value) appendPlain(to []byte, page codepage.Page) []byte {
	if n, ok := v.signedNumber(); ok {
		return strconv.AppendInt(to, n, 10)
	}
	if v.kind == dataValue && !slices.ContainsFunc(v.data, func(b byte) bool { return !v.isText && !page.Printable(b) }) {
		return append(to, page.Decode(v.data)...)
	}
	return append(to, v.Format(page)...)
}
