package operator

import (
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// operands are what follows a command's name. Each method takes some away. The
// first fault is kept, so a command need check only what end returns.
type operands struct {
	text  string // all of them, as typed
	words []string
	err   error
}

func (o *operands) failf(format string, args ...any) {
	if o.err == nil {
		o.err = usagef(format, args...)
	}
}

// end returns the first fault. An operand that is left over is one.
func (o *operands) end() error {
	if o.more() {
		o.failf("%.40s is not expected here", o.words[0])
	}
	return o.err
}

func (o *operands) more() bool { return len(o.words) > 0 }

func (o *operands) next(what string) string {
	if !o.more() {
		o.failf("%s is missing", what)
		return ""
	}
	word := o.words[0]
	o.words = o.words[1:]
	return word
}

// spells reports whether a word is a keyword, in any letter case, or as much of
// it as its capitals: "glob" spells GLobal.
func spells(word, keyword string) bool {
	shortest := len(strings.TrimRightFunc(keyword, unicode.IsLower))
	return len(word) >= shortest && len(word) <= len(keyword) && strings.EqualFold(word, keyword[:len(word)])
}

// is takes the next operand if it spells a keyword.
func (o *operands) is(keyword string) bool {
	is := o.more() && spells(o.words[0], keyword)
	if is {
		o.words = o.words[1:]
	}
	return is
}

// oneOf takes an operand that must spell one of some keywords, and returns that keyword.
func (o *operands) oneOf(keywords ...string) string {
	return o.choose(o.next(strings.ToUpper(strings.Join(keywords, " or "))), keywords...)
}

func (o *operands) choose(word string, keywords ...string) string {
	i := slices.IndexFunc(keywords, func(keyword string) bool { return spells(word, keyword) })
	if i < 0 {
		o.failf("%.40q must be %s", word, strings.ToUpper(strings.Join(keywords, " or ")))
		return ""
	}
	return keywords[i]
}

// option takes KEYWORD-value from anywhere among the operands.
func (o *operands) option(keyword string) (value string, found bool) {
	for i, word := range o.words {
		if key, value, ok := strings.Cut(word, "-"); ok && spells(key, keyword) {
			o.words = slices.Delete(o.words, i, i+1)
			return value, true
		}
	}
	return "", false
}

// splitAtPeriods lets a period or a comma separate operands, as a blank does.
func (o *operands) splitAtPeriods() {
	o.words = strings.FieldsFunc(strings.Join(o.words, " "), func(r rune) bool { return r == ' ' || r == '.' || r == ',' })
}

// hex reads a number of at most so many hex digits.
func (o *operands) hex(what, word string, digits int) uint64 {
	n, err := strconv.ParseUint(word, 16, 64)
	if err != nil || len(word) > digits {
		o.failf("%s is %.40q, but must be 1 to %d hex digits", what, word, digits)
		return 0
	}
	return n
}

func (o *operands) nextHex(what string, digits int) uint64 { return o.hex(what, o.next(what), digits) }

// nextDecimal takes a number from low to high.
func (o *operands) nextDecimal(what string, low, high int) int {
	word := o.next(what)
	n, err := strconv.Atoi(word)
	if err != nil || n < low || n > high {
		o.failf("%s is %.40q, but must be a number from %d to %d", what, word, low, high)
		return low
	}
	return n
}

// data reads at most maxBytes bytes, given in hex.
func (o *operands) data(what, word string, maxBytes int) []byte {
	data, err := hex.DecodeString(word)
	if err != nil || len(data) == 0 || len(data) > maxBytes {
		o.failf("%s must be an even number of hex digits, 2 to %d", what, 2*maxBytes)
	}
	return data
}
