// Package codepage turns text into the bytes of a simulated system, and back.
package codepage

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// A Page is a single-byte code page. The zero value is ASCII.
type Page uint8

// The code pages.
const (
	ASCII Page = iota
	IBM037
	IBM1047
)

// Parse returns the page with a name. The empty name means ASCII.
func Parse(name string) (Page, error) {
	switch strings.ReplaceAll(strings.ToLower(name), "-", "") {
	case "", "ascii":
		return ASCII, nil
	case "ibm037", "cp037", "037":
		return IBM037, nil
	case "ibm1047", "cp1047", "1047":
		return IBM1047, nil
	}
	return 0, fmt.Errorf("no code page is named %q; use ascii, ibm037 or ibm1047", name)
}

func (p Page) String() string { return [...]string{"ascii", "ibm037", "ibm1047"}[p] }

// EncodeRune returns the byte for a character, if the page has one.
func (p Page) EncodeRune(r rune) (byte, bool) {
	switch p {
	case IBM037:
		return from037.encode(r)
	case IBM1047:
		return from1047.encode(r)
	}
	return byte(r), r < 0x80
}

// An encoding has the byte for each character of Latin-1, which is what both EBCDIC pages encode. Package charmap would search for it.
type encoding [256]byte

const substitute = 0x3F // EBCDIC's SUB

var from037, from1047 = encodingOf(charmap.CodePage037), encodingOf(charmap.CodePage1047)

func encodingOf(page *charmap.Charmap) (e encoding) {
	for r := range e {
		e[r], _ = page.EncodeRune(rune(r))
	}
	return e
}

func (e *encoding) encode(r rune) (byte, bool) {
	if r < 0 || int(r) >= len(e) {
		return substitute, false
	}
	return e[r], true
}

// DecodeByte returns the character for a byte. Under ASCII, bytes above 127 are
// read as Latin-1.
func (p Page) DecodeByte(b byte) rune {
	switch p {
	case IBM037:
		return charmap.CodePage037.DecodeByte(b)
	case IBM1047:
		return charmap.CodePage1047.DecodeByte(b)
	}
	return rune(b)
}

// Encode returns the bytes for text, or an error that names a character which the page lacks.
func (p Page) Encode(text string) ([]byte, error) {
	out := make([]byte, 0, len(text))
	for _, r := range text {
		b, ok := p.EncodeRune(r)
		if !ok {
			return nil, fmt.Errorf("code page %s has no %q", p, r)
		}
		out = append(out, b)
	}
	return out, nil
}

// Decode returns the text for bytes.
func (p Page) Decode(data []byte) string {
	var text strings.Builder
	text.Grow(len(data))
	for _, b := range data {
		text.WriteRune(p.DecodeByte(b))
	}
	return text.String()
}

// Blank returns the byte that pads text.
func (p Page) Blank() byte {
	b, _ := p.EncodeRune(' ')
	return b
}

// Printable reports whether a byte is a blank or a visible ASCII character.
func (p Page) Printable(b byte) bool {
	r := p.DecodeByte(b)
	return r >= ' ' && r <= '~'
}

// PrintableLen returns how many of the first bytes are printable.
func (p Page) PrintableLen(data []byte) (n int) {
	for n < len(data) && p.Printable(data[n]) {
		n++
	}
	return n
}

// Display returns one character for each byte, with a dot for those that are not
// printable.
func (p Page) Display(data []byte) string {
	text := make([]byte, len(data))
	for i, b := range data {
		text[i] = '.'
		if p.Printable(b) {
			text[i] = byte(p.DecodeByte(b))
		}
	}
	return string(text)
}

// Quote returns the start of a message for a heading: as "text" if it is that, and
// otherwise in hex.
func (p Page) Quote(message []byte) string {
	const maxText, maxHex = 40, 12
	cut := func(limit int) (start []byte, more string) {
		if len(message) > limit {
			return message[:limit], "..."
		}
		return message, ""
	}
	if start, more := cut(maxText); p.PrintableLen(start) == len(start) {
		return `"` + p.Decode(start) + more + `"`
	}
	start, more := cut(maxHex)
	return fmt.Sprintf("X'%X%s'", start, more)
}
