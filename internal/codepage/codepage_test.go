package codepage

import (
	"testing"
	"unicode"

	"golang.org/x/text/encoding/charmap"
)

func TestTheTablesEncodeAsTheCharacterMapsDo(t *testing.T) {
	for page, reference := range map[Page]*charmap.Charmap{IBM037: charmap.CodePage037, IBM1047: charmap.CodePage1047} {
		for r := range rune(unicode.MaxRune + 1) {
			want, wantOK := reference.EncodeRune(r)
			if got, ok := page.EncodeRune(r); got != want || ok != wantOK {
				t.Fatalf("%v gives X'%02X' and %v for %U, not X'%02X' and %v", page, got, ok, r, want, wantOK)
			}
		}
	}
}
