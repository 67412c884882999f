package format

import (
	"strings"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
	"github.com/tpfsim/tpfsim/tpfc/internal/libc/number"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// A number's token is in Latin-1. scanf can look only one byte ahead,
// so it takes all that could start a number, and converts what it can:
// "1e+" is taken whole, and gives 1.

// accept takes the next character, if in lower case it is one of these.
func (s *Scanner) accept(these string) bool {
	c, ok := s.peek()
	c = charset.Lower(c)
	if !ok || strings.IndexByte(these, c) < 0 {
		return false
	}
	s.token = append(s.token, c)
	s.skip()
	return true
}

// digits takes any digits of a base, and reports whether there was one.
func (s *Scanner) digits(base int) (found bool) {
	for c, ok := s.peek(); ok && charset.Digit(c) < base; c, ok = s.peek() {
		s.token = append(s.token, c)
		s.skip()
		found = true
	}
	return found
}

// word takes the letters of a word. As in glibc, the first that is wrong is lost too.
func (s *Scanner) word(letters string) bool {
	for i := range letters {
		if !s.accept(letters[i : i+1]) {
			if _, ok := s.peek(); ok {
				s.skip()
			}
			return false
		}
	}
	return true
}

func (s *Scanner) integer(f field) outcome {
	if s.atEnd() {
		return ended
	}
	base := 10
	switch f.verb {
	case 'i':
		base = 0
	case 'o':
		base = 8
	case 'x', 'X':
		base = 16
	case 'p':
		base = 16
		f.size = long
	}
	if f.verb == 'p' && s.room >= len("(nil)") && s.accept("(") {
		if s.accept("n") && s.accept("i") && s.accept("l") && s.accept(")") {
			return s.store(f, make([]byte, 8))
		}
		return mismatched
	}
	s.accept("+-")
	zero := s.accept("0")
	switch {
	case zero && (base == 0 || base == 16) && s.accept("x"):
		base = 16
	case zero && base == 0:
		base = 8
	case base == 0:
		base = 10
	}
	if !s.digits(base) && !zero {
		return mismatched
	}
	n := number.ParseInteger(number.TextOf(s.token), base)
	value, inRange := n.Unsigned()
	if f.verb == 'd' || f.verb == 'i' {
		var signed int64
		signed, inRange = n.Signed()
		value = uint64(signed)
	}
	s.OutOfRange = s.OutOfRange || !inRange
	return s.store(f, f.size.integer(s.value[:], value))
}

func (s *Scanner) float(f field) outcome {
	if s.atEnd() {
		return ended
	}
	if !s.floatToken() {
		return mismatched
	}
	format := bfp.Short
	switch f.size {
	case long:
		format = bfp.Long
	case longLong:
		format = bfp.Extended
	}
	x, length, inRange := number.ParseFloat(number.TextOf(s.token), format)
	if length == 0 {
		return mismatched
	}
	s.OutOfRange = s.OutOfRange || !inRange
	return s.store(f, format.Bytes(x))
}

// floatToken takes a floating-point number, and reports whether it may be one.
func (s *Scanner) floatToken() bool {
	s.accept("+-")
	switch {
	case s.accept("n"):
		return s.word("an")
	case s.accept("i"):
		return s.word("nf") && (!s.accept("i") || s.word("nity"))
	}
	base, letter := 10, "e"
	found := s.accept("0")
	if found && s.room > 1 && s.accept("x") {
		base, letter, found = 16, "p", false
	}
	found = s.digits(base) || found
	point := s.accept(".")
	found = s.digits(base) || found
	if found && s.accept(letter) {
		s.accept("+-")
		s.digits(10)
	}
	return found || point
}
