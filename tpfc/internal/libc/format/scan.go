package format

import (
	"encoding/binary"
	"math"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
)

// An Input is what scanf reads.
type Input interface {
	// Peek returns the next byte, unless the input has ended.
	Peek() (b byte, ok bool)
	// Skip moves past the byte that Peek gave.
	Skip()
}

// EOF is the count that Scan returns if the input ended before anything was stored.
const EOF = -1

// An outcome is how one directive of a format went.
type outcome uint8

const (
	matched outcome = iota
	mismatched
	ended // the input had no more
)

// A Scanner is scanf. It keeps its buffers from one call to the next.
type Scanner struct {
	// Read counts the bytes that the latest call took, and OutOfRange says that a number was.
	Read       int
	OutOfRange bool

	format    cursor
	input     Input
	caller    Caller
	arguments []uint64 // the pointers that have been fetched
	taken     int      // by conversions that name no position
	stored    int
	room      int    // the bytes that the current field may still take
	token     []byte // what it has taken
	value     [8]byte
}

// A field is one of scanf's conversions, such as "%*8ld".
type field struct {
	position       int
	skip, allocate bool
	width          int // 0 if there is none
	size           size
	verb           byte
}

// Scan reads input as scanf does. It returns the number of fields stored, or EOF.
func (s *Scanner) Scan(set *charset.Set, format []byte, input Input, caller Caller) int {
	*s = Scanner{format: cursor{set, format}, input: input, caller: caller, arguments: s.arguments[:0], token: Reuse(s.token)}
	result := matched
	for result == matched && len(s.format.rest) > 0 {
		result = s.directive()
	}
	if result == ended && s.stored == 0 {
		return EOF
	}
	return s.stored
}

func (s *Scanner) directive() outcome {
	s.room, s.token = math.MaxInt32, s.token[:0]
	c := s.format.next()
	switch {
	case charset.IsSpace(c):
		s.skipSpace()
		return matched
	case c != '%':
		return s.literal(c)
	}
	f := s.format.field()
	switch f.verb {
	case 'c', 'C', '[', 'n', 0:
	default:
		s.skipSpace()
	}
	if f.position > maxPosition {
		return mismatched
	}
	if f.width > 0 && f.verb != '%' {
		s.room = f.width
	}
	switch f.verb {
	case '%':
		return s.literal('%')
	case 'n':
		if !f.skip {
			s.caller.Store(s.target(f), f.size.integer(s.value[:], uint64(s.Read)))
		}
		return matched
	case 'c', 'C':
		s.room = max(f.width, 1)
		return s.text(f, func(byte) bool { return true })
	case 's', 'S':
		return s.text(f, func(c byte) bool { return !charset.IsSpace(c) })
	case '[':
		if members, closed := s.format.members(); closed {
			return s.text(f, func(c byte) bool { return members[c] })
		}
	case 'd', 'i', 'u', 'o', 'x', 'X', 'p':
		return s.integer(f)
	case 'e', 'E', 'f', 'F', 'g', 'G', 'a', 'A':
		return s.float(f)
	}
	return mismatched
}

// field reads what follows a percent sign.
func (c *cursor) field() field {
	f := field{position: c.position()}
	for c.peek() == '*' || c.peek() == '\'' || c.peek() == 'I' {
		f.skip = c.next() == '*' || f.skip
	}
	f.width = c.number()
	f.allocate = c.take('m')
	f.size = c.size()
	f.verb = c.next()
	return f
}

// members reads the rest of a %[ conversion. A range runs in Latin-1's order, so
// that a-z is the letters in EBCDIC too.
func (c *cursor) members() (members [256]bool, closed bool) {
	negated := c.take('^')
	previous := c.next() // a bracket or a hyphen here stands for itself
	members[previous] = true
	for !c.take(']') {
		if len(c.rest) == 0 {
			return members, false
		}
		member := c.next()
		if last := c.peek(); member == '-' && last != ']' && previous <= last {
			for m := previous; m < last; m++ {
				members[m] = true
			}
		} else {
			members[member] = true
		}
		previous = member
	}
	for m := range members {
		members[m] = members[m] != negated
	}
	return members, true
}

// peek returns the field's next character, in Latin-1.
func (s *Scanner) peek() (c byte, ok bool) {
	if s.room == 0 {
		return 0, false
	}
	b, ok := s.input.Peek()
	return s.format.set.Decode(b), ok
}

func (s *Scanner) skip() {
	s.input.Skip()
	s.Read++
	s.room--
}

func (s *Scanner) atEnd() bool {
	_, ok := s.input.Peek()
	return !ok
}

func (s *Scanner) skipSpace() {
	for c, ok := s.peek(); ok && charset.IsSpace(c); c, ok = s.peek() {
		s.skip()
	}
}

func (s *Scanner) literal(want byte) outcome {
	switch c, ok := s.peek(); {
	case !ok:
		return ended
	case c != want:
		return mismatched
	}
	s.skip()
	return matched
}

// target returns the pointer that a field is stored through.
func (s *Scanner) target(f field) uint64 {
	position := f.position
	if position == 0 {
		s.taken++
		position = s.taken
	}
	for len(s.arguments) < position {
		s.arguments = append(s.arguments, s.caller.Word())
	}
	return s.arguments[position-1]
}

func (s *Scanner) store(f field, data []byte) outcome {
	if !f.skip {
		s.caller.Store(s.target(f), data)
		s.stored++
	}
	return matched
}

// text reads a %c, %s or %[ field.
func (s *Scanner) text(f field, belongs func(c byte) bool) outcome {
	if s.atEnd() {
		return ended
	}
	for c, ok := s.peek(); ok && belongs(c); c, ok = s.peek() {
		b, _ := s.input.Peek()
		s.token = append(s.token, b)
		s.skip()
	}
	if len(s.token) == 0 {
		return mismatched
	}
	if charset.Lower(f.verb) != 'c' {
		s.token = append(s.token, 0)
	}
	data := s.token
	if f.size >= long || f.verb == 'C' || f.verb == 'S' {
		data = s.widen(data)
	}
	if f.allocate && !f.skip {
		address := s.caller.Allocate(len(data))
		if address == 0 {
			return ended
		}
		s.caller.Store(address, data)
		data = binary.BigEndian.AppendUint64(nil, address)
	}
	return s.store(f, data)
}

func (s *Scanner) widen(data []byte) (wide []byte) {
	for _, b := range data {
		wide = binary.BigEndian.AppendUint32(wide, uint32(s.format.set.Decode(b)))
	}
	return wide
}
