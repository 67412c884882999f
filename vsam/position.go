package vsam

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// moveTo repositions the stream. That does not clear needHit or needLocate: only Flocate does.
func (f *File) moveTo(c access.Cursor) {
	f.handle.Unlock(f.e)
	f.cursor, f.unread, f.last, f.eof = c, nil, nil, false
	if f.need < needHit {
		f.need = needNothing
	}
}

// checkSeekable returns an error if the stream has no positions to count or to save.
func (s *stream) checkSeekable() error {
	if s.isPath() {
		return fmt.Errorf("%w: a path is positioned only by flocate and rewind", ErrNotOffered)
	}
	return s.checkRecordMode()
}

// current returns the record that the next read would. If there is none, it returns
// a record with only At set, to the edge that the stream has reached.
func (f *File) current() (r access.Record, exists bool, err error) {
	r, err = f.handle.Peek(f.e, f.cursor, f.direction)
	if !errors.Is(err, ErrEndOfFile) {
		return r, err == nil, err
	}
	r = (access.Record{})
	if f.direction == access.Forward {
		r.At = access.End()
	}
	return r, false, nil
}

// Rewind goes to the first record and clears the error flag. Reads keep their
// direction.
func (f *File) Rewind() error {
	if err := f.enter("rewind"); err != nil {
		return err
	}
	var first access.Record
	if f.direction == access.Backward {
		var err error
		first, err = f.handle.Peek(f.e, access.Cursor{}, access.Forward)
		if errors.Is(err, ErrEndOfFile) {
			first = access.Record{}
		} else if err != nil && !errors.Is(err, ErrNoBaseRecord) {
			return f.leave(err)
		}
	}
	f.moveTo(first.At)
	f.failed = false
	return f.leave(nil)
}

// Fseek moves by records, not bytes, from [io.SeekStart], [io.SeekCurrent] or
// [io.SeekEnd]. It reads each record that it passes. A seek outside the file
// returns [ErrEndOfFile] and does not move.
func (f *File) Fseek(offset int64, whence int) error {
	if err := f.enter("fseek"); err != nil {
		return err
	}
	to, err := f.seek(offset, whence)
	if err == nil {
		f.moveTo(to)
	}
	return f.leave(err)
}

func (f *File) seek(offset int64, whence int) (access.Cursor, error) {
	if err := f.checkSeekable(); err != nil {
		return access.Cursor{}, err
	}
	switch whence {
	case io.SeekStart:
		if offset < 0 {
			return access.Cursor{}, ErrEndOfFile
		}
		return f.skipForward(access.Cursor{}, offset)
	case io.SeekEnd:
		if offset > 0 {
			return access.Cursor{}, ErrEndOfFile
		}
		return f.skipBackward(access.End(), offset)
	case io.SeekCurrent:
		r, exists, err := f.current()
		switch {
		case err != nil || offset == 0:
			return r.At, err
		case offset > 0 && r.At.AtEnd():
			return r.At, ErrEndOfFile
		case offset > 0: // from the record after this one, which may be the first
			return f.skipForward(r.After, offset-1)
		case exists:
			return f.skipBackward(r.After, offset)
		}
		return f.skipBackward(r.At, offset)
	}
	return access.Cursor{}, fmt.Errorf("%w: there is no origin %d", ErrBadArgument, whence)
}

// skipForward passes n records and stops at the next, or at the end.
func (f *File) skipForward(from access.Cursor, n int64) (access.Cursor, error) {
	for ; ; n-- {
		r, err := f.handle.Peek(f.e, from, access.Forward)
		if n == 0 && errors.Is(err, ErrEndOfFile) {
			return access.End(), nil
		}
		if n == 0 || err != nil {
			return r.At, err
		}
		from = r.After
	}
}

// skipBackward stops at the record that is -n back.
func (f *File) skipBackward(from access.Cursor, n int64) (access.Cursor, error) {
	at := from
	for ; n < 0; n++ {
		r, err := f.handle.Peek(f.e, from, access.Backward)
		if err != nil {
			return at, err
		}
		at, from = r.At, r.After
	}
	return at, nil
}

// Ftell returns the number of records before the one that the next read would
// return. It counts them by reading. An ESDS and a path do not offer it.
func (f *File) Ftell() (int64, error) {
	if err := f.enter("ftell"); err != nil {
		return -1, err
	}
	n, err := f.tell()
	if err != nil {
		n = -1
	}
	return n, f.leave(err)
}

func (f *File) tell() (int64, error) {
	if f.records.Kind == catalog.ESDS {
		return 0, cmp.Or(f.checkSeekable(), fmt.Errorf("%w: use fgetpos on an ESDS", ErrNotOffered))
	}
	if err := f.checkSeekable(); err != nil {
		return 0, err
	}
	r, exists, err := f.current()
	from := r.After
	switch {
	case err != nil:
		return 0, err
	case r.At.AtEnd():
		from = r.At
	case !exists: // it has read backward past the first record
		return 0, ErrEndOfFile
	}
	for n := int64(0); ; n++ {
		r, err := f.handle.Peek(f.e, from, access.Backward)
		if errors.Is(err, ErrEndOfFile) {
			return n, nil
		}
		if err != nil {
			return 0, err
		}
		from = r.After
	}
}

// A Fpos is a saved position and direction. On a KSDS it holds an RBA, so after a
// change to the data set it may lead to another record, or to none.
type Fpos struct {
	of        *catalog.Entry
	direction access.Direction
	cursor    access.Cursor
	byRBA     bool
	rba       uint64
}

// Fgetpos saves the stream's position. A path does not offer it.
func (f *File) Fgetpos() (Fpos, error) {
	if err := f.enter("fgetpos"); err != nil {
		return Fpos{}, err
	}
	p := Fpos{of: f.records, direction: f.direction, cursor: f.cursor}
	err := f.checkSeekable()
	if err == nil && f.hasKeys() {
		var r access.Record
		r, p.byRBA, err = f.current()
		p.cursor, p.rba = r.At, r.RBA
	}
	return p, f.leave(err)
}

// Fsetpos goes back to a position that Fgetpos saved on the same data set.
func (f *File) Fsetpos(p Fpos) error {
	if err := f.enter("fsetpos"); err != nil {
		return err
	}
	err := f.checkSeekable()
	if err == nil && p.of != f.records {
		err = fmt.Errorf("%w: the position was not saved on this data set", ErrBadArgument)
	}
	if err == nil && p.byRBA {
		var r access.Record
		r, err = f.handle.FindRBA(f.e, p.rba)
		p.cursor = r.At
	}
	if err == nil {
		f.moveTo(p.cursor)
		f.direction = p.direction
	}
	return f.leave(err)
}
