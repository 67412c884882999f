package step

import (
	"strconv"
	"unicode"

	"github.com/tpfsim/tpfsim/internal/codepage"
)

// WordOf returns word n of a message, counted from 0, if it has one. Digits, with
// or without a sign, give a number if they fit 64 bits.
func WordOf(message []byte, n int, page codepage.Page) (Value, bool) {
	isBlank := func(at int) bool { return unicode.IsSpace(page.DecodeByte(message[at])) }
	for at := 0; at < len(message); at++ {
		if isBlank(at) {
			continue
		}
		from := at
		for at < len(message) && !isBlank(at) {
			at++
		}
		if n == 0 {
			return wordOrNumber(message[from:at], page), true
		}
		n--
	}
	return Value{}, false
}

func wordOrNumber(word []byte, page codepage.Page) Value {
	decoded := make([]byte, 0, 32)
	for _, b := range word {
		decoded = append(decoded, byte(min(page.DecodeByte(b), unicode.MaxASCII)))
	}
	if last := decoded[len(decoded)-1]; last >= '0' && last <= '9' {
		if n, err := strconv.ParseInt(string(decoded), 10, 64); err == nil {
			return Count(n)
		}
	}
	v := Data(word)
	v.isText = true
	return v
}
