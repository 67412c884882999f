package jcl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
)

// A statement is one JCL statement, with its continuations joined and its
// comments dropped. The null statement has no operation.
type statement struct {
	line                      int
	name, operation, operands string
}

func (s statement) errorf(format string, args ...any) error {
	return &Error{s.line, fmt.Sprintf(format, args...)}
}

// A reader takes statements and data from cards.
type reader struct{ cards []deck.Card }

// peek returns the next card without its sequence number.
func (r *reader) peek() string { return r.cards[0].Unnumbered() }

func (r *reader) skip() { r.cards = r.cards[1:] }

// skipComments passes comments, blank lines, delimiters and JES2 statements, and
// reports whether a card is left.
func (r *reader) skipComments() bool {
	for ; len(r.cards) > 0; r.skip() {
		if text := r.peek(); text != "" && !strings.HasPrefix(text, "//*") && !strings.HasPrefix(text, "/*") {
			return true
		}
	}
	return false
}

func cutWord(text string) (word, rest string) {
	word, rest, _ = strings.Cut(text, " ")
	return word, strings.TrimLeft(rest, " ")
}

// statement reads the statement that starts on the next card.
func (r *reader) statement() (statement, error) {
	s := statement{line: r.cards[0].Line}
	name, rest := cutWord(strings.ToUpper(r.peek())[len("//"):])
	s.name = name
	s.operation, rest = cutWord(rest)
	r.skip()
	var err error
	switch s.operation {
	case "IF":
		s.operands, err = r.expression(s, rest)
	case "ELSE", "ENDIF", "PEND":
	default:
		s.operands, err = r.operands(s, rest)
	}
	return s, err
}

// continuation returns the text of the next card, which must continue s.
func (r *reader) continuation(s statement, why string) (string, error) {
	if !r.skipComments() || !strings.HasPrefix(r.peek(), "// ") {
		return "", s.errorf("%s, but no card that starts with // and a blank continues it", why)
	}
	text := strings.TrimLeft(strings.ToUpper(r.peek())[len("//"):], " ")
	r.skip()
	return text, nil
}

// operands reads up to the first blank outside quotes, on each card that a comma
// or an open quote leads to.
func (r *reader) operands(s statement, text string) (string, error) {
	var joined strings.Builder
	for quoted := false; ; {
		end := strings.IndexFunc(text, func(c rune) bool {
			quoted = quoted != (c == '\'')
			return c == ' ' && !quoted
		})
		if end >= 0 {
			text = text[:end]
		}
		joined.WriteString(text)
		why := "a quote is open"
		if !quoted {
			why = "the statement ends with a comma"
			if !strings.HasSuffix(text, ",") {
				return joined.String(), nil
			}
		}
		var err error
		text, err = r.continuation(s, why)
		if err != nil {
			return "", err
		}
	}
}

// expression reads up to THEN.
func (r *reader) expression(s statement, text string) (string, error) {
	var words []string
	for {
		more := strings.Fields(strings.ReplaceAll(text, ")", ") "))
		if i := slices.Index(more, "THEN"); i >= 0 {
			return strings.Join(append(words, more[:i]...), " "), nil
		}
		words = append(words, more...)
		var err error
		text, err = r.continuation(s, "IF has no THEN")
		if err != nil {
			return "", err
		}
	}
}

// data reads in-stream data up to a delimiter, or, if statements end it, up to one
// of those.
func (r *reader) data(delimiter string, endsAtStatement bool) []deck.Card {
	n := slices.IndexFunc(r.cards, func(c deck.Card) bool {
		return strings.HasPrefix(c.Text, delimiter) || endsAtStatement && strings.HasPrefix(c.Text, "//")
	})
	if n < 0 {
		n = len(r.cards)
	}
	data := r.cards[:n:n]
	r.cards = r.cards[n:]
	if len(r.cards) > 0 && strings.HasPrefix(r.cards[0].Text, delimiter) {
		r.skip()
	}
	return data
}

// split divides operands at the commas outside quotes and parentheses. Those
// around the whole are dropped first.
func split(text string) []string {
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") {
		text = text[1 : len(text)-1]
	}
	var parts []string
	depth, quoted, start := 0, false, 0
	for i, c := range text {
		switch {
		case c == '\'':
			quoted = !quoted
		case quoted:
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ',' && depth == 0:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}

// keywords returns the value of each operand by its keyword. A positional operand
// is a keyword with no value.
func keywords(operands string) map[string]string {
	values := map[string]string{}
	for _, operand := range split(operands) {
		keyword, value, _ := strings.Cut(operand, "=")
		values[keyword] = strings.Trim(value, "'")
	}
	return values
}
