package tpfdf

import (
	"errors"

	"github.com/tpfsim/tpfsim/ecb"
)

// An Error is one cause for which a call fails. Calls wrap it with the details,
// so test for it with [errors.Is].
type Error struct {
	name, text string
	rtn        RTN
	rt2        RT2
}

func (e *Error) Error() string { return e.text }

// Name returns the word that a scenario uses for the cause, such as "not_found".
func (e *Error) Name() string { return e.name }

// Outcomes that are not serious: the call did all that it could.
var (
	ErrNotFound  = &Error{"not_found", "no LREC was found", NotFound, 0}
	ErrDuplicate = &Error{"duplicate", "an LREC with these keys exists", NotFound, 0}
	ErrEndOfFile = &Error{"end_of_file", "end of file", EndOfFile, 0}
)

// Failures to reach a subfile or its blocks.
var (
	ErrArgument  = &Error{"argument", "bad algorithm argument", BadRequest, 0}
	ErrFace      = &Error{"face", "no such file address", FaceError, 0}
	ErrNoSubfile = &Error{"no_subfile", "the subfile does not exist", BadRequest, 0}
	// ErrIO also wraps the cause in package ecb, such as [ecb.ErrDeadlock].
	ErrIO      = &Error{"io", "a block could not be read", IOError, 0}
	ErrCorrupt = &Error{"corrupt", "corrupt subfile", Corrupt, 0}
	ErrBTree   = &Error{"btree", "corrupt B+Tree", IOError, BTreeError}
)

// Requests that are refused, and change nothing.
var (
	ErrUnknownFile  = &Error{"unknown_file", "no such file is defined", BadRequest, 0}
	ErrOptions      = &Error{"options", "bad request", BadRequest, 0}
	ErrLRECSize     = &Error{"lrec_size", "bad LREC size", BadRequest, 0}
	ErrLRECID       = &Error{"lrec_id", "the LREC ID has no default keys", BadRequest, 0}
	ErrFull         = &Error{"full", "the subfile is full", BadRequest, 0}
	ErrKeyChange    = &Error{"key_change", "default keys may not be changed", BadRequest, 0}
	ErrNotHeld      = &Error{"not_held", "the subfile is not held", BadRequest, 0}
	ErrNotRetained  = &Error{"not_retained", "no such position is retained", BadRequest, 0}
	ErrRetainLimit  = &Error{"retain_limit", "too many reference numbers", BadRequest, 0}
	ErrRetainMethod = &Error{"retain_method", "an open file must keep to one way of retaining", BadRequest, 0}
	ErrFormat       = &Error{"format", "the source and the target differ in format", BadRequest, 0}
	ErrSequence     = &Error{"sequence", "the target has changed since it was copied", SequenceError, 0}
	ErrOrder        = &Error{"order", "LRECs are out of order", SortError, 0}
	ErrDisplay      = &Error{"display", "the display could not be written", BadRequest, DisplayError}
)

// ErrNoCurrent is returned by the step sw00rec when [File.Rec] is nil. No method returns
// it: a call that needs a current LREC, and has none, is a system error.
var ErrNoCurrent = &Error{"no_current", "there is no current LREC", BadRequest, 0}

// errBadList is ErrNotFound for a list of LREC numbers that is at fault (DF-43).
var errBadList = errors.New("bad list of LREC numbers")

// RTN is the indicator SW00RTN. It is zero after a call that succeeded (DF_OK).
type RTN uint8

// The bits of SW00RTN (DF-39 to DF-42).
const (
	IOError       RTN = 0x80 >> iota // an I/O or B+Tree error
	NotFound                         // DF_NR; also a duplicate
	FaceError                        // no such ordinal or address
	BadRequest                       // no such subfile, a bad argument, or any other misuse
	Corrupt                          // a corrupt block or chain
	EndOfFile                        // DF_EF
	SequenceError                    // from Dfrst
	SortError                        // from Dfsrt or Dfmrg
)

// Serious reports whether a serious bit is on (DF_ER).
func (r RTN) Serious() bool { return r&^(NotFound|EndOfFile) != 0 }

// RT2 is the indicator SW00RT2.
type RT2 uint8

// The bits of SW00RT2 (DF-43).
const (
	BadList      RT2 = 0x80 // of LREC numbers
	DisplayError RT2 = 0x40
	BTreeError   RT2 = 0x08
	Empty        RT2 = 0x04 // the prime block has no LREC and no forward chain
)

// The causes of system errors. Test an [ecb.Dump] for one with [errors.Is]. Those
// with no number have none that is known.
//
//nolint:errname // named for the dump, as in package ecb
var (
	// DumpSubfileIO is a block that could not be read. The call returns, with [ErrIO].
	DumpSubfileIO = ecb.Cause{Name: "subfile_io", Number: "DB0100", Rule: "DF-46"}
	// DumpCallSequence is a call that works on the current LREC, or beside it, when there is none.
	DumpCallSequence = ecb.Cause{Name: "call_sequence", Number: "DB0105", Rule: "DF-183"}
	// DumpNotHeld is a change to a subfile that the file does not hold.
	DumpNotHeld = ecb.Cause{Name: "not_held", Number: "DB010C", Rule: "DF-54"}
	// DumpBadNAB is a block that is not filed, since its NAB is wrong. The call returns, with [ErrCorrupt].
	DumpBadNAB = ecb.Cause{Name: "bad_nab", Number: "DB010D", Rule: "DF-185"}
	// DumpSubfileNotOpen is a call on a file that is not open.
	DumpSubfileNotOpen = ecb.Cause{Name: "subfile_not_open", Number: "DB010E", Rule: "DF-47"}
	// DumpSubfileOpen is an exit with a file still open.
	DumpSubfileOpen = ecb.Cause{Name: "subfile_open", Number: "DB0112", Rule: "DF-65"}
	// DumpLRECID is an add of an LREC whose ID is not among the default keys.
	DumpLRECID = ecb.Cause{Name: "lrec_id", Number: "DB0117", Rule: "DF-83"}
	// DumpTechnicalLREC is an open of a file of B+Tree nodes.
	DumpTechnicalLREC = ecb.Cause{Name: "technical_lrec", Number: "DB013C", Rule: "DF-186"}
	// DumpSubfileOpenInScope is the end of a commit scope with one of its files still open.
	DumpSubfileOpenInScope = ecb.Cause{Name: "subfile_open_in_scope", Number: "DB0146", Rule: "TX-92"}
	// DumpDuplicateReference is two open files with one reference name.
	DumpDuplicateReference = ecb.Cause{Name: "duplicate_reference", Number: "DB0170", Rule: "DF-50"}
	// DumpNothingToRetain is a [File.Dfret] with no current LREC.
	DumpNothingToRetain = ecb.Cause{Name: "nothing_to_retain", Number: "DB017E", Rule: "DF-184"}
	// DumpPrefetchPending is a call on a file that was opened with [Prefetch], before [Dfwait].
	DumpPrefetchPending = ecb.Cause{Name: "prefetch_pending", Rule: "DF-180"}
	// DumpSubfileScope is a call outside the commit scope in which the file was opened.
	DumpSubfileScope = ecb.Cause{Name: "subfile_scope", Rule: "TX-94"}
	// DumpTargetScope is a copy whose target is open in another commit scope.
	DumpTargetScope = ecb.Cause{Name: "subfile_scope", Rule: "DF-125"}
	// DumpSubfileHalfDone is a call that failed after it had begun to change blocks.
	DumpSubfileHalfDone = ecb.Cause{Name: "subfile_half_done", Rule: "DF-41"}
)
