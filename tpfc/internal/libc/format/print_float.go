package format

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

func (p *Printer) float(v conversion, f bfp.Format, x bfp.Bits) {
	prefix := v.sign(x.Hi&bfp.Sign != 0)
	verb := charset.Lower(v.verb)
	if v.precision < 0 && verb != 'a' {
		v.precision = 6
	}
	var digits, exponent string
	switch {
	case !f.IsFinite(x):
		digits = "inf"
		if f.Decode(x).IsNaN() {
			digits = "nan"
		}
		v.zero = false
		v.alternate = false
	case verb == 'a':
		prefix += "0x"
		digits, exponent = hexadecimal(f, x, v.precision)
	case verb == 'g':
		digits, exponent = general(f, x, max(v.precision, 1))
		if !v.alternate && strings.Contains(digits, ".") {
			digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
		}
	default:
		digits, exponent = decimal(f, x, verb, v.precision)
	}
	if v.alternate && !strings.Contains(digits, ".") {
		digits += "."
	}
	digits += exponent
	if verb != v.verb {
		prefix, digits = strings.ToUpper(prefix), strings.ToUpper(digits)
	}
	p.number(v, prefix, 0, digits)
}

// decimal returns x without its sign, as %e or %f does. The exponent starts with its letter.
func decimal(f bfp.Format, x bfp.Bits, verb byte, precision int) (digits, exponent string) {
	var text string
	if f == bfp.Long {
		text = strconv.FormatFloat(math.Abs(math.Float64frombits(x.Hi)), verb, precision, 64)
	} else {
		text = strings.TrimPrefix(f.Decode(x).Big().Text(verb, precision), "-")
	}
	if e := strings.IndexByte(text, 'e'); e >= 0 {
		return text[:e], text[e:]
	}
	return text, ""
}

// general returns x as %g does, with its trailing zeros.
func general(f bfp.Format, x bfp.Bits, significant int) (digits, exponent string) {
	digits, exponent = decimal(f, x, 'e', significant-1)
	if power, _ := strconv.Atoi(exponent[1:]); -4 <= power && power < significant {
		return decimal(f, x, 'f', significant-1-power)
	}
	return digits, exponent
}

// hexadecimal returns x as %a does. With a negative precision, it has the digits that it needs.
func hexadecimal(f bfp.Format, x bfp.Bits, precision int) (digits, exponent string) {
	n, power := f.Decode(x), 0
	if significand, last := n.Parts(); significand.Sign() != 0 {
		power = last + f.FractionBits()
	}
	places := f.FractionBits() / 4
	if 0 <= precision && precision < places {
		places = precision
	}
	significand, _ := n.Scaled(4*places - power).Integral(bfp.NearestEven).Parts()
	digits = significand.Text(16)
	digits = strings.Repeat("0", 1+places-len(digits)) + digits
	fraction := strings.TrimRight(digits[1:], "0")
	fraction += strings.Repeat("0", max(0, precision-len(fraction)))
	return strings.TrimSuffix(digits[:1]+"."+fraction, "."), fmt.Sprintf("p%+d", power)
}
