package api

import (
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/dc"
)

func (c *state) arg(i int) uint64 { return c.process.Arg(i) }

// int returns an argument of type int.
func (c *state) int(arg int) int { return int(int32(c.arg(arg))) }

// result converts a result of type int to the value of its register.
func result(n int) uint64 { return uint64(n) }

// text returns the string at an address, or nothing for NULL.
func (c *state) text(address uint64) string {
	if address == 0 {
		return ""
	}
	return c.process.Text(address)
}

// name returns a name of fixed length, which is padded with blanks or ends sooner with a zero.
func (c *state) name(address uint64, length uint64) string {
	return trimName(c.ecb.Decode(c.space.Until(address, 0, length)))
}

func trimName(name string) string { return strings.TrimRight(name, " \x00") }

func (c *state) optionalName(arg int, length uint64) string {
	if c.arg(arg) == 0 {
		return ""
	}
	return c.name(c.arg(arg), length)
}

// pad fills a field with a name and blanks.
func (c *state) pad(field []byte, name string) {
	for i := copy(field, c.ecb.Encode(name)); i < len(field); i++ {
		field[i] = c.process.Page.Blank()
	}
}

// letter returns an argument of type char in ASCII, or 0 for 0.
func (c *state) letter(arg int) byte { return byte(c.process.Page.DecodeByte(byte(c.arg(arg)))) }

// recordID returns the two bytes that an argument points at.
func (c *state) recordID(arg int) dasd.RecordID { return dasd.RecordID(c.space.Load(c.arg(arg), 2)) }

// bytes returns the storage at an address, whose length the program has given. It is for reading only.
func (c *state) bytes(address uint64, length int) []byte {
	if length < 0 {
		c.ecb.Fail(badParameter, "a length cannot be %d", length)
	}
	return c.space.View(address, uint64(length))
}

// field returns a signed member of a structure.
func (c *state) field(address, size uint64) int { return int(dc.Signed(c.space.View(address, size))) }

// An option is a bit of an argument in C, and the flag that it stands for, if any.
type option struct {
	bit  uint64
	flag ecb.Flag
}

// options returns the flags for the bits of an argument, all of which must be known.
func (c *state) options(arg int, known ...option) (flags ecb.Flag) {
	bits := uint64(uint32(c.arg(arg)))
	for _, o := range known {
		if bits&o.bit != 0 {
			flags |= o.flag
			bits &^= o.bit
		}
	}
	if bits != 0 {
		c.failArgument(arg, "the options that the call takes")
	}
	return flags
}

// failArgument takes the system error for an argument that is not what it should be.
func (c *state) failArgument(arg int, want string) {
	c.ecb.Fail(badParameter, "argument %d of %s is %d, which is not one of %s", arg+1, c.calling, c.int(arg), want)
}

// intUpTo returns an argument that must be from 0 to a limit.
func (c *state) intUpTo(arg int, most int, what string) int {
	n := c.int(arg)
	if n < 0 || n > most {
		c.ecb.Fail(badParameter, "%s takes %s from 0 to %d, not %d", c.calling, what, most, n)
	}
	return n
}
