package charset

import (
	"strconv"
	"testing"
	"unicode"

	"golang.org/x/text/encoding/charmap"

	"github.com/tpfsim/tpfsim/internal/codepage"
)

func TestSetsAgreeWithThePublishedCodePages(t *testing.T) {
	for page, published := range map[codepage.Page]*charmap.Charmap{
		codepage.ASCII: charmap.ISO8859_1, codepage.IBM037: charmap.CodePage037, codepage.IBM1047: charmap.CodePage1047,
	} {
		s := Of(page)
		for i := range 256 {
			b := byte(i)
			c := byte(published.DecodeByte(b))
			if s.Encode(c) != b || s.Append([]byte{0}, string([]byte{c}))[1] != b {
				t.Errorf("%v: %q is encoded as %#x, want %#x", page, c, s.Encode(c), b)
			}
			if page != codepage.ASCII && b == 0x15 { // the line end of IBM's compilers
				c = '\n'
			}
			if s.Decode(b) != c || s.Latin([]byte{b}) != string([]byte{c}) {
				t.Errorf("%v: %#x is decoded as %q, want %q", page, b, s.Decode(b), c)
			}
		}
	}
}

// In the C locale, no character above ASCII has a class or a case.
func TestClassesAreThoseOfTheCLocale(t *testing.T) {
	for r := range rune(256) {
		c, ascii, lower, upper := byte(r), r <= unicode.MaxASCII, r, r
		if ascii {
			lower, upper = unicode.ToLower(r), unicode.ToUpper(r)
		}
		digit, err := strconv.ParseUint(string(r), 36, 8)
		if err != nil {
			digit = 36
		}
		got := [...]any{IsSpace(c), IsDigit(c), Lower(c), Upper(c), Digit(c)}
		if want := [...]any{ascii && unicode.IsSpace(r), unicode.IsDigit(r), byte(lower), byte(upper), int(digit)}; got != want {
			t.Errorf("%q: space, digit, lower, upper and value are %v, want %v", r, got, want)
		}
	}
}
