package format

import (
	"bytes"
	"encoding/binary"
	"math"
	"strconv"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x/bfp"
)

// A Printer is printf. It keeps its buffers from one call to the next.
type Printer struct {
	set    *charset.Set
	caller Caller
	out    []byte
	// numbered has every argument, if the format names any by position. The
	// conversions that name none have then taken the first few.
	numbered []uint64
	taken    int
}

// Print returns what printf writes for a format. After an error, it is what came
// before. The next call overwrites it.
func (p *Printer) Print(set *charset.Set, format []byte, caller Caller) ([]byte, error) {
	*p = Printer{set: set, caller: caller, out: Reuse(p.out)}
	if bytes.IndexByte(format, set.Encode('$')) >= 0 {
		if err := p.fetchNumbered(cursor{set, format}); err != nil {
			return nil, err
		}
	}
	for c := (cursor{set, format}); ; {
		literal, found := c.literal()
		p.out = append(p.out, literal...)
		if !found {
			return p.out, nil
		}
		if err := p.convert(c.conversion()); err != nil {
			return p.out, err
		}
		if len(p.out) > MaxOutput {
			return p.out[:MaxOutput], ErrTooLong
		}
	}
}

func (p *Printer) convert(v conversion) error {
	p.fillStars(&v)
	if v.width > MaxOutput || v.precision > MaxOutput && v.verb != 's' && v.verb != 'S' {
		return ErrTooLong
	}
	var argument uint64
	if v.takesArgument() {
		argument = p.argument(v.position, v.takesDouble())
	}
	switch v.verb {
	case 0:
		return ErrBadFormat
	case '%':
		p.text("%")
	case 'd', 'i', 'u', 'o', 'x', 'X', 'b', 'B':
		p.integer(v, argument)
	case 'p':
		p.pointer(v, argument)
	case 'e', 'E', 'f', 'F', 'g', 'G', 'a', 'A':
		if v.takesDouble() {
			p.float(v, bfp.Long, bfp.Bits{Hi: argument})
		} else {
			p.float(v, bfp.Extended, bfp.Load(p.caller.Load(argument, bfp.Extended.Size())))
		}
	case 'c', 'C':
		return p.character(v, argument)
	case 's', 'S':
		return p.string(v, argument)
	case 'm':
		message := p.set.Append(nil, p.caller.LastError())
		p.padded(v, message[:min(len(message), v.limit())])
	case 'n':
		p.caller.Store(argument, v.size.integer(nil, uint64(len(p.out))))
	default:
		p.text(v.String())
	}
	return nil
}

func (p *Printer) text(latin string) { p.out = p.set.Append(p.out, latin) }

func (p *Printer) repeat(c byte, n int) {
	for range n {
		p.out = append(p.out, p.set.Encode(c))
	}
}

// padded writes bytes that are in the code page already, with blanks up to the width.
func (p *Printer) padded(v conversion, data []byte) {
	if !v.left {
		p.repeat(' ', v.width-len(data))
	}
	p.out = append(p.out, data...)
	if v.left {
		p.repeat(' ', v.width-len(data))
	}
}

// number writes a sign or a base, zeros, and digits, padded to the width.
func (p *Printer) number(v conversion, prefix string, zeros int, digits string) {
	spare := max(0, v.width-len(prefix)-zeros-len(digits))
	after := 0
	switch {
	case v.left:
		after = spare
	case v.zero:
		zeros += spare
	default:
		p.repeat(' ', spare)
	}
	p.text(prefix)
	p.repeat('0', zeros)
	p.text(digits)
	p.repeat(' ', after)
}

func (p *Printer) integer(v conversion, n uint64) {
	unused := 64 - 8*v.size.integerBytes()
	signed := int64(n) << unused >> unused
	n = n << unused >> unused
	base, prefix := 10, ""
	switch v.verb {
	case 'd', 'i':
		prefix = v.sign(signed < 0)
		if signed < 0 {
			n = uint64(-signed)
		}
	case 'o':
		base = 8
	case 'x', 'X':
		base = 16
	case 'b', 'B':
		base = 2
	}
	if v.alternate && n != 0 && (base == 16 || base == 2) {
		prefix = "0" + string(v.verb)
	}
	numeral := strconv.AppendUint(make([]byte, 0, 64), n, base)
	if v.verb == 'X' {
		for i, c := range numeral {
			numeral[i] = charset.Upper(c)
		}
	}
	digits := string(numeral)
	if n == 0 && v.precision == 0 {
		digits = ""
	}
	zeros := max(0, v.precision-len(digits))
	if v.alternate && base == 8 && digits != "0" {
		zeros = max(zeros, 1)
	}
	v.zero = v.zero && v.precision < 0
	p.number(v, prefix, zeros, digits)
}

func (p *Printer) pointer(v conversion, address uint64) {
	if address == 0 {
		p.padded(v, p.set.Append(nil, "(nil)"))
		return
	}
	digits := strconv.FormatUint(address, 16)
	v.zero = v.zero && v.precision < 0
	p.number(v, v.sign(false)+"0x", max(0, v.precision-len(digits)), digits)
}

func (p *Printer) character(v conversion, c uint64) error {
	b, ok := byte(c), true
	if v.wide() {
		b, ok = p.narrow(uint32(c))
	}
	if !ok {
		return ErrEncoding
	}
	p.padded(v, []byte{b})
	return nil
}

func (p *Printer) narrow(wide uint32) (byte, bool) {
	return p.set.Page.EncodeRune(rune(min(wide, math.MaxInt32)))
}

func (p *Printer) string(v conversion, address uint64) error {
	var data []byte
	switch {
	case address == 0:
		if v.limit() >= len("(null)") {
			data = p.set.Append(nil, "(null)")
		}
	case v.wide():
		for ; len(data) < v.limit(); address += 4 {
			b, ok := p.narrow(binary.BigEndian.Uint32(p.caller.Load(address, 4)))
			if !ok {
				return ErrEncoding
			}
			if b == 0 {
				break
			}
			data = append(data, b)
		}
	default:
		data = p.caller.String(address, v.limit())
	}
	p.padded(v, data)
	return nil
}
