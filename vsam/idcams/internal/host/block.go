package host

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A block is a block descriptor word, then records that each follow an RDW. The
// third byte of that word has these bits if the record spans blocks (RECFM=VBS).
const (
	notLast  = 0x01
	notFirst = 0x02
)

// parseBDW returns the length of what follows a block descriptor word. If its top bit
// is set, all the other bits are the length.
func parseBDW(word []byte) (length int, ok bool) {
	const extended = 1 << 31
	if n := binary.BigEndian.Uint32(word); n&extended != 0 {
		length = int(n-extended) - rdwLen
		return length, length >= rdwLen && length <= MaxRecordLen
	}
	length, ok = parseRDW(word)
	return length, ok && length >= rdwLen
}

// cutSegment takes the first record, or segment of one, from the rest of a block.
func cutSegment(block []byte) (segment []byte, flags byte, rest []byte, ok bool) {
	if len(block) < rdwLen {
		return nil, 0, nil, false
	}
	end := int(binary.BigEndian.Uint16(block))
	if end < rdwLen || end > len(block) || block[2] > notFirst|notLast || block[3] != 0 {
		return nil, 0, nil, false
	}
	return block[rdwLen:end], block[2], block[end:], true
}

// isBlocked reports whether the file is a chain of blocks that their records fill
// exactly. The last may be cut short, unless it is also the first.
func (s sample) isBlocked() bool {
	blocks := 0
	for rest := s.head; len(rest) >= rdwLen; blocks++ {
		length, ok := parseBDW(rest)
		if !ok {
			return false
		}
		rest = rest[rdwLen:]
		if length > len(rest) {
			break
		}
		for block := rest[:length]; len(block) > 0; {
			_, _, block, ok = cutSegment(block)
			if !ok {
				return false
			}
		}
		rest = rest[length:]
	}
	return blocks > 0
}

// nextBlocked returns the next record of a file of blocks, with its segments joined.
func (r *Reader) nextBlocked() (record []byte, _ error) {
	for started := false; ; started = true {
		if len(r.block) == 0 {
			err := r.readBlock()
			if started && errors.Is(err, io.EOF) {
				err = errors.New("the file is cut short: this spanned record has no last segment")
			}
			if err != nil {
				return nil, err
			}
		}
		segment, flags, rest, ok := cutSegment(r.block)
		switch {
		case !ok:
			return nil, fmt.Errorf("X'%X' is not the RDW of a record within its block", r.block[:min(len(r.block), rdwLen)])
		case started != (flags&notFirst != 0):
			return nil, errors.New("the segments of a spanned record are out of order")
		case len(record)+len(segment) > MaxRecordLen:
			return nil, fmt.Errorf("the record is over %s long", text.Count(MaxRecordLen, "byte"))
		}
		record, r.block = append(record, segment...), rest
		if flags&notLast == 0 {
			return record, nil
		}
	}
}

func (r *Reader) readBlock() error {
	if _, err := r.in.Peek(1); err != nil {
		return err
	}
	word, err := r.take(rdwLen, "BDW")
	if err != nil {
		return err
	}
	length, ok := parseBDW(word)
	if !ok {
		return fmt.Errorf("X'%X' is not a BDW, which is a length of 8 or more and two zero bytes", word)
	}
	r.block, err = r.take(length, "block")
	return err
}

// blocksOf returns a record as a block of its own, or as many blocks as it spans.
func blocksOf(record []byte) (blocks []byte) {
	for flags := byte(0); ; flags = notFirst {
		n := min(len(record), maxRDWLen-2*rdwLen)
		if n < len(record) {
			flags |= notLast
		}
		blocks = appendDescriptor(blocks, rdwLen+n, 0)
		blocks = append(appendDescriptor(blocks, n, flags), record[:n]...)
		record = record[n:]
		if len(record) == 0 {
			return blocks
		}
	}
}

// appendDescriptor adds the word that goes before some number of bytes.
func appendDescriptor(to []byte, length int, flags byte) []byte {
	return append(binary.BigEndian.AppendUint16(to, uint16(rdwLen+length)), flags, 0)
}
