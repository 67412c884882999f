package vsam

import (
	"errors"
	"math"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// Status is the __amrc structure, with errno: how an ECB's last I/O call ended.
type Status struct {
	// LastOp is the C name of the call, such as "fread".
	LastOp string
	// RC is 0 for success, 8 for a logical error and 12 for a physical one.
	RC uint8
	// Feedback says more. With RC 0, 8 means that a record read through a path is
	// not the last with its key, or that a write made a duplicate alternate key.
	// After fopen it is VSAM's open error code.
	Feedback uint8
	// XRBA is the address of the record that was written, read or located. RBA is
	// the same, or -1 if it does not fit 4 bytes.
	RBA, XRBA int64
	// Errno is the number in the C library's message: 65 stands for EDC5065I.
	Errno int
	// Errno2 is the library's reason code, for the causes where it is known.
	Errno2 uint32
}

// Amrc returns the status of e's last call on any stream.
func Amrc(e *ecb.ECB) Status { return threadOf(e).status }

// Code returns __amrc.__code: a filler, RC, a function code of 0, and Feedback.
func (s Status) Code() uint32 { return uint32(s.RC)<<16 | uint32(s.Feedback) }

func (s *Status) setRBA(rba uint64) {
	s.RBA, s.XRBA = int64(rba), int64(rba)
	if rba > math.MaxUint32 {
		s.RBA = -1
	}
}

// Values of errno.
const (
	errnoTruncated   = 3
	errnoSystemOpen  = 41
	errnoBadName     = 47
	errnoNotLocated  = 49
	errnoSystemWrite = 65
	errnoSystemRead  = 66
	errnoNoRead      = 76
	errnoInvalid     = 121
)

// feedbackDuplicate is the feedback of a success that met a duplicate (VS-99).
const feedbackDuplicate = 8

// post records why a call failed.
func (s *Status) post(err error) {
	s.Feedback = access.Feedback(err)
	if s.Feedback != 0 {
		s.RC = 8
	} else if errors.Is(err, ErrDamaged) || errors.Is(err, ecb.ErrHardware) {
		s.RC, s.Feedback = 12, 4
	}
	s.Errno, s.Errno2 = s.errno(err), errno2(err)
}

func (s *Status) errno(err error) int {
	switch {
	case errors.Is(err, ErrEndOfFile):
		return 0
	case errors.Is(err, ErrTruncated):
		return errnoTruncated
	case errors.Is(err, ErrBadName):
		return errnoBadName
	case errors.Is(err, ErrNoDataSet):
		return errnoNotLocated
	case errors.Is(err, ErrNoRead): // VS-53
		return errnoNoRead
	case s.RC == 0:
		return errnoInvalid
	case s.LastOp == "fopen":
		return errnoSystemOpen
	case s.LastOp == "fwrite" || s.LastOp == "fupdate" || s.LastOp == "fdelrec":
		return errnoSystemWrite
	}
	return errnoSystemRead
}

func errno2(err error) uint32 {
	switch {
	case errors.Is(err, ErrNoDataSet): // VS-20
		return 0xC00B0641
	case errors.Is(err, catalog.ErrQualifierLen): // VS-23
		return 0xC00B0286
	case errors.Is(err, catalog.ErrCharacter): // VS-23
		return 0xC00B0287
	case errors.Is(err, ErrNeverLoaded): // VS-26
		return 0xC00A0022
	case errors.Is(err, ErrDuplicate): // VS-40
		return 0xC0500091
	case errors.Is(err, ErrKeyChanged): // VS-50
		return 0xC0500090
	}
	return 0
}
