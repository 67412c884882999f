// Package algorithm turns the argument of a TPFDF call into an ordinal.
package algorithm

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"hash/fnv"
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
)

// An Algorithm is known by the last two characters of its name.
type Algorithm string

// The algorithms that do something other than compute an ordinal.
const (
	None     Algorithm = ""   // subfiles are named by ordinal or address
	Single   Algorithm = "04" // the file has one subfile
	Numbered Algorithm = "0D" // LRECs are addressed by number
	Indexed  Algorithm = "FF" // an index leads to the subfile
)

const prefix = "#TPFDB"

// The character sets, in the order of their ordinals. Past the letters the
// order is tpfsim's own (DF-23, DF-24).
const (
	letters      = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	alphanumeric = letters + "0123456789"
	special      = alphanumeric + ".$*-/#@"
)

// hashedLen is the number of bytes that a hash reads.
const hashedLen = 8

// A method says how an algorithm reads its argument.
type method struct {
	length int    // in bytes
	digits string // those of a number that is written in characters
	hash   func([]byte) uint64
}

// methods has every algorithm. An argument with neither digits nor a hash is a binary number.
var methods = map[Algorithm]method{
	"01":     {length: 1, digits: letters},
	"02":     {length: 2, digits: letters},
	"03":     {length: 3, digits: letters},
	Single:   {},
	"05":     {length: 4},
	"06":     {length: 1, digits: alphanumeric},
	"07":     {length: 2, digits: alphanumeric},
	"08":     {length: 3, digits: alphanumeric},
	"09":     {length: hashedLen, hash: fnv64a},
	"0A":     {length: 1, digits: special},
	"0B":     {length: 2, digits: special},
	"0C":     {length: 2},
	Numbered: {},
	"0F":     {length: hashedLen + 2, hash: fnv64a},
	"10":     {length: hashedLen, hash: crc},
	Indexed:  {},
}

// Parse returns the algorithm with a name. The empty name means [None].
func Parse(name string) (Algorithm, error) {
	if name == "" {
		return None, nil
	}
	var names []string
	for _, a := range slices.Sorted(maps.Keys(methods)) {
		if strings.EqualFold(name, a.String()) {
			return a, nil
		}
		names = append(names, a.String())
	}
	return None, fmt.Errorf("no algorithm is named %q; the algorithms are %s", name, strings.Join(names, ", "))
}

func (a Algorithm) String() string {
	if a == None {
		return ""
	}
	return prefix + string(a)
}

// Ordinal returns the ordinal for an argument, in a file or partition of so many
// subfiles. Only a hash is sure to stay below that number.
func (a Algorithm) Ordinal(argument []byte, subfiles uint64, page codepage.Page) (uint64, error) {
	m := methods[a]
	switch {
	case a == None:
		return 0, errors.New("the file has no algorithm")
	case m.length == 0:
		return 0, fmt.Errorf("%s takes no argument", a)
	case m.hash != nil:
		return m.hash(hashed(argument, page)) % subfiles, nil
	case len(argument) < m.length:
		return 0, a.tooShort(argument)
	}
	var ordinal uint64
	for _, b := range argument[:m.length] {
		digit, base := int(b), 256
		if m.digits != "" {
			digit, base = strings.IndexRune(m.digits, page.DecodeByte(b)), len(m.digits)
		}
		if digit < 0 {
			return 0, fmt.Errorf("%s takes only the characters %s, not %q (X'%02X')", a, m.digits, page.Display([]byte{b}), b)
		}
		ordinal = ordinal*uint64(base) + uint64(digit)
	}
	return ordinal, nil
}

// Partition returns the partition that an argument names, if the algorithm reads
// one from it (DF-29).
func (a Algorithm) Partition(argument []byte) (partition uint64, named bool, err error) {
	if a != "0F" {
		return 0, false, nil
	}
	if len(argument) < a.ArgumentLen() {
		return 0, false, a.tooShort(argument)
	}
	return uint64(binary.BigEndian.Uint16(argument[hashedLen:])), true, nil
}

// ArgumentLen returns the number of bytes that the algorithm reads.
func (a Algorithm) ArgumentLen() int { return methods[a].length }

func (a Algorithm) tooShort(argument []byte) error {
	return fmt.Errorf("%s reads %d bytes, but the argument has %d", a, a.ArgumentLen(), len(argument))
}

func fnv64a(data []byte) uint64 {
	hash := fnv.New64a()
	hash.Write(data)
	return hash.Sum64()
}

func crc(data []byte) uint64 { return uint64(crc32.ChecksumIEEE(data)) }

// hashed returns the bytes that a hash reads: the first eight, padded with blanks.
func hashed(argument []byte, page codepage.Page) []byte {
	if len(argument) >= hashedLen {
		return argument[:hashedLen]
	}
	padded := make([]byte, hashedLen)
	for i := copy(padded, argument); i < hashedLen; i++ {
		padded[i] = page.Blank()
	}
	return padded
}
