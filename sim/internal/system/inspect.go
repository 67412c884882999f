package system

import (
	"cmp"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/internal/text"
)

// Address returns the file address of a record of a fixed type, or of a pool.
func (s *System) Address(recordType string, ordinal uint64) (dasd.Address, error) {
	return s.address(recordType, ordinal)
}

func (m *model) section(recordType string) (*layout.Section, error) {
	if section := m.layout.Type(recordType); section != nil {
		return section, nil
	}
	if p, err := dasd.ParsePool(recordType); err == nil {
		return m.layout.Pool(p), nil
	}
	return nil, fmt.Errorf("%s: %w%s", recordType, ecb.ErrRecordType, text.DidYouMean(recordType, m.layout.TypeNames()))
}

func (m *model) address(recordType string, ordinal uint64) (dasd.Address, error) {
	section, err := m.section(recordType)
	switch {
	case err != nil:
		return 0, err
	case ordinal >= section.Count:
		return 0, fmt.Errorf("%s %d: %w; it has %s", recordType, ordinal, ecb.ErrOrdinal, text.Count(section.Count, "record"))
	}
	return section.Address(ordinal), nil
}

// RecordID returns the record ID that a name spells in the system's code page.
func (s *System) RecordID(name dasd.IDName) (dasd.RecordID, error) {
	return name.Resolve(s.layout.Page.Encode)
}

// Scan is [System.Peek] for each record of a type that was ever filed, in order.
func (s *System) Scan(recordType string, visit func(ordinal uint64, record ecb.Block)) error {
	section, err := s.section(recordType)
	err = cmp.Or(s.err, err)
	if err != nil || section.Count == 0 {
		return err
	}
	record := make(ecb.Block, section.Size)
	s.Disk.Scan(section.Base, section.Address(section.Count-1), func(a dasd.Address, r store.Record) bool {
		store.Expand(record, r.Data)
		visit(section.Ordinal(a), record)
		return true
	})
	return s.Store.Err()
}

// Peek returns a copy of what a plain find outside any scope would, and takes no time.
func (s *System) Peek(recordType string, ordinal uint64) (ecb.Block, error) {
	a, err := s.Address(recordType, ordinal)
	if err != nil {
		return nil, err
	}
	return s.PeekAddress(a)
}

// PeekAddress is [System.Peek] for a file address.
func (s *System) PeekAddress(a dasd.Address) (ecb.Block, error) {
	size, err := s.recordSize(a)
	if err != nil {
		return nil, err
	}
	record := make(ecb.Block, size)
	s.Disk.Peek(a, record)
	return record, s.Store.Err()
}

// recordSize returns the size of an online record, or why it cannot be used.
func (s *System) recordSize(a dasd.Address) (int, error) {
	section := s.layout.Section(a)
	switch {
	case s.err != nil:
		return 0, s.err
	case section == nil || !layout.Online(a):
		return 0, fmt.Errorf("%v: %w", a, ecb.ErrInvalidAddress)
	}
	return int(section.Size), nil
}

// A Holder is an ECB that holds a record.
type Holder struct {
	ECB     uint64
	Program string // that it started in
}

// Holder returns the ECB that holds a record, if one does.
func (s *System) Holder(a dasd.Address) (Holder, bool) {
	if owner := s.Holds.Holder(a); owner != nil {
		return Holder{ECB: uint64(owner.ECB), Program: owner.Program}, true
	}
	return Holder{}, false
}

// Available counts the addresses that a pool can dispense.
func (s *System) Available(p dasd.Pool) uint64 {
	if p < dasd.SST || p > dasd.ST6 {
		return 0
	}
	return s.Pools.Available(p)
}

// Statuses describes each ECB in use, oldest first: where it stands, and what it
// holds and waits for.
func (s *System) Statuses() []ecb.Status { return s.Machine.ECBs() }

// WatchReads tells read the address of each record and global that is used, by an ECB or
// from outside, until stop is called. It replaces any earlier watch, and must not be used
// while the explorer makes the choices.
func (s *System) WatchReads(read func(dasd.Address)) (stop func()) {
	s.Kernel.SetWitness(readWitness(read))
	return func() { s.Kernel.SetWitness(nil) }
}

type readWitness func(dasd.Address)

func (read readWitness) Touch(r kernel.Resource, _ bool) {
	if r.Kind == kernel.RecordResource || r.Kind == kernel.GlobalResource {
		read(dasd.Address(r.ID))
	}
}

// Counters returns the counts of I/O since the system was started.
func (s *System) Counters() disk.Counters { return s.Hardware.Counters }
