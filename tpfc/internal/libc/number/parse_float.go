package number

import (
	"math"
	"math/big"
	"strconv"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

const (
	// maxDigits is more significant digits than any halfway point between two
	// long doubles has. Of those after it, all that counts is whether one is not 0.
	maxDigits = 12_000
	// maxDecimalExponent is beyond every format, in both directions.
	maxDecimalExponent = 5_000
	// maxBinaryExponent is too, even with maxDigits of hex before it.
	maxBinaryExponent = 1 << 20
	// maxWrittenExponent is beyond what the digits of any string could make up for.
	maxWrittenExponent = 1 << 40
)

// ParseFloat reads the longest number at the start of t, as strtod does, and
// returns the count of characters taken, which is 0 if there was no number.
func ParseFloat(t Text, f bfp.Format) (x bfp.Bits, length int, inRange bool) {
	negative, i := t.sign()
	switch {
	case t.has(i, "infinity"):
		return f.Encode(bfp.Inf(negative), bfp.NearestEven), i + len("infinity"), true
	case t.has(i, "inf"):
		return f.Encode(bfp.Inf(negative), bfp.NearestEven), i + len("inf"), true
	case t.has(i, "nan"):
		payload, end := t.payload(i + len("nan"))
		return f.NaN(negative, payload), end, true
	case t.has(i, "0x") && t.startsDigits(i+2, 16):
		digits, scale, end := t.digits(i+2, 16)
		exponent, end := t.exponent(end, 'p')
		whole, _ := new(big.Int).SetString("0"+string(digits), 16)
		x, inRange = f.Nearest(bfp.Finite(negative, whole, int(min(max(exponent+4*scale, -maxBinaryExponent), maxBinaryExponent))))
		return x, end, inRange
	case t.startsDigits(i, 10):
		digits, scale, end := t.digits(i, 10)
		exponent, end := t.exponent(end, 'e')
		x, inRange = decimal(f, negative, digits, exponent+scale)
		return x, end, inRange
	}
	return bfp.Bits{}, 0, true
}

// payload reads the "(123)" that may follow "nan".
func (t Text) payload(start int) (payload uint64, end int) {
	if t(start) != '(' {
		return 0, start
	}
	end = start + 1
	for charset.Digit(t(end)) < 36 || t(end) == '_' {
		end++
	}
	if t(end) != ')' {
		return 0, start
	}
	n := ParseInteger(func(i int) byte { return t(start + 1 + i) }, 0)
	if start+1+n.Length == end {
		payload, _ = n.Unsigned()
	}
	return payload, end + 1
}

func (t Text) startsDigits(i, base int) bool {
	if t(i) == '.' {
		i++
	}
	return charset.Digit(t(i)) < base
}

// digits reads digits and a point, whose value is digits × base^scale. It drops leading zeros.
func (t Text) digits(i, base int) (digits []byte, scale int64, end int) {
	point := false
	for ; ; i++ {
		c := t(i)
		if c == '.' && !point {
			point = true
			continue
		}
		if charset.Digit(c) >= base {
			return digits, scale, i
		}
		if point {
			scale--
		}
		switch {
		case len(digits) == maxDigits:
			scale++
			if c != '0' {
				digits[maxDigits-1] = '1'
			}
		case c != '0' || len(digits) > 0:
			digits = append(digits, c)
		}
	}
}

// exponent reads the letter, a sign and digits, if all are there.
func (t Text) exponent(start int, letter byte) (exponent int64, end int) {
	if charset.Lower(t(start)) != letter {
		return 0, start
	}
	end = start + 1
	sign := t(end)
	if sign == '-' || sign == '+' {
		end++
	}
	if !charset.IsDigit(t(end)) {
		return 0, start
	}
	for ; charset.IsDigit(t(end)); end++ {
		exponent = min(exponent*10+int64(t(end)-'0'), maxWrittenExponent)
	}
	if sign == '-' {
		return -exponent, end
	}
	return exponent, end
}

// decimal returns the number nearest to digits × 10^exponent.
func decimal(f bfp.Format, negative bool, digits []byte, exponent int64) (_ bfp.Bits, inRange bool) {
	size := exponent + int64(len(digits))
	switch {
	case len(digits) == 0:
		return f.Nearest(bfp.Finite(negative, new(big.Int), 0))
	case size > maxDecimalExponent:
		return f.Nearest(bfp.Finite(negative, big.NewInt(1), maxBinaryExponent))
	case size < -maxDecimalExponent:
		return f.Nearest(bfp.Finite(negative, big.NewInt(1), -maxBinaryExponent))
	case f == bfp.Long && len(digits) < 100 && -300 < size && size < 300: // the usual case, and far from any edge
		x, _ := strconv.ParseFloat(string(digits)+"e"+strconv.FormatInt(exponent, 10), 64)
		if negative {
			x = -x
		}
		return bfp.Bits{Hi: math.Float64bits(x)}, true
	}
	whole, _ := new(big.Int).SetString(string(digits), 10)
	x := bfp.Finite(negative, whole, 0)
	power := bfp.Finite(false, new(big.Int).Exp(big.NewInt(10), big.NewInt(max(exponent, -exponent)), nil), 0)
	if exponent >= 0 {
		return f.Nearest(bfp.Multiply(x, power))
	}
	return f.Nearest(bfp.Divide(x, power))
}
