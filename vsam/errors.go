package vsam

import (
	"errors"

	"github.com/tpfsim/tpfsim/vsam/internal/access"
)

// Why an open fails. Errors are wrapped with detail, so test with [errors.Is].
var (
	// ErrBadName is a malformed data set name or DD name.
	ErrBadName = errors.New("the name is not valid")
	// ErrBadMode is a malformed mode string.
	ErrBadMode = errors.New("the mode is not valid")
	// ErrNoDataSet is a name that is not in the catalog, or a DD name not allocated.
	ErrNoDataSet = access.ErrNoDataSet
	// ErrNeverLoaded is an open for input, or through a path, of a cluster that
	// never had a record; or of a path whose index has not been built.
	ErrNeverLoaded = access.ErrNeverLoaded
	// ErrNotReusable is "wb" or "wb+" on a loaded cluster defined without REUSE.
	ErrNotReusable = access.ErrNotReusable
	// ErrInUse is an open that SHAREOPTIONS does not allow beside those there are.
	ErrInUse = access.ErrInUse
)

// Why a call is refused before it reaches the data set.
var (
	// ErrClosed is a call on a stream that was closed, or whose ECB has ended.
	ErrClosed = errors.New("the stream is closed")
	// ErrOpenMode is a call that the stream's mode does not allow.
	ErrOpenMode = access.WithFeedback(68, errors.New("the open mode does not allow the call"))
	// ErrNotOffered is a call that the kind of data set does not have.
	ErrNotOffered = access.ErrNotOffered
	// ErrBadArgument is an unknown option or origin, or a malformed RRDS prefix.
	ErrBadArgument = errors.New("an argument is not valid")
	// ErrNoPosition is a read or write after a failure, with no reposition since.
	ErrNoPosition = access.WithFeedback(88, errors.New("the stream has no position"))
	// ErrReadAfterWrite is a read with no flush or reposition since a write.
	ErrReadAfterWrite = access.WithFeedback(88, errors.New("a read cannot follow a write without fflush or a reposition"))
	// ErrNoRead is an update or a delete that does not come straight after a read.
	ErrNoRead = access.WithFeedback(92, errors.New("the call must come straight after a read"))
	// ErrKeyLength is a key whose length does not suit the data set and the option.
	ErrKeyLength = access.WithFeedback(112, errors.New("the key length is not valid"))
	// ErrNotOwner is an unlocked call, or Funlockfile, while the stream is not the
	// caller's.
	ErrNotOwner = errors.New("the ECB does not own the stream")
	// ErrBusy is Ftrylockfile while another ECB owns the stream.
	ErrBusy = errors.New("another ECB owns the stream")
)

// What the data set answers.
var (
	// ErrEndOfFile is a read past the last record, or a search above the highest key.
	ErrEndOfFile = access.ErrEndOfData
	// ErrNotFound is a key that no record has, or an empty slot.
	ErrNotFound = access.ErrNotFound
	// ErrDuplicate is a prime key or unique alternate key that is taken, or a full slot.
	ErrDuplicate = access.ErrDuplicate
	// ErrLocked is a control interval that another stream has read for update.
	ErrLocked = access.ErrLocked
	// ErrNoSpace is a data set that is full and has no secondary space, or is at 4 GB.
	ErrNoSpace = access.ErrNoSpace
	// ErrBadRBA is an RBA at which no record starts.
	ErrBadRBA = access.ErrBadRBA
	// ErrBadRRN is a relative record number of 0, or over 4,294,967,295.
	ErrBadRRN = access.ErrBadRRN
	// ErrKeyChanged is an update of the prime key, or of the path's alternate key.
	ErrKeyChanged = access.ErrKeyChanged
	// ErrRecordLength is a record that is empty, or too short to hold its key.
	ErrRecordLength = access.ErrRecordLength
	// ErrNoBaseRecord is a pointer in a stale alternate index. Reads can go on.
	ErrNoBaseRecord = access.ErrNoBaseRecord
	// ErrTooManyPointers is an alternate key with as many records as its index holds.
	ErrTooManyPointers = access.ErrTooManyPointers
	// ErrDamaged is a control interval or a catalog entry that makes no sense.
	ErrDamaged = access.ErrDamaged
	// ErrTruncated says that a record was written, but cut to the length returned.
	ErrTruncated = errors.New("the record was truncated")
)
