package access

import (
	"errors"
	"fmt"
)

// The causes of failure. Package vsam exports them.
var (
	ErrNoDataSet     = errors.New("the data set is not in the catalog")
	ErrDuplicateName = errors.New("the name is already in the catalog")
	ErrNeverLoaded   = WithFeedback(160, errors.New("the data set has never been loaded"))
	ErrNotReusable   = WithFeedback(232, errors.New("the data set is loaded and was not defined with REUSE"))
	ErrInUse         = WithFeedback(168, errors.New("the data set is in use"))
	ErrNotOffered    = errors.New("this kind of data set does not offer the request")

	ErrEndOfData       = WithFeedback(4, errors.New("end of data"))
	ErrDuplicate       = WithFeedback(8, errors.New("duplicate record"))
	ErrNotFound        = WithFeedback(16, errors.New("record not found"))
	ErrLocked          = WithFeedback(20, errors.New("another stream has the control interval locked"))
	ErrNoSpace         = WithFeedback(28, errors.New("the data set cannot be extended"))
	ErrBadRBA          = WithFeedback(32, errors.New("no record starts at the RBA"))
	ErrBadRRN          = WithFeedback(192, errors.New("the relative record number is not valid"))
	ErrKeyChanged      = WithFeedback(96, errors.New("an update cannot change the key"))
	ErrRecordLength    = WithFeedback(108, errors.New("the record length is not valid"))
	ErrNoBaseRecord    = WithFeedback(144, errors.New("the alternate index points at no base record"))
	ErrTooManyPointers = WithFeedback(148, errors.New("the alternate index record has no room for another pointer"))
	ErrDamaged         = errors.New("the data set is damaged")
)

type feedbackError struct {
	error
	code uint8
}

func (e *feedbackError) Unwrap() error { return e.error }

// WithFeedback returns err with VSAM's reason code (VS-97, VS-98), or its open error code.
func WithFeedback(code uint8, err error) error { return &feedbackError{err, code} }

// Feedback returns the outermost code that [WithFeedback] gave an error, or 0 if VSAM
// was not asked.
func Feedback(err error) uint8 {
	if cause, ok := errors.AsType[*feedbackError](err); ok {
		return cause.code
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
