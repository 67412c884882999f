// Package number reads numbers as strtol and strtod do.
package number

import (
	"math"
	"math/bits"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
)

// A Text returns character i of a C string, in Latin-1. A parser asks for no more
// than it must see, so a number need not be followed by a null byte.
type Text func(i int) byte

// TextOf returns s, and then null bytes.
func TextOf(s []byte) Text {
	return func(i int) byte {
		if i < len(s) {
			return s[i]
		}
		return 0
	}
}

// sign skips white space and a sign, and returns the place after them.
func (t Text) sign() (negative bool, next int) {
	for charset.IsSpace(t(next)) {
		next++
	}
	switch t(next) {
	case '-':
		return true, next + 1
	case '+':
		return false, next + 1
	}
	return false, next
}

// has reports whether a word in small letters stands at i, in either case.
func (t Text) has(i int, word string) bool {
	for j := range len(word) {
		if charset.Lower(t(i+j)) != word[j] {
			return false
		}
	}
	return true
}

// An Integer is a whole number as it was written.
type Integer struct {
	// Length counts the characters that were taken. It is 0 if there was no number.
	Length int

	magnitude          uint64
	negative, overflow bool
}

// ParseInteger reads the longest integer at the start of t, in a base from 2 to
// 36. Base 0 takes the base from the prefix.
func ParseInteger(t Text, base int) Integer {
	negative, i := t.sign()
	switch {
	case (base == 0 || base == 16) && t.has(i, "0x") && charset.Digit(t(i+2)) < 16:
		base = 16
		i += 2
	case base == 0 && t(i) == '0':
		base = 8
	case base == 0:
		base = 10
	}
	n := Integer{negative: negative}
	for ; ; i++ {
		digit := charset.Digit(t(i))
		if digit >= base {
			return n
		}
		high, low := bits.Mul64(n.magnitude, uint64(base))
		sum, carry := bits.Add64(low, uint64(digit), 0)
		n.magnitude = sum
		n.overflow = n.overflow || high != 0 || carry != 0
		n.Length = i + 1
	}
}

// Signed returns the number as strtol does: the nearest long, if it is out of range.
func (n Integer) Signed() (value int64, inRange bool) {
	switch {
	case n.negative && (n.overflow || n.magnitude > 1<<63):
		return math.MinInt64, false
	case n.negative:
		return -int64(n.magnitude), true
	case n.overflow || n.magnitude > math.MaxInt64:
		return math.MaxInt64, false
	}
	return int64(n.magnitude), true
}

// Unsigned returns the number as strtoul does: a negative one wraps around.
func (n Integer) Unsigned() (value uint64, inRange bool) {
	switch {
	case n.overflow:
		return math.MaxUint64, false
	case n.negative:
		return -n.magnitude, true
	}
	return n.magnitude, true
}
