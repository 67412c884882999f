// Package ci holds the formats of control intervals, and the 3390 arithmetic
// that says how many fit a track. It does no I/O.
package ci

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// A data control interval is records from the left, unused space, RDFs from
// the right, and a CIDF (VS-5).
const (
	cidfLen = 4
	rdfLen  = 3

	// Overhead is the control bytes beside a record that is alone (VS-7).
	Overhead = cidfLen + rdfLen
	// SegmentOverhead is the control bytes beside a segment (VS-10).
	SegmentOverhead = cidfLen + 2*rdfLen
)

// The bits of an RDF's first byte.
const (
	rdfPaired  = 0x40 // the RDF to the left says more about this one
	rdfSegment = 0x30 // a Segment
	rdfCount   = 0x08 // the number is a count, not a length
	rdfEmpty   = 0x04 // the slot is empty
)

// ErrMalformed is the cause of every failure to decode.
var ErrMalformed = errors.New("malformed control interval")

func malformed(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrMalformed, fmt.Sprintf(format, args...))
}

// A Segment says which part of a spanned record a control interval holds.
type Segment uint8

// The segments, as an RDF codes them.
const (
	Unspanned Segment = 0x00
	First     Segment = 0x10
	Last      Segment = 0x20
	Middle    Segment = 0x30
)

// Data is the contents of a data control interval: whole records, one segment,
// or the slots of an RRDS, of which the empty ones are nil.
type Data struct {
	Records [][]byte
	Segment Segment
}

// Need returns the size of the smallest control interval that holds records
// (VS-6, VS-8).
func Need(records [][]byte) int {
	need := cidfLen
	for len(records) > 0 {
		run := runLength(records)
		need += run*len(records[0]) + min(run, 2)*rdfLen
		records = records[run:]
	}
	return need
}

// runLength counts the leading records that are as long as the first.
func runLength(records [][]byte) int {
	run := 1
	for run < len(records) && len(records[run]) == len(records[0]) {
		run++
	}
	return run
}

// Span returns the number of control intervals that a record of some length
// takes when it has them to itself.
func Span(length, size int) int {
	if length+Overhead <= size {
		return 1
	}
	return (length-1)/(size-SegmentOverhead) + 1
}

// Spread lays out records that share a control interval, or one record that
// may need several (VS-10).
func Spread(records [][]byte, size int) []Data {
	if len(records) != 1 || Span(len(records[0]), size) == 1 {
		return []Data{{Records: records}}
	}
	var segments []Data
	for rest := records[0]; len(rest) > 0; {
		n := min(len(rest), size-SegmentOverhead)
		segments = append(segments, Data{Records: [][]byte{rest[:n]}, Segment: Middle})
		rest = rest[n:]
	}
	segments[0].Segment, segments[len(segments)-1].Segment = First, Last
	return segments
}

// A writer fills a control interval from both ends.
type writer struct {
	block       []byte
	left, right int
}

func newWriter(block []byte) writer {
	clear(block)
	return writer{block: block, right: len(block) - cidfLen}
}

func (w *writer) rdf(flags byte, number int) {
	w.right -= rdfLen
	w.block[w.right] = flags
	binary.BigEndian.PutUint16(w.block[w.right+1:], uint16(number))
}

func (w *writer) finish() {
	if w.left > w.right {
		panic("vsam: a control interval was given more than it holds")
	}
	cidf := w.block[len(w.block)-cidfLen:]
	binary.BigEndian.PutUint16(cidf, uint16(w.left))
	binary.BigEndian.PutUint16(cidf[2:], uint16(w.right-w.left))
}

// Encode fills block with d, which must fit.
func (d Data) Encode(block []byte) {
	w := newWriter(block)
	for records := d.Records; len(records) > 0; {
		run := runLength(records)
		if run == 1 && d.Segment == Unspanned {
			w.rdf(0, len(records[0]))
		} else {
			w.rdf(rdfPaired|byte(d.Segment), len(records[0]))
			w.rdf(rdfCount|byte(d.Segment), run)
		}
		for _, record := range records[:run] {
			w.left += copy(block[w.left:], record)
		}
		records = records[run:]
	}
	w.finish()
}

