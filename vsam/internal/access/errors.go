package access

import (
	"errors"
	"fmt"
)

// The causes of failure. Package vsam exports them and gives each its codes.
var (
	ErrNoDataSet     = errors.New("the data set is not in the catalog")
	ErrDuplicateName = errors.New("the name is already in the catalog")
	ErrNeverLoaded   = errors.New("the data set has never been loaded")
	ErrNotReusable   = errors.New("the data set is loaded and was not defined with REUSE")
	ErrInUse         = errors.New("the data set is in use")
	ErrNotOffered    = errors.New("this kind of data set does not offer the request")

	ErrEndOfData       = errors.New("end of data")
	ErrDuplicate       = errors.New("duplicate record")
	ErrNotFound        = errors.New("record not found")
	ErrLocked          = errors.New("another stream has the control interval locked")
	ErrNoSpace         = errors.New("the data set cannot be extended")
	ErrBadRBA          = errors.New("no record starts at the RBA")
	ErrBadRRN          = errors.New("the relative record number is not valid")
	ErrKeyChanged      = errors.New("an update cannot change the key")
	ErrRecordLength    = errors.New("the record length is not valid")
	ErrNoBaseRecord    = errors.New("the alternate index points at no base record")
	ErrTooManyPointers = errors.New("the alternate index record has no room for another pointer")
	ErrDamaged         = errors.New("the data set is damaged")
)

// Feedback returns VSAM's reason code for an error (VS-97, VS-98), or its open error
// code, or 0.
func Feedback(err error) uint8 {
	for _, cause := range [...]struct {
		err  error
		code uint8
	}{
		{ErrEndOfData, 4}, {ErrDuplicate, 8}, {ErrNotFound, 16}, {ErrLocked, 20}, {ErrNoSpace, 28}, {ErrBadRBA, 32},
		{ErrKeyChanged, 96}, {ErrRecordLength, 108}, {ErrNoBaseRecord, 144}, {ErrTooManyPointers, 148}, {ErrBadRRN, 192},
		{ErrNeverLoaded, 160}, {ErrInUse, 168}, {ErrNotReusable, 232},
	} {
		if errors.Is(err, cause.err) {
			return cause.code
		}
	}
	return 0
}

// errOvertaken ends a read that a commit overtook, so that it starts again.
var errOvertaken = errors.New("overtaken by a commit")

func damaged(name, format string, args ...any) error {
	return fmt.Errorf("%w: %s: %s", ErrDamaged, name, fmt.Sprintf(format, args...))
}

func (c *cluster) noSpace(areas uint64) error {
	switch {
	case areas <= c.MaxAreas():
		return fmt.Errorf("%w: %s is full and has no secondary space", ErrNoSpace, c.Name)
	case c.Extended:
		return fmt.Errorf("%w: %s cannot have over %d control areas", ErrNoSpace, c.Name, c.MaxAreas())
	}
	return fmt.Errorf("%w: %s cannot pass 4 GB without extended addressability", ErrNoSpace, c.Name)
}
