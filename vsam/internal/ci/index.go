package ci

import (
	"bytes"
	"encoding/binary"
	"sort"
)

// An index control interval holds one index record: a header, then entries.
// An entry is F, the bytes that its key shares with the key before; L, the
// bytes that follow; a pointer; and those L bytes.
const (
	indexHeaderLen = 24
	entryHeaderLen = 2
	// keyless, as F, marks the entry of a segment other than the last. No true F
	// is so large, since keys differ and have at most 255 bytes.
	keyless = 0xFF
	// setPointerLen is the length of a pointer above the sequence set.
	setPointerLen = 3
)

// MaxIndexRecords is the number of index records that a pointer can tell apart.
const MaxIndexRecords = 1 << (8 * setPointerLen)

// An Index is an index record. At level 1, the sequence set, it describes one
// control area.
type Index struct {
	Level   int
	Area    uint32 // the control area, at level 1
	Entries []Entry
}

// An Entry stands for the keys above those of the entry before, up to High.
type Entry struct {
	// High is compressed at the rear: X'FF' bytes are understood after it. So an
	// empty High is the highest key of all.
	High []byte
	// Pointers is, at level 1, control intervals within the area: several for a
	// spanned record. Above that it is one index record.
	Pointers []uint32
}

// Covers reports whether key is not above e.High.
func (e Entry) Covers(key []byte) bool {
	return bytes.Compare(key[:min(len(key), len(e.High))], e.High) <= 0
}

// Separator returns the shortest High that covers low and not high.
func Separator(low, high []byte) []byte { return bytes.Clone(low[:shared(low, high)+1]) }

func shared(a, b []byte) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// Search returns the first entry that covers key, or else the last.
func (x *Index) Search(key []byte) int {
	return sort.Search(len(x.Entries)-1, func(i int) bool { return x.Entries[i].Covers(key) })
}

func pointerLen(level, perArea int) int {
	switch {
	case level > 1:
		return setPointerLen
	case perArea > 256:
		return 2
	}
	return 1
}

// Need returns the size of the smallest control interval that holds x, in a data
// set with perArea control intervals in a control area.
func (x *Index) Need(perArea int) int {
	need, width := Overhead+indexHeaderLen, entryHeaderLen+pointerLen(x.Level, perArea)
	var before []byte
	for _, e := range x.Entries {
		need += len(e.Pointers)*width + len(e.High) - shared(before, e.High)
		before = e.High
	}
	return need
}

// IndexSizes returns the least size of index control interval that works, and the
// size that describes a whole control area if keys compress to a third. span is
// the most control intervals that a record takes.
func IndexSizes(keyLen, perArea, span int) (minSize, usual int) {
	const minEntries = 4
	width := entryHeaderLen + pointerLen(1, perArea)
	minSize = Overhead + indexHeaderLen + minEntries*(entryHeaderLen+setPointerLen+keyLen) + span*width
	usual = Overhead + indexHeaderLen + keyLen + perArea*(width+keyLen/3+1)
	return RoundSize(minSize), RoundSize(min(max(minSize, usual), MaxSize))
}

// Encode fills block with x, which must fit.
func (x *Index) Encode(block []byte, perArea int) {
	if x.Need(perArea) > len(block) {
		panic("vsam: an index record outgrew its control interval")
	}
	w := newWriter(block)
	w.left = len(block) - Overhead
	w.rdf(0, w.left)
	w.finish()

	width := pointerLen(x.Level, perArea)
	out, count := block[:indexHeaderLen], 0
	entry := func(front, length int, pointer uint32) {
		var number [4]byte
		binary.BigEndian.PutUint32(number[:], pointer)
		out = append(append(out, byte(front), byte(length)), number[4-width:]...)
		count++
	}
	var before []byte
	for _, e := range x.Entries {
		last := len(e.Pointers) - 1
		for _, pointer := range e.Pointers[:last] {
			entry(keyless, 0, pointer)
		}
		front := shared(before, e.High)
		entry(front, len(e.High)-front, e.Pointers[last])
		out, before = append(out, e.High[front:]...), e.High
	}
	block[0], block[1] = byte(x.Level), byte(width)
	binary.BigEndian.PutUint16(block[2:], uint16(count))
	binary.BigEndian.PutUint32(block[4:], x.Area)
}

// DecodeIndex reads an index control interval of a data set with perArea control
// intervals in a control area.
func DecodeIndex(block []byte, perArea int) (*Index, error) {
	record, _, err := sections(block)
	if err != nil {
		return nil, err
	}
	if len(record) < indexHeaderLen {
		return nil, malformed("it holds no index record")
	}
	x := &Index{Level: int(record[0]), Area: binary.BigEndian.Uint32(record[4:])}
	width, count := int(record[1]), int(binary.BigEndian.Uint16(record[2:]))
	rest := record[indexHeaderLen:]
	if x.Level == 0 || width != pointerLen(x.Level, perArea) || count == 0 || count*(entryHeaderLen+width) > len(rest) {
		return nil, malformed("the index header gives level %d and %d pointers of %d bytes", x.Level, count, width)
	}
	// All entries share these two arrays, which keeps a search to few allocations.
	pointers, keys := make([]uint32, 0, count), make([]byte, 0, 8*count)
	x.Entries = make([]Entry, 0, count)
	var before []byte
	for i := range count {
		if len(rest) < entryHeaderLen+width {
			return nil, malformed("index entry %d runs past the record", i+1)
		}
		front, length, pointer := int(rest[0]), int(rest[1]), uint32(0)
		for _, b := range rest[entryHeaderLen : entryHeaderLen+width] {
			pointer = pointer<<8 | uint32(b)
		}
		pointers, rest = append(pointers, pointer), rest[entryHeaderLen+width:]
		if front == keyless && length == 0 && x.Level == 1 && i < count-1 {
			continue
		}
		if front > len(before) || length > len(rest) || front+length > MaxKeyLen || front == keyless {
			return nil, malformed("index entry %d has a key of %d and %d bytes", i+1, front, length)
		}
		keys = append(append(keys, before[:front]...), rest[:length]...)
		before, rest = keys[len(keys)-front-length:len(keys):len(keys)], rest[length:]
		x.Entries = append(x.Entries, Entry{High: before, Pointers: pointers[:len(pointers):len(pointers)]})
		pointers = pointers[len(pointers):]
	}
	return x, nil
}
