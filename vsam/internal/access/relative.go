package access

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
	"github.com/tpfsim/tpfsim/vsam/internal/ci"
)

// MaxRRN is the highest relative record number.
const MaxRRN = math.MaxUint32

// RRNRef returns the Ref of a slot of an RRDS.
func RRNRef(rrn uint64) ([]byte, error) {
	if rrn == 0 || rrn > MaxRRN {
		return nil, ErrBadRRN
	}
	return binary.BigEndian.AppendUint32(nil, uint32(rrn)), nil
}

// RRN returns the relative record number of a record of an RRDS.
func (r Record) RRN() uint64 { return uint64(binary.BigEndian.Uint32(r.Ref)) }

// slotted is the organization of a fixed RRDS (VS-11). A control interval that
// was never written is all empty slots.
type slotted struct{ *cluster }

func (s slotted) split(ref []byte) (n uint64, slot int) {
	index, slots := uint64(binary.BigEndian.Uint32(ref)-1), uint64(ci.Slots(s.MaxLen, s.CISize))
	return index / slots, int(index % slots)
}

func (s slotted) record(n uint64, slots [][]byte, slot int) Record {
	return Record{
		Ref:  binary.BigEndian.AppendUint32(nil, uint32(n)*uint32(len(slots))+uint32(slot)+1),
		Data: slots[slot],
		RBA:  n*uint64(s.CISize) + uint64(slot*s.MaxLen),
	}
}

func (s slotted) slots(n uint64) ([][]byte, error) {
	if n < s.First || n >= s.End {
		return make([][]byte, ci.Slots(s.MaxLen, s.CISize)), nil
	}
	d, err := s.findData(n)
	return d.Records, err
}

func (s slotted) get(ref []byte) (Record, error) {
	n, slot := s.split(ref)
	slots, err := s.slots(n)
	switch {
	case err != nil:
		return Record{}, err
	case slots[slot] == nil:
		return Record{}, ErrNotFound
	}
	return s.record(n, slots, slot), nil
}

func (s slotted) seek(b bound) (Record, error) {
	from, slot := uint64(0), 0
	if b.ref != nil {
		from, slot = s.split(b.ref)
	}
	for n := s.startOfScan(b, from); n >= s.First && n < s.End; n += uint64(b.direction) {
		slots, err := s.slots(n)
		if err != nil {
			return Record{}, err
		}
		i := b.edge(len(slots))
		if b.ref != nil && n == from {
			i = b.nearest(slot, true)
		}
		for ; i >= 0 && i < len(slots); i += int(b.direction) {
			if slots[i] != nil {
				return s.record(n, slots, i), nil
			}
		}
	}
	return Record{}, ErrEndOfData
}

func (s slotted) sameInterval(ref []byte) (func([]byte) bool, error) {
	n, _ := s.split(ref)
	return func(other []byte) bool {
		m, _ := s.split(other)
		return m == n
	}, nil
}

func full(slot []byte) bool { return slot != nil }

// fill sets a slot that must be full, or must be empty.
func (s slotted) fill(ref, data []byte, wasFull bool) (Record, error) {
	n, slot := s.split(ref)
	slots, err := s.slots(n)
	switch {
	case err != nil:
		return Record{}, err
	case wasFull && slots[slot] == nil:
		return Record{}, ErrNotFound
	case !wasFull && slots[slot] != nil:
		return Record{}, ErrDuplicate
	}
	if s.Areas == 0 {
		s.First = n
	}
	if err := s.extend(n/uint64(s.Space.PerArea) + 1); err != nil {
		return Record{}, err
	}
	s.First, s.End = min(s.First, n), max(s.End, n+1)
	if slices.ContainsFunc(slots, full) {
		s.Intervals--
	}
	slots[slot] = data
	if slices.ContainsFunc(slots, full) {
		s.Intervals++
	}
	// Never as unused: if it landed alone, a later extension would take it in.
	s.change(dataComponent, n, inPlace).data = ci.Data{Records: slots}
	return s.record(n, slots, slot), nil
}

func (s slotted) add(ref, data []byte) (Record, error) {
	s.Records++
	if !s.h.loading {
		s.Inserted++
	}
	return s.fill(ref, data, false)
}

func (s slotted) replace(ref, data []byte) (Record, error) {
	s.Updated++
	return s.fill(ref, data, true)
}

func (s slotted) remove(ref []byte) error {
	s.Records--
	s.Deleted++
	_, err := s.fill(ref, nil, true)
	return err
}

func (s slotted) survey() (records, intervals uint64, err error) {
	for n := s.First; n < s.End; n++ {
		slots, err := s.slots(n)
		if err != nil {
			return 0, 0, err
		}
		before := records
		for _, slot := range slots {
			if full(slot) {
				records++
			}
		}
		intervals += min(records-before, 1)
	}
	return records, intervals, nil
}

// numbered is the organization of a variable-length RRDS: as on z/OS, a KSDS
// whose records start with their RRN.
type numbered struct{ keyed }

func withoutRRN(r Record, err error) (Record, error) {
	if err == nil {
		r.Data = r.Data[catalog.RRNLen:]
	}
	return r, err
}

func (n numbered) get(ref []byte) (Record, error) { return withoutRRN(n.keyed.get(ref)) }

func (n numbered) seek(b bound) (Record, error) { return withoutRRN(n.keyed.seek(b)) }

func (n numbered) add(ref, data []byte) (Record, error) {
	return withoutRRN(n.keyed.add(ref, slices.Concat(ref, data)))
}

func (n numbered) replace(ref, data []byte) (Record, error) {
	return withoutRRN(n.keyed.replace(ref, slices.Concat(ref, data)))
}
