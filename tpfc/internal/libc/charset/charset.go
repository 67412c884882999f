// Package charset lets the C library read and write text in any of the system's
// code pages. The library decides in Latin-1, and leaves bytes that it only
// copies as they are.
package charset

import "github.com/tpfsim/tpfsim/internal/codepage"

// A Set is a code page as two tables.
type Set struct {
	Page          codepage.Page
	latin, native [256]byte
}

// newLine is the EBCDIC line end of IBM's compilers. GCC's '\n' is X'25'.
const newLine = 0x15

var sets = [...]*Set{build(codepage.ASCII), build(codepage.IBM037), build(codepage.IBM1047)}

// Of returns the set of a code page.
func Of(page codepage.Page) *Set { return sets[page] }

func build(page codepage.Page) *Set {
	s := &Set{Page: page}
	for b := range 256 {
		c := byte(page.DecodeByte(byte(b)))
		s.latin[b] = c
		s.native[c] = byte(b)
	}
	if page != codepage.ASCII {
		s.latin[newLine] = '\n'
	}
	return s
}

// Decode returns the Latin-1 character for a byte. Both of EBCDIC's line ends give '\n'.
func (s *Set) Decode(b byte) byte { return s.latin[b] }

// Encode returns the byte for a Latin-1 character.
func (s *Set) Encode(c byte) byte { return s.native[c] }

// Append appends Latin-1 text to out, in the code page.
func (s *Set) Append(out []byte, text string) []byte {
	for i := range len(text) {
		out = append(out, s.native[text[i]])
	}
	return out
}

// Latin returns bytes in the code page as Latin-1.
func (s *Set) Latin(data []byte) string {
	text := make([]byte, len(data))
	for i, b := range data {
		text[i] = s.latin[b]
	}
	return string(text)
}

// IsSpace reports whether a Latin-1 character is white space in the C locale.
func IsSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }

// IsDigit reports whether a Latin-1 character is a decimal digit.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// Lower returns the small letter for a capital, and any other character as it is.
func Lower(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + 'a' - 'A'
	}
	return c
}

// Upper returns the capital for a small letter, and any other character as it is.
func Upper(c byte) byte {
	if 'a' <= c && c <= 'z' {
		return c - ('a' - 'A')
	}
	return c
}

// Digit returns a character's value as a digit, from 0 to 35, or else 36.
func Digit(c byte) int {
	switch c = Lower(c); {
	case IsDigit(c):
		return int(c - '0')
	case 'a' <= c && c <= 'z':
		return int(c-'a') + 10
	}
	return 36
}
