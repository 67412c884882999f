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

// Each page has the characters of Latin-1, in some order. Package charmap would search for a character's byte.
var toLatin1, fromLatin1 [IBM1047 + 1][256]byte

func init() {
	for p, page := range [...]*charmap.Charmap{ASCII: charmap.ISO8859_1, IBM037: charmap.CodePage037, IBM1047: charmap.CodePage1047} {
		for b := range 256 {
			r := page.DecodeByte(byte(b))
			toLatin1[p][b], fromLatin1[p][r] = byte(r), byte(b)
		}
	}
}

// EncodeRune returns the byte for a character, if the page has one.
func (p Page) EncodeRune(r rune) (byte, bool) {
	const substitute = 0x3F // EBCDIC's SUB
	switch {
	case p == ASCII:
		return byte(r), r < 0x80
	case r < 0 || r > 0xFF:
		return substitute, false
	}
	return fromLatin1[p][r], true
}

// DecodeByte returns the character for a byte. Under ASCII, bytes above 127 are
// read as Latin-1.
func (p Page) DecodeByte(b byte) rune { return rune(toLatin1[p][b]) }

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
