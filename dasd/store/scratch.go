package store

import (
	"maps"
	"math/bits"
	"slices"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tpfsim/tpfsim/dasd"
)

const (
	scratchName  = "SCRATCH"
	recentCopies = 1021 // a prime, so that extents do not start at the same one
)

// A scratch keeps records in a file that has no name and is never synced. It costs
// little memory, and a record is read or rewritten in place with one call.
type scratch struct {
	folder folder
	file   vfs.File // nil while there are no records
	size   int64
	places map[dasd.Address]place

	// recent has copies by address modulo its length. A record is mostly rewritten
	// straight after it is read, and an index is read again and again.
	recent *[recentCopies]recentCopy
}

type recentCopy struct {
	at   place
	data []byte
}

type place struct {
	offset       int64
	length, room int32
	stamp        Stamp
}

func (s *scratch) has(a dasd.Address) bool {
	_, ok := s.places[a]
	return ok
}

// get returns a record whose Data is valid until the next call, or else an empty one.
func (s *scratch) get(a dasd.Address) (Record, error) {
	at := s.places[a]
	if at.length == 0 {
		return Record{Stamp: at.stamp}, nil
	}
	c := s.copyOf(a)
	if c.at != at {
		*c = recentCopy{data: slices.Grow(c.data[:0], int(at.length))[:at.length]}
		if _, err := s.file.ReadAt(c.data, at.offset); err != nil {
			return Record{}, err
		}
		c.at = at
	}
	return Record{at.stamp, c.data}, nil
}

func (s *scratch) copyOf(a dasd.Address) *recentCopy { return &s.recent[a%dasd.Address(len(s.recent))] }

func (s *scratch) put(a dasd.Address, r Record) error {
	if err := s.open(); err != nil {
		return err
	}
	at, ok := s.places[a]
	if !ok || len(r.Data) > int(at.room) {
		at.offset, at.room = s.size, 1<<bits.Len(uint(max(len(r.Data), 1)-1))
		s.size += int64(at.room)
	}
	at.length, at.stamp = int32(len(r.Data)), r.Stamp
	s.places[a] = at
	c := s.copyOf(a)
	c.at, c.data = at, append(c.data[:0], r.Data...)
	_, err := s.file.WriteAt(c.data, at.offset)
	return err
}

func (s *scratch) open() error {
	if s.file != nil {
		return nil
	}
	file, err := s.folder.OpenReadWrite(s.folder.path(scratchName), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	s.file, s.places, s.recent = file, map[dasd.Address]place{}, new([recentCopies]recentCopy)
	s.unlink()
	return nil
}

// unlink may fail: some hosts cannot remove a file while it is open, and one that is
// left behind is only written over.
func (s *scratch) unlink() { _ = s.folder.Remove(s.folder.path(scratchName)) }

// erase reports whether the span had any record.
func (s *scratch) erase(gone span) bool {
	before := len(s.places)
	maps.DeleteFunc(s.places, func(a dasd.Address, _ place) bool { return gone.has(a) })
	return len(s.places) < before
}

// addressesIn lists, in order, the records in a span.
func (s *scratch) addressesIn(within span) (addresses []dasd.Address) {
	for a := range s.places {
		if within.has(a) {
			addresses = append(addresses, a)
		}
	}
	slices.Sort(addresses)
	return addresses
}

// clear drops the records, and gives the host its space back.
func (s *scratch) clear() error {
	if s.file == nil {
		return nil
	}
	err := s.file.Close()
	s.unlink()
	*s = scratch{folder: s.folder}
	return err
}
