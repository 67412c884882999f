package libc

import (
	"bytes"
	"slices"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// There is one locale, "C".
const (
	localeName   = "the name of the locale"
	localeObject = "the locale"
	conventions  = "the struct lconv"
	decimalPoint = "the decimal point"
	emptyText    = "an empty string"
)

var localeH = table{
	"setlocale":                      func(p *process.Process) { returnIfC(p, p.Arg(1), localeName) },
	"newlocale __newlocale":          func(p *process.Process) { returnIfC(p, p.Arg(1), localeObject) },
	"localeconv":                     addressOf(conventions),
	"uselocale __uselocale":          addressOf(localeObject),
	"duplocale __duplocale":          addressOf(localeObject),
	"freelocale __freelocale":        returning(0),
	"__ctype_get_mb_cur_max mbsinit": returning(1),
}

// returnIfC sets the result to a variable's address, or to null if the name is of another locale.
func returnIfC(p *process.Process, name uint64, variable string) {
	const inASCII = "C" // which is how the C++ library spells it, in any code page
	if name != 0 && string(text(p, name)) != inASCII && !slices.Contains([]string{"", "C", "POSIX"}, latin(p, name)) {
		failNull(p, errNoFile)
		return
	}
	p.Return(p.Variable(variable))
}

func localeVariables(v variables, set *charset.Set) {
	v[localeName] = constant(set.Append(nil, "C\x00"))
	v[decimalPoint] = constant(set.Append(nil, ".\x00"))
	v[emptyText] = constant([]byte{0})

	// A struct lconv is 10 strings, and then 14 numbers that the C locale leaves at CHAR_MAX.
	const texts, size = 10, 96
	v[conventions] = process.Variable{Size: size, ReadOnly: true, Init: func(content []byte, addressOf func(string) uint64) {
		content = bigEndian.AppendUint64(content[:0], addressOf(decimalPoint))
		for range texts - 1 {
			content = bigEndian.AppendUint64(content, addressOf(emptyText))
		}
		copy(content[len(content):size], bytes.Repeat([]byte{0xFF}, size))
	}}

	// The C++ library finds the tables of ctype.h in a locale_t, after a pointer for each category.
	const categories = 13
	v[localeObject] = process.Variable{Size: (2*categories + 3) * pointerSize, ReadOnly: true, Init: func(content []byte, addressOf func(string) uint64) {
		tables := content[categories*pointerSize:]
		bigEndian.PutUint64(tables, addressOf(classTable)+tableOrigin*classSize)
		bigEndian.PutUint64(tables[pointerSize:], addressOf(lowerTable)+tableOrigin*intSize)
		bigEndian.PutUint64(tables[2*pointerSize:], addressOf(upperTable)+tableOrigin*intSize)
	}}
}
