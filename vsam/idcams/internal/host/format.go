// Package host reads and writes records in the host's files, which do not say
// where one record ends and the next begins.
package host

import (
	"encoding/binary"
	"fmt"
)

// A Format is how records lie in a file.
type Format string

// The formats.
const (
	Unknown Format = ""
	Fixed   Format = "fixed" // records of one length, back to back
	RDW     Format = "rdw"   // each after a record descriptor word
	BDW     Format = "bdw"   // as RDW, in blocks that each follow a block descriptor word
	Lines   Format = "lines"
)

// A Layout is a format, and for [Fixed] the length of a record, if it is known.
type Layout struct {
	Format Format
	Length int
}

func (l Layout) String() string {
	switch {
	case l.Format == Lines:
		return "lines"
	case l.Format == RDW:
		return "records with RDWs"
	case l.Format == BDW:
		return "blocks with BDWs and RDWs"
	case l.Length == 0:
		return "fixed records"
	}
	return fmt.Sprintf("fixed records of %d bytes", l.Length)
}

// Sizes is the RECORDSIZE of the cluster that records go to. It is zero if they
// go to none.
type Sizes struct{ Average, Max int }

// Fixed reports whether the cluster's records are meant to have one length.
func (s Sizes) Fixed() bool { return s.Max > 0 && s.Average == s.Max }

// MaxRecordLen is the length of the longest record that is read. No control area
// is so large.
const MaxRecordLen = 1 << 20

// A record descriptor word is a length that counts itself, then two zero bytes.
const (
	rdwLen    = 4
	maxRDWLen = 32760 // that is written, as on z/OS; longer ones are read
)

// parseRDW returns the length of the record that follows a descriptor word.
func parseRDW(word []byte) (length int, ok bool) {
	length = int(binary.BigEndian.Uint16(word)) - rdwLen
	return length, length >= 0 && word[2] == 0 && word[3] == 0
}

// What ends and pads the lines of a file.
const (
	lineFeed       = '\n'
	ebcdicNewLine  = 0x15
	ebcdicLineFeed = 0x25
	ebcdicTab      = 0x05
	ebcdicBlank    = 0x40
	dosEndOfFile   = 0x1A
	utf8Mark       = "\uFEFF"
)
