// Package algorithm turns the argument of a TPFDF call into an ordinal.
package algorithm

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"hash/fnv"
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

// Names lists the algorithms.
func Names() []string {
	names := strings.Fields("01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0F 10 FF")
	for i := range names {
		names[i] = prefix + names[i]
	}
	return names
}

// Parse returns the algorithm with a name. The empty name means [None].
func Parse(name string) (Algorithm, error) {
	if name == "" {
		return None, nil
	}
	for _, known := range Names() {
		if strings.EqualFold(name, known) {
			return Algorithm(known[len(prefix):]), nil
		}
	}
	return None, fmt.Errorf("no algorithm is named %q; the algorithms are %s", name, strings.Join(Names(), ", "))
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
	switch a {
	case "01", "02", "03":
		return a.positional(argument, letters, page)
	case "06", "07", "08":
		return a.positional(argument, alphanumeric, page)
	case "0A", "0B":
		return a.positional(argument, special, page)
	case "05", "0C":
		return a.number(argument)
	case "09", "0F":
		hash := fnv.New64a()
		hash.Write(hashed(argument, page))
		return hash.Sum64() % subfiles, nil
	case "10":
		return uint64(crc32.ChecksumIEEE(hashed(argument, page))) % subfiles, nil
	case None:
		return 0, errors.New("the file has no algorithm")
	}
	return 0, fmt.Errorf("%s takes no argument", a)
}

// Partition returns the partition that an argument names, if the algorithm reads
// one from it (DF-29).
func (a Algorithm) Partition(argument []byte) (partition uint64, named bool, err error) {
	if a != "0F" {
		return 0, false, nil
	}
	if err := a.need(argument); err != nil {
		return 0, false, err
	}
	return uint64(binary.BigEndian.Uint16(argument[hashedLen:])), true, nil
}

// ArgumentLen returns the number of bytes that the algorithm reads.
func (a Algorithm) ArgumentLen() int {
	switch a {
	case "01", "06", "0A":
		return 1
	case "02", "07", "0B", "0C":
		return 2
	case "03", "08":
		return 3
	case "05":
		return 4
	case "09", "10":
		return hashedLen
	case "0F":
		return hashedLen + 2
	}
	return 0
}

func (a Algorithm) need(argument []byte) error {
	if n := a.ArgumentLen(); len(argument) < n {
		return fmt.Errorf("%s reads %d bytes, but the argument has %d", a, n, len(argument))
	}
	return nil
}

func (a Algorithm) positional(argument []byte, set string, page codepage.Page) (uint64, error) {
	if err := a.need(argument); err != nil {
		return 0, err
	}
	var ordinal uint64
	for _, b := range argument[:a.ArgumentLen()] {
		digit := strings.IndexRune(set, page.DecodeByte(b))
		if digit < 0 {
			return 0, fmt.Errorf("%s takes only the characters %s, not %q (X'%02X')", a, set, page.Display([]byte{b}), b)
		}
		ordinal = ordinal*uint64(len(set)) + uint64(digit)
	}
	return ordinal, nil
}

func (a Algorithm) number(argument []byte) (uint64, error) {
	if err := a.need(argument); err != nil {
		return 0, err
	}
	var ordinal uint64
	for _, b := range argument[:a.ArgumentLen()] {
		ordinal = ordinal<<8 | uint64(b)
	}
	return ordinal, nil
}

const hashedLen = 8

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
