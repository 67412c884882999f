package format

import (
	"bytes"
	"math"
	"strconv"
	"strings"
)

// A conversion is one of printf's, such as "%-8.*ld".
type conversion struct {
	position                           int // of its argument, from 1; or 0 for the next
	left, plus, blank, alternate, zero bool
	width                              int
	precision                          int // negative if there is none
	widthStar, precisionStar           star
	size                               size
	verb                               byte // 0 if the format ends first
}

// A star is a width or a precision that an argument gives.
type star struct {
	given    bool
	position int
}

// literal reads up to and over the next percent sign, and returns what is before it.
func (c *cursor) literal() (literal []byte, found bool) {
	literal, c.rest, found = bytes.Cut(c.rest, []byte{c.set.Encode('%')})
	return literal, found
}

// conversion reads what follows a percent sign.
func (c *cursor) conversion() conversion {
	v := conversion{position: c.position(), precision: -1}
	for v.flag(c.peek()) {
		c.next()
	}
	v.width, v.widthStar = c.amount()
	if c.take('.') {
		v.precision, v.precisionStar = c.amount()
	}
	v.size = c.size()
	v.verb = c.next()
	return v
}

func (c *cursor) amount() (int, star) {
	if c.take('*') {
		return 0, star{given: true, position: c.position()}
	}
	return c.number(), star{}
}

// flag sets the flag that c stands for, if it is one.
func (v *conversion) flag(c byte) bool {
	switch c {
	case '-':
		v.left = true
	case '+':
		v.plus = true
	case ' ':
		v.blank = true
	case '#':
		v.alternate = true
	case '0':
		v.zero = true
	case '\'', 'I': // the C locale has no groups, and no digits of its own
	default:
		return false
	}
	return true
}

func (v conversion) takesArgument() bool {
	return strings.IndexByte("dsxXuciofegEFGaApnbBCS", v.verb) >= 0
}

func (v conversion) takesDouble() bool {
	return v.size != longLong && strings.IndexByte("fegEFGaA", v.verb) >= 0
}

func (v conversion) wide() bool { return v.size >= long || v.verb == 'C' || v.verb == 'S' }

// limit returns the most bytes of a string that are written.
func (v conversion) limit() int {
	if v.precision < 0 {
		return math.MaxInt32
	}
	return v.precision
}

func (v conversion) sign(negative bool) string {
	switch {
	case negative:
		return "-"
	case v.plus:
		return "+"
	case v.blank:
		return " "
	}
	return ""
}

// String returns the conversion as glibc prints one that it does not know.
func (v conversion) String() string {
	text := "%"
	if v.alternate {
		text += "#"
	}
	text += v.sign(false)
	if v.left {
		text += "-"
	} else if v.zero {
		text += "0"
	}
	if v.width > 0 {
		text += strconv.Itoa(v.width)
	}
	if v.precision >= 0 {
		text += "." + strconv.Itoa(v.precision)
	}
	return text + string([]byte{v.verb})
}

// fillStars takes the width and the precision that arguments give.
func (p *Printer) fillStars(v *conversion) {
	if v.widthStar.given {
		width := int64(int32(p.argument(v.widthStar.position, false)))
		v.left = v.left || width < 0
		v.width = int(min(max(width, -width), math.MaxInt32))
	}
	if v.precisionStar.given {
		v.precision = int(int32(p.argument(v.precisionStar.position, false)))
	}
}

// argument returns the argument at a position, or the next. A double is given as its bits.
func (p *Printer) argument(position int, double bool) uint64 {
	switch {
	case position > 0:
		return p.numbered[position-1]
	case p.numbered != nil:
		p.taken++
		return p.numbered[p.taken-1]
	case double:
		return math.Float64bits(p.caller.Double())
	}
	return p.caller.Word()
}

// fetchNumbered takes every argument, for a format that may name them by position.
// Where one was passed depends on the types of all those before it.
func (p *Printer) fetchNumbered(c cursor) error {
	doubles := map[int]bool{}
	count, unnamed := 0, 0
	note := func(position int, double bool) {
		if position == 0 {
			unnamed++
			position = unnamed
		}
		doubles[position] = double
		count = max(count, position)
	}
	for _, found := c.literal(); found; _, found = c.literal() {
		v := c.conversion()
		for _, s := range []star{v.widthStar, v.precisionStar} {
			if s.given {
				note(s.position, false)
			}
		}
		if v.takesArgument() {
			note(v.position, v.takesDouble())
		}
	}
	if count > maxPosition {
		return ErrBadFormat
	}
	numbered := make([]uint64, count)
	for i := range numbered {
		numbered[i] = p.argument(0, doubles[i+1])
	}
	p.numbered = numbered
	return nil
}
