// Package deck reads IDCAMS commands as they are typed: margins, continuation,
// comments, parameters and IF. It does not know what the commands mean.
package deck

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A card has 80 columns, of which the last 8 are for a sequence number.
const (
	CardLen     = 80
	RightMargin = 72
)

// A Card is one line of a deck.
type Card struct {
	Line int // in the file, from 1
	Text string
	Wide bool // it has no right margin, unless a sequence number stands there
}

// Decode returns the text of a deck or a job, saved as UTF-8, UTF-16, Windows-1252 or
// EBCDIC. It may have line ends, or be 80-byte cards.
func Decode(name string, data []byte) (string, error) {
	ebcdic := isEBCDIC(data)
	if ebcdic {
		data = []byte(strings.ReplaceAll(codepage.IBM037.Decode(data), "\u0085", "\n"))
	}
	decoded, err := text.Decode(name, data)
	if err != nil || strings.Contains(decoded, "\n") {
		return decoded, err
	}
	switch columns := []rune(decoded); {
	case len(columns)%CardLen == 0:
		var lines strings.Builder
		for card := range slices.Chunk(columns, CardLen) {
			lines.WriteString(string(card) + "\n")
		}
		return lines.String(), nil
	case ebcdic && len(columns) > CardLen:
		return "", &text.Error{File: name, Line: len(columns)/CardLen + 1, Err: errShortCard}
	}
	return decoded, nil
}

var errShortCard = errors.New("the file is EBCDIC without line ends, and its last card is short of 80 bytes")

// isEBCDIC reports whether a deck is EBCDIC. It goes by the blanks, which every command has.
func isEBCDIC(data []byte) bool {
	blanks := bytes.Count(data, []byte{codepage.IBM037.Blank()})
	return blanks > 4*bytes.Count(data, []byte{' '}) && (!utf8.Valid(data) || blanks == len(data))
}

// Cards divides text into lines.
func Cards(source string) []Card {
	var cards []Card
	for line := range strings.Lines(source) {
		cards = append(cards, Card{Line: len(cards) + 1, Text: strings.TrimRight(line, "\r\n")})
	}
	return cards
}

// Columns returns the card's characters, with what word processors put in turned
// back. A tab is one blank, unless tab stops are what bring a sequence number to
// column 73.
func (c Card) Columns() []rune {
	var columns, tabbed []rune
	for _, r := range c.Text {
		if r == '\t' {
			tabbed = append(tabbed, slices.Repeat([]rune{' '}, 7-len(tabbed)%8)...)
		}
		r = plain(r)
		columns, tabbed = append(columns, r), append(tabbed, r)
	}
	if len(tabbed) == CardLen && isSequenceNumber(tabbed[RightMargin:]) {
		return tabbed
	}
	return columns
}

func plain(r rune) rune {
	switch {
	case strings.ContainsRune("‘’‚′", r):
		return '\''
	case strings.ContainsRune("‐‑–—−", r):
		return '-'
	case unicode.IsSpace(r):
		return ' '
	}
	return r
}

func isSequenceNumber(field []rune) bool {
	return len(field) == CardLen-RightMargin && unicode.IsDigit(field[len(field)-1]) &&
		!slices.ContainsFunc(field, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// Unnumbered returns the card without a sequence number or trailing blanks.
func (c Card) Unnumbered() string {
	columns := c.Columns()
	if len(columns) >= CardLen && isSequenceNumber(columns[RightMargin:CardLen]) {
		columns = columns[:RightMargin]
	}
	return strings.TrimRight(string(columns), " ")
}

// Ignored returns the text outside the margins (VS-111) that looks as if it were
// meant to be read, and where it is. It returns "" if there is none.
func (c Card) Ignored() (text, where string) {
	columns := c.Columns()
	if rest := pastMargin(columns); rest != "" && !c.Wide {
		return rest, "past column 72"
	}
	if len(columns) > 1 && unicode.IsLetter(columns[0]) && columns[1] != ' ' {
		return string(columns[0]), "in column 1"
	}
	return "", ""
}

// pastMargin returns the text past the right margin, unless it is a sequence number.
func pastMargin(columns []rune) string {
	if rest := strings.TrimSpace(string(columns[min(len(columns), RightMargin):])); rest != "" && !isSequenceNumber([]rune(rest)) {
		return rest
	}
	return ""
}

// field returns columns 2 to 72 without trailing blanks. The line that ends
// in-stream data in a job is empty, and a comment may start in column 1.
func (c Card) field() []rune {
	columns := c.Columns()
	if !c.Wide || pastMargin(columns) == "" {
		columns = columns[:min(len(columns), RightMargin)]
	}
	field := strings.TrimRight(string(columns), " ")
	switch {
	case field == "" || field == "/*":
		return nil
	case strings.HasPrefix(field, "/*"), strings.HasPrefix(field, "*/"):
		return []rune(field)
	}
	return []rune(field)[1:]
}
