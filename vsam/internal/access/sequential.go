package access

import (
	"encoding/binary"

	"github.com/tpfsim/tpfsim/vsam/internal/ci"
)

// sequential is the organization of an ESDS (VS-3, VS-8).
type sequential struct{ *cluster }

// RBARef returns the Ref of the ESDS record at an RBA.
func RBARef(rba uint64) []byte { return binary.BigEndian.AppendUint64(nil, rba) }

// RBAOf is the reverse of [RBARef].
func RBAOf(ref []byte) uint64 { return binary.BigEndian.Uint64(ref) }

// split returns the control interval and the offset that a Ref names.
func (s sequential) split(ref []byte) (n, offset uint64) {
	rba := RBAOf(ref)
	return rba / uint64(s.CISize), rba % uint64(s.CISize)
}

// searchOffset returns the first record that does not start before offset, and
// whether it starts there.
func searchOffset(records [][]byte, offset uint64) (int, bool) {
	at := uint64(0)
	for i, record := range records {
		if at >= offset {
			return i, at == offset
		}
		at += uint64(len(record))
	}
	return len(records), false
}

// recordsStartingIn returns the records that start in control interval n.
func (s sequential) recordsStartingIn(n uint64) (records [][]byte, span int, err error) {
	d, err := s.findData(n)
	switch {
	case err != nil || d.Segment > ci.First:
		return nil, 0, err
	case d.Segment == ci.Unspanned:
		return d.Records, min(len(d.Records), 1), nil
	}
	record, span, err := s.assemble(func(i int) (uint64, bool) { return n + uint64(i), n+uint64(i) < s.End })
	return [][]byte{record}, span, err
}

func (s sequential) record(n uint64, records [][]byte, i int) Record {
	rba := n*uint64(s.CISize) + totalLen(records[:i])
	return Record{Ref: RBARef(rba), Data: records[i], RBA: rba}
}

// locate returns the control interval of a record, what starts there, and which
// of those it is.
func (s sequential) locate(ref []byte) (n uint64, records [][]byte, i int, err error) {
	n, offset := s.split(ref)
	if n < s.First || n >= s.End {
		return 0, nil, 0, ErrBadRBA
	}
	records, _, err = s.recordsStartingIn(n)
	i, found := searchOffset(records, offset)
	if err == nil && !found {
		err = ErrBadRBA
	}
	return n, records, i, err
}

func (s sequential) get(ref []byte) (Record, error) {
	n, records, i, err := s.locate(ref)
	if err != nil {
		return Record{}, err
	}
	return s.record(n, records, i), nil
}

func (s sequential) seek(b bound) (Record, error) {
	var from, offset uint64
	if b.ref != nil {
		from, offset = s.split(b.ref)
	}
	for n := s.startOfScan(b, from); n >= s.First && n < s.End; n += uint64(b.direction) {
		records, _, err := s.recordsStartingIn(n)
		if err != nil {
			return Record{}, err
		}
		i := b.edge(len(records))
		if b.ref != nil && n == from {
			i = b.nearest(searchOffset(records, offset))
		}
		if i >= 0 && i < len(records) {
			return s.record(n, records, i), nil
		}
	}
	return Record{}, ErrEndOfData
}

// startOfScan returns the first control interval that a seek need read, if its
// bound lies in control interval from.
func (c *cluster) startOfScan(b bound, from uint64) uint64 {
	switch {
	case b.direction == Forward:
		return max(from, c.First)
	case b.ref == nil:
		return c.End - 1
	}
	return min(from, c.End-1)
}

func (s sequential) sameInterval(ref []byte) (func([]byte) bool, error) {
	n := s.End - 1
	if ref != nil {
		n, _ = s.split(ref)
	}
	return func(other []byte) bool {
		m, _ := s.split(other)
		return m == n
	}, nil
}

func (s sequential) add(_, data []byte) (Record, error) {
	s.Records++
	if n := s.End - 1; s.End > s.First {
		d, err := s.findData(n)
		if err != nil {
			return Record{}, err
		}
		d.Records = append(d.Records, data)
		if d.Segment == ci.Unspanned && ci.Need(d.Records) <= s.CISize {
			s.change(dataComponent, n, inPlace).data = d
			return s.record(n, d.Records, len(d.Records)-1), nil
		}
	}
	records := [][]byte{data}
	segments, perArea := ci.Spread(records, s.CISize), uint64(s.Space.PerArea)
	for s.End%perArea+uint64(len(segments)) > perArea { // VS-10
		s.change(dataComponent, s.End, unused).data = ci.Data{}
		s.End++
	}
	if err := s.extend(s.End/perArea + 1); err != nil {
		return Record{}, err
	}
	r := s.record(s.End, records, 0)
	for _, segment := range segments {
		s.change(dataComponent, s.End, unused).data = segment
		s.End++
		s.Intervals++
	}
	return r, nil
}

func (s sequential) replace(ref, data []byte) (Record, error) {
	n, records, i, err := s.locate(ref)
	if err != nil {
		return Record{}, err
	}
	if len(data) != len(records[i]) {
		return Record{}, ErrRecordLength
	}
	s.Updated++
	records[i] = data
	for j, segment := range ci.Spread(records, s.CISize) {
		s.change(dataComponent, n+uint64(j), inPlace).data = segment
	}
	return s.record(n, records, i), nil
}

func (s sequential) remove([]byte) error { return ErrNotOffered }

func (s sequential) survey() (records, intervals uint64, err error) {
	for n := s.First; n < s.End; {
		starting, span, err := s.recordsStartingIn(n)
		if err == nil && span == 0 {
			err = s.checkSkipped(n)
		}
		if err != nil {
			return 0, 0, err
		}
		records, intervals, n = records+uint64(len(starting)), intervals+uint64(span), n+uint64(max(span, 1))
	}
	return records, intervals, nil
}

// checkSkipped checks a control interval in which no record starts or goes on.
// Only a spanned record that moved on to a new control area leaves one.
func (s sequential) checkSkipped(n uint64) error {
	d, err := s.findData(n)
	if err == nil && (len(d.Records) > 0 || !s.Spanned) {
		return damaged(s.DataName, "control interval %d has lost its records, or a segment before it", n)
	}
	return err
}
