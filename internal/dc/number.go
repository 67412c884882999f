package dc

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
)

// Binary returns a decimal number as a big-endian one of some width. It may fit as a signed or an unsigned number.
func Binary(number string, width int) ([]byte, error) {
	if width < 1 || width > 8 {
		return nil, fmt.Errorf("a binary number has 1 to 8 bytes, not %d", width)
	}
	n, err := strconv.ParseUint(number, 10, 8*width)
	if err != nil {
		signed, err := strconv.ParseInt(number, 10, 8*width)
		if err != nil {
			return nil, fmt.Errorf("%.40q is not a whole number that fits %d bytes", number, width)
		}
		n = uint64(signed)
	}
	return binary.BigEndian.AppendUint64(nil, n)[8-width:], nil
}

// Signed returns 1 to 8 bytes as a signed, big-endian number.
func Signed(data []byte) int64 {
	n := int64(int8(data[0]))
	for _, b := range data[1:] {
		n = n<<8 | int64(b)
	}
	return n
}

// Pack returns a decimal number as packed decimal, with all its digits and the sign C or D.
func Pack(number string) ([]byte, error) {
	digits, sign := strings.TrimPrefix(number, "+"), "C"
	if magnitude, negative := strings.CutPrefix(number, "-"); negative {
		digits, sign = magnitude, "D"
	}
	if !IsDigits(digits) {
		return nil, fmt.Errorf("%.40q is not a whole number", number)
	}
	return FromHex(digits + sign)
}

// IsDigits reports whether a word is one or more decimal digits.
func IsDigits(word string) bool { return word != "" && strings.Trim(word, "0123456789") == "" }

// Unpack returns a packed decimal number in decimal, without leading zeros; a negative zero is "-0".
// It reports whether the digits and the sign are valid. Packed must not be empty.
func Unpack(packed []byte) (number string, ok bool) {
	digits := hex.EncodeToString(packed)[:2*len(packed)-1]
	number = cmp.Or(strings.TrimLeft(digits, "0"), "0")
	if isMinus(packed) {
		number = "-" + number
	}
	return number, signOf(packed) >= 0xA && IsDigits(digits)
}

func signOf(packed []byte) byte { return packed[len(packed)-1] & 0x0F }

func isMinus(packed []byte) bool { return signOf(packed) == 0xB || signOf(packed) == 0xD }

// AppendSortKey appends bytes that compare as packed decimal numbers of one length do. It does not check the digits.
func AppendSortKey(key, packed []byte) []byte {
	start := len(key)
	key = append(append(key, 0x80), packed...)
	key[len(key)-1] &= 0xF0
	if zero := len(bytes.TrimLeft(key[start+1:], "\x00")) == 0; isMinus(packed) && !zero {
		for i := start; i < len(key); i++ {
			key[i] = ^key[i]
		}
	}
	return key
}