// sections returns the record bytes and the RDFs of a control interval. One that
// was never written has neither.
func sections(block []byte) (data, rdfs []byte, err error) {
	end := len(block) - cidfLen
	if end < 0 {
		return nil, nil, malformed("%d bytes cannot hold a CIDF", len(block))
	}
	used, free := int(binary.BigEndian.Uint16(block[end:])), int(binary.BigEndian.Uint16(block[end+2:]))
	switch {
	case used == 0 && free == 0:
		return nil, nil, nil
	case used+free > end || (end-used-free)%rdfLen != 0:
		return nil, nil, malformed("the CIDF gives %d bytes used and %d free, of %d", used, free, len(block))
	}
	return block[:used], block[used+free : end], nil
}

// lastRDF takes the rightmost RDF from rdfs.
func lastRDF(rdfs []byte) (flags byte, number int, rest []byte) {
	at := len(rdfs) - rdfLen
	return rdfs[at], int(binary.BigEndian.Uint16(rdfs[at+1:])), rdfs[:at]
}

// Decode reads a control interval of a KSDS or an ESDS. The records point into
// block.
func Decode(block []byte) (Data, error) {
	data, rdfs, err := sections(block)
	if err != nil {
		return Data{}, err
	}
	var d Data
	for len(rdfs) > 0 {
		flags, length, rest := lastRDF(rdfs)
		count := 1
		if flags != 0 {
			if flags&^rdfSegment != rdfPaired || len(rest) == 0 {
				return Data{}, malformed("an RDF has the flags X'%02X'", flags)
			}
			var pair byte
			pair, count, rest = lastRDF(rest)
			if pair != flags&rdfSegment|rdfCount {
				return Data{}, malformed("an RDF with the flags X'%02X' is paired with X'%02X'", flags, pair)
			}
			d.Segment |= Segment(flags & rdfSegment)
		}
		if length == 0 || count == 0 || count > len(data)/length {
			return Data{}, malformed("an RDF gives %d records of %d bytes where %d bytes are left", count, length, len(data))
		}
		if d.Records == nil {
			d.Records = make([][]byte, 0, count+len(rest)/rdfLen+1)
		}
		for range count {
			d.Records, data = append(d.Records, data[:length:length]), data[length:]
		}
		rdfs = rest
	}
	switch {
	case len(data) > 0:
		return Data{}, malformed("no RDF describes the last %d bytes of data", len(data))
	case d.Segment != Unspanned && (len(d.Records) != 1 || len(d.Records[0])+SegmentOverhead > len(block)):
		return Data{}, malformed("a segment does not have its control interval to itself")
	}
	return d, nil
}

// Slots returns the number of slots in a control interval of a fixed RRDS (VS-11).
func Slots(length, size int) int { return (size - cidfLen) / (length + rdfLen) }

// EncodeSlots fills block with the slots of a fixed RRDS.
func (d Data) EncodeSlots(block []byte, length int) {
	w := newWriter(block)
	for _, slot := range d.Records {
		if slot == nil {
			w.rdf(rdfEmpty, length)
		} else {
			w.rdf(0, length)
		}
		copy(block[w.left:], slot)
		w.left += length
	}
	w.finish()
}

// DecodeSlots reads a control interval of a fixed RRDS.
func DecodeSlots(block []byte, length int) (Data, error) {
	data, rdfs, err := sections(block)
	if err != nil {
		return Data{}, err
	}
	slots := make([][]byte, Slots(length, len(block)))
	if len(data) == 0 && len(rdfs) == 0 {
		return Data{Records: slots}, nil
	}
	if len(data) != len(slots)*length || len(rdfs) != len(slots)*rdfLen {
		return Data{}, malformed("it does not hold %d slots of %d bytes", len(slots), length)
	}
	for i := range slots {
		flags, number, rest := lastRDF(rdfs)
		if flags&^rdfEmpty != 0 || number != length {
			return Data{}, malformed("the RDF of slot %d is X'%02X%04X'", i+1, flags, number)
		}
		if flags == 0 {
			slots[i] = data[:length:length]
		}
		data, rdfs = data[length:], rest
	}
	return Data{Records: slots}, nil
}
