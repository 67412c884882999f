package libc

import (
	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// A class is a set of the bits in glibc's table of characters.
type class uint16

const (
	upper class = 1 << iota
	lower
	alpha
	digit
	xdigit
	space
	printable
	graph
	blank
	control
	punct
	alnum
)

var classes = map[string]class{
	"upper": upper, "lower": lower, "alpha": alpha, "digit": digit, "xdigit": xdigit, "space": space,
	"print": printable, "graph": graph, "blank": blank, "cntrl": control, "punct": punct, "alnum": alnum,
}

// classOf returns the classes of a character in the C locale, where only ASCII's have any.
func classOf(r uint32) (all class) {
	if r > 0x7F {
		return 0
	}
	c := byte(r)
	switch {
	case charset.Lower(c) != c:
		all = upper | alpha | alnum | graph | printable
	case charset.Upper(c) != c:
		all = lower | alpha | alnum | graph | printable
	case charset.IsDigit(c):
		all = digit | alnum | graph | printable
	case c < ' ' || c == 0x7F:
		all = control
	case c == ' ':
		all = printable
	default:
		all = punct | graph | printable
	}
	if charset.Digit(c) < 16 {
		all |= xdigit
	}
	if charset.IsSpace(c) {
		all |= space
	}
	if c == ' ' || c == '\t' {
		all |= blank
	}
	return all
}

// The macros of ctype.h index these tables, which start at -128 for the sake of a signed char.
const (
	classTable   = "the table of ctype.h"
	upperTable   = "the table of toupper"
	lowerTable   = "the table of tolower"
	tableOrigin  = 128
	classSize    = 2
	tablePointer = "the address of "
)

func ctypeH() table {
	t := table{
		"__ctype_b_loc":       addressOf(tablePointer + classTable),
		"__ctype_toupper_loc": addressOf(tablePointer + upperTable),
		"__ctype_tolower_loc": addressOf(tablePointer + lowerTable),
		"toupper _toupper":    func(p *process.Process) { p.ReturnInt(changeCase(setOf(p), p.Int(0), charset.Upper)) },
		"tolower _tolower":    func(p *process.Process) { p.ReturnInt(changeCase(setOf(p), p.Int(0), charset.Lower)) },
		"isascii":             func(p *process.Process) { p.ReturnBool(p.Uint(0) <= 0x7F) },
		"toascii":             func(p *process.Process) { p.Return(p.Arg(0) & 0x7F) },

		// These are of wctype.h. A wide character is Unicode's, in any code page.
		"towupper __towupper_l": func(p *process.Process) { p.Return(changeWideCase(p.Uint(0), charset.Upper)) },
		"towlower __towlower_l": func(p *process.Process) { p.Return(changeWideCase(p.Uint(0), charset.Lower)) },
		"wctype __wctype_l":     func(p *process.Process) { p.Return(uint64(classes[latin(p, p.Arg(0))])) },
		"iswctype __iswctype_l": func(p *process.Process) { p.ReturnBool(classOf(p.Uint(0))&class(p.Arg(1)) != 0) },
	}
	for name, wanted := range classes {
		t["is"+name] = func(p *process.Process) { p.Return(uint64(classOfByte(setOf(p), p.Int(0)) & wanted)) }
		t["isw"+name] = func(p *process.Process) { p.ReturnBool(classOf(p.Uint(0))&wanted != 0) }
	}
	return t
}

func addressOf(variable string) process.Function {
	return func(p *process.Process) { p.Return(p.Variable(variable)) }
}

func isCharacter(c int) bool { return c != eof && -tableOrigin <= c && c <= 0xFF }

func classOfByte(set *charset.Set, c int) class {
	if !isCharacter(c) {
		return 0
	}
	return classOf(uint32(set.Decode(byte(c))))
}

func changeCase(set *charset.Set, c int, change func(byte) byte) int {
	before := set.Decode(byte(c))
	if !isCharacter(c) || change(before) == before {
		return c
	}
	return int(set.Encode(change(before)))
}

func changeWideCase(r uint32, change func(byte) byte) uint64 {
	if r > 0x7F {
		return uint64(r)
	}
	return uint64(change(byte(r)))
}

func ctypeVariables(v variables, set *charset.Set) {
	var all, uppers, lowers []byte
	for c := -tableOrigin; c <= 0xFF; c++ {
		all = bigEndian.AppendUint16(all, uint16(classOfByte(set, c)))
		uppers = bigEndian.AppendUint32(uppers, uint32(changeCase(set, c, charset.Upper)))
		lowers = bigEndian.AppendUint32(lowers, uint32(changeCase(set, c, charset.Lower)))
	}
	v[classTable], v[tablePointer+classTable] = constant(all), pointerTo(classTable, tableOrigin*classSize)
	v[upperTable], v[tablePointer+upperTable] = constant(uppers), pointerTo(upperTable, tableOrigin*intSize)
	v[lowerTable], v[tablePointer+lowerTable] = constant(lowers), pointerTo(lowerTable, tableOrigin*intSize)
}
