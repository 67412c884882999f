// Package format is printf and scanf, as glibc has them in the C locale, in any
// of the system's code pages.
package format

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
)

// A Caller is the program that called printf or scanf. Its methods do not return
// from a bad address.
type Caller interface {
	// Word returns the next argument that is an integer or a pointer. A long double
	// is passed as a pointer.
	Word() uint64
	// Double returns the next argument that is a double.
	Double() float64
	// Load returns the n bytes at an address.
	Load(address uint64, n int) []byte
	// Store puts data at an address.
	Store(address uint64, data []byte)
	// String returns the bytes at an address, up to a null byte or the limit.
	String(address uint64, limit int) []byte
	// Allocate returns heap storage for scanf's %ms, or 0.
	Allocate(size int) uint64
	// LastError returns the message of errno, for printf's %m.
	LastError() string
}

// Limits on one call.
const (
	MaxOutput   = 16 << 20
	maxPosition = 4096 // NL_ARGMAX
)

// Why printf fails.
var (
	ErrTooLong   = errors.New("the output is too long")
	ErrBadFormat = errors.New("the format is not valid")
	ErrEncoding  = errors.New("a wide character is not in the code page")
)

// A size is what the length modifier of a conversion says.
type size uint8

const (
	plain    size = iota
	char          // hh
	short         // h
	long          // l, j, z, t
	longLong      // ll, q, L
)

// integerBytes returns the size of the integer that is meant.
func (s size) integerBytes() int {
	return [...]int{plain: 4, char: 1, short: 2, long: 8, longLong: 8}[s]
}

// integer returns n as an integer of that size, in a buffer that it overwrites.
func (s size) integer(buffer []byte, n uint64) []byte {
	return binary.BigEndian.AppendUint64(buffer[:0], n)[8-s.integerBytes():]
}

// A cursor reads a format.
type cursor struct {
	set  *charset.Set
	rest []byte
}

// peek returns the next character in Latin-1, or 0 at the end.
func (c *cursor) peek() byte {
	if len(c.rest) == 0 {
		return 0
	}
	return c.set.Decode(c.rest[0])
}

func (c *cursor) next() byte {
	next := c.peek()
	c.rest = c.rest[min(1, len(c.rest)):]
	return next
}

// take moves past a character, if it is next.
func (c *cursor) take(want byte) bool {
	if c.peek() != want {
		return false
	}
	c.next()
	return true
}

// number reads digits, if there are any. One that is too large gives the largest int.
func (c *cursor) number() int {
	var n int64
	for charset.IsDigit(c.peek()) {
		n = min(n*10+int64(c.next()-'0'), math.MaxInt32)
	}
	return int(n)
}

// position reads the "2$" that names an argument. It returns 0 if there is none.
func (c *cursor) position() int {
	before := c.rest
	if n := c.number(); n > 0 && c.take('$') {
		return n
	}
	c.rest = before
	return 0
}

func (c *cursor) size() size {
	switch {
	case c.take('h'):
		if c.take('h') {
			return char
		}
		return short
	case c.take('l'):
		if c.take('l') {
			return longLong
		}
		return long
	case c.take('L'), c.take('q'):
		return longLong
	case c.take('j'), c.take('z'), c.take('Z'), c.take('t'):
		return long
	}
	return plain
}

// Reuse empties a buffer, and lets a large one go.
func Reuse(buffer []byte) []byte {
	const maxKept = 4096
	if cap(buffer) > maxKept {
		return nil
	}
	return buffer[:0]
}
