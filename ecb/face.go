package ecb

import (
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
)

// Errors of the calls that work out a file address (DASD-15).
var (
	ErrRecordType = errors.New("no such record type")
	ErrOrdinal    = errors.New("the ordinal is out of range")
	ErrNeedsDECB  = errors.New("an 8-byte file address needs a DECB")
)

// Face puts a fixed record's address in a level's FARW, and returns it. It does
// no I/O, and leaves the FARW's ID and RCC alone (DASD-14).
func (e *ECB) Face(ref Ref, recordType string, ordinal uint64) (dasd.Address, error) {
	s, _, err := e.face(ref, recordType, ordinal)
	if err != nil {
		return 0, err
	}
	return s.farw.Address, nil
}

func (e *ECB) face(ref Ref, recordType string, ordinal uint64) (*slot, dasd.RecordID, error) {
	e.enter("face")
	s := e.slot(ref)
	section, err := e.fixedType(recordType, ordinal)
	if err != nil {
		return nil, 0, err
	}
	if !s.fits(section.Base) {
		return nil, 0, fmt.Errorf("%s on %v: %w", recordType, ref, ErrNeedsDECB)
	}
	s.farw.Address = section.Address(ordinal)
	return s, section.ID, nil
}

// Fac8c is tpf_fac8c: it returns a fixed record's address, of either width (DASD-19).
func (e *ECB) Fac8c(recordType string, ordinal uint64) (dasd.Address, error) {
	e.enter("tpf_fac8c")
	section, err := e.fixedType(recordType, ordinal)
	if err != nil {
		return 0, err
	}
	return section.Address(ordinal), nil
}

func (e *ECB) fixedType(recordType string, ordinal uint64) (*layout.Section, error) {
	section := e.machine.parts.Layout.Type(recordType)
	switch {
	case section == nil:
		return nil, fmt.Errorf("%s: %w", recordType, ErrRecordType)
	case ordinal >= section.Count:
		return nil, fmt.Errorf("%s %d: %w; the last is %d", recordType, ordinal, ErrOrdinal, section.Count-1)
	}
	e.noteAddress(section.Address(ordinal))
	return section, nil
}

// Ordinals returns the number of records of a fixed type: one more than the highest
// ordinal (DASD-13). It returns 0 if there is no such type.
func (e *ECB) Ordinals(recordType string) uint64 {
	if section := e.machine.parts.Layout.Type(recordType); section != nil {
		return section.Count
	}
	return 0
}

// Describe returns the record type or pool, and the ordinal, of a file address. It reports
// false if the address is invalid.
func (e *ECB) Describe(a dasd.Address) (dasd.Location, bool) {
	if !layout.Online(a) {
		return dasd.Location{}, false
	}
	return e.machine.parts.Layout.Locate(a)
}

// Find reads a fixed record: face, then finwc with the type's record ID.
func (e *ECB) Find(ref Ref, recordType string, ordinal uint64) (Block, error) {
	if err := e.faceWithID(ref, recordType, ordinal); err != nil {
		return nil, err
	}
	return e.Finwc(ref)
}

// FindHold holds and reads a fixed record: face, then fiwhc with the type's record ID.
func (e *ECB) FindHold(ref Ref, recordType string, ordinal uint64) (Block, error) {
	if err := e.faceWithID(ref, recordType, ordinal); err != nil {
		return nil, err
	}
	return e.Fiwhc(ref)
}

func (e *ECB) faceWithID(ref Ref, recordType string, ordinal uint64) error {
	s, id, err := e.face(ref, recordType, ordinal)
	if err == nil {
		s.farw = FARW{Address: s.farw.Address, ID: id}
	}
	return err
}
