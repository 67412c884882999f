package step

import (
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tpfsim/tpfsim/internal/dc"
)

// A token is a run of characters up to a blank outside quotes and parentheses.
type token struct {
	text string
	at   int // offset in the line
}

// tokenize splits a line, and returns the offset of its comment, or its length.
func tokenize(line string) (tokens []token, commentAt int) {
	for at := 0; at < len(line); {
		rest := line[at:]
		r, width := utf8.DecodeRuneInString(rest)
		switch {
		case unicode.IsSpace(r):
			at += width
		case strings.HasPrefix(rest, "//") && !namesDataSet(tokens) || startsComment(rest) || r == '#' && len(tokens) == 0:
			return tokens, at
		default:
			n := tokenLen(rest)
			tokens = append(tokens, token{rest[:n], at})
			at += n
		}
	}
	return tokens, len(line)
}

func startsComment(text string) bool { return text == "//" || strings.HasPrefix(text, "// ") }

// namesDataSet reports whether the next token is the name in an open, which z/OS
// writes as //'A.B' (VS-22). Like all of tokenizing, it needs no table of calls.
func namesDataSet(before []token) bool {
	if len(before) < 2 {
		return false
	}
	call := strings.ToLower(before[len(before)-2].text)
	return strings.HasSuffix(call, "fopen") || strings.HasSuffix(call, "freopen")
}

func startsArrow(text string) bool {
	return strings.HasPrefix(text, "=>") || strings.HasPrefix(text, "->")
}

func tokenLen(text string) int {
	switch {
	case startsArrow(text):
		return 2
	case text[0] == '|':
		return 1
	}
	for n := 0; ; {
		rest := text[n:]
		r, width := utf8.DecodeRuneInString(rest)
		if rest == "" || unicode.IsSpace(r) || r == '|' || startsArrow(rest) || startsComment(rest) {
			return n
		}
		// An opening mark that is never closed is an ordinary character.
		if group := groupLen(rest); group > 0 {
			width = group
		} else if i := strings.IndexRune(`'"(`, r); i >= 0 {
			width += strings.IndexByte(rest[1:], `'")`[i]) + 1
		}
		n += width
	}
}

// groupLen returns the length of the parentheses that open some text, with all
// that they hold; or 0 if there are none, or they do not close.
func groupLen(text string) int {
	if !strings.HasPrefix(text, "(") {
		return 0
	}
	for n, depth := 0, 0; n < len(text) && depth <= maxNesting; n++ {
		switch c := text[n]; c {
		case '(':
			depth++
		case ')':
			depth--
		case '\'', '"':
			n += strings.IndexByte(text[n+1:], c) + 1
		}
		if depth == 0 {
			return n + 1
		}
	}
	return 0
}

// unquote returns a word, or the text of one in double quotes.
func unquote(word string) (string, error) {
	if !strings.HasPrefix(word, `"`) {
		return word, nil
	}
	inner, rest, err := dc.CutQuoted(word[1:], '"')
	if err == nil && rest != "" {
		err = errors.New(rest + " follows a closing quote")
	}
	return inner, err
}

func isName(word string) bool {
	return word != "" && !strings.ContainsFunc(word, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
