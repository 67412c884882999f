package vsam

import (
	"fmt"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// A File is an open stream, as one ECB uses it. [File.Share] lets others use it.
type File struct {
	*stream
	e        *ecb.ECB
	thread   *thread
	unlocked bool
}

// A stream is the FILE structure.
type stream struct {
	handle *access.Handle
	// opened was named to fopen; ordering has the key; records has the data.
	opened, ordering, records *catalog.Entry
	mode                      mode
	hideKey                   bool
	lock                      streamLock

	cursor    access.Cursor
	direction access.Direction
	need      need
	// unread is the rest of a record that a byte stream is partway through.
	unread []byte

	// last is the record read, while it may be updated (VS-46), and lastCall the
	// count of calls when it was read (VS-53).
	last            *access.Record
	calls, lastCall uint64
	written         bool
	eof, failed     bool
}

// A need is what must happen before a stream can go on.
type need uint8

const (
	needNothing    need = iota
	needFlush           // to read, after a write (VS-44)
	needReposition      // after a failed write (VS-42)
	needHit             // after a search that found nothing (VS-78)
	needLocate          // after any other failed search, or a failed update (VS-48)
)

// A thread is the C library's state for one ECB.
type thread struct {
	e         *ecb.ECB
	status    Status
	allocated map[string]string // data set names by DD name
	hideKey   bool
	opens     uint64
	owned     []*streamLock
	calling   *streamLock // that of the stream it is in a call on
}

func threadOf(e *ecb.ECB) *thread {
	return ecb.Attached(e, func() *thread { return &thread{e: e} })
}

// enter starts a call. If it succeeds, leave must follow.
func (f *File) enter(call string) error {
	ecb.Internal(f.e).Call(call)
	err := f.lockForCall()
	if err == nil && f.handle.Closed() {
		f.unlockAfterCall()
		err = ErrClosed
	}
	f.thread.status = Status{LastOp: call}
	if err != nil {
		return f.report(err)
	}
	f.calls++
	return nil
}

// leave ends a call, and posts its error.
func (f *File) leave(err error) error {
	f.unlockAfterCall()
	if err != nil {
		return f.report(err)
	}
	return nil
}

func (f *File) report(err error) error {
	status := &f.thread.status
	status.post(err)
	return fmt.Errorf("%s %s: %w", status.LastOp, f.opened.Name, err)
}

// postRecord posts the record that a call met.
func (f *File) postRecord(r access.Record) {
	f.thread.status.setRBA(r.RBA)
	if r.Duplicate {
		f.thread.status.Feedback = feedbackDuplicate
	}
}

// checkMode returns [ErrOpenMode] unless a call is allowed.
func (s *stream) checkMode(allowed bool) error {
	if !allowed {
		return fmt.Errorf("%w: it is %s", ErrOpenMode, s.mode.name)
	}
	return nil
}

// checkRecordMode returns [ErrOpenMode] for a byte stream.
func (s *stream) checkRecordMode() error {
	if !s.mode.record {
		return fmt.Errorf("%w: it lacks type=record", ErrOpenMode)
	}
	return nil
}

// checkPosition returns [ErrNoPosition] if the stream can neither read nor write.
func (s *stream) checkPosition() error {
	switch s.need {
	case needReposition:
		return fmt.Errorf("%w: an fwrite failed, so reposition it first", ErrNoPosition)
	case needHit:
		return fmt.Errorf("%w: an flocate found nothing, so another must succeed first", ErrNoPosition)
	case needLocate:
		return fmt.Errorf("%w: an flocate or fupdate failed, so an flocate must succeed first", ErrNoPosition)
	}
	return nil
}

func (s *stream) isPath() bool { return s.ordering != s.records }
