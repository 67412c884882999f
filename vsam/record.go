package vsam

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// RRDSKeyLen is the length of the __rrds_key_type that starts the buffers of an
// RRDS, and is counted in their lengths: 8 bytes of zeros, then the RRN in 8.
const RRDSKeyLen = 16

// JoinRRDS returns the buffer that writes data to slot rrn of an RRDS.
func JoinRRDS(rrn uint64, data []byte) []byte {
	return append(binary.BigEndian.AppendUint64(make([]byte, 8, RRDSKeyLen+len(data)), rrn), data...)
}

// SplitRRDS returns the slot and the data in a buffer read from an RRDS. The slot
// is 0 if the buffer is too short to say.
func SplitRRDS(buffer []byte) (rrn uint64, data []byte) {
	if len(buffer) < RRDSKeyLen {
		return 0, nil
	}
	return binary.BigEndian.Uint64(buffer[8:]), buffer[RRDSKeyLen:]
}

// HideRRDSKey makes Fread return the data alone on each RRDS that e opens from now
// on, as _EDC_RRDS_HIDE_KEY=Y does.
func HideRRDSKey(e *ecb.ECB) { threadOf(e).hideKey = true }

var errEraseESDS = access.WithFeedback(80, fmt.Errorf("%w: the records of an ESDS cannot be deleted", ErrNotOffered))

// Fread reads the next record into buffer and returns the number of bytes. What
// does not fit is lost. At the end it returns [ErrEndOfFile].
//
// On a stream that can write, it locks the record's control interval until the
// next read, change or reposition.
func (f *File) Fread(buffer []byte) (int, error) {
	if err := f.enter("fread"); err != nil {
		return 0, err
	}
	read := f.readRecord
	if !f.mode.record {
		read = f.readBytes
	}
	n, err := read(buffer)
	if errors.Is(err, ErrEndOfFile) {
		f.eof = true
	} else if err != nil {
		f.failed = true
	}
	return n, f.leave(err)
}

func (f *File) next() (access.Record, error) {
	f.last = nil
	if err := cmp.Or(f.checkMode(f.mode.reads()), f.checkPosition()); err != nil {
		return access.Record{}, err
	}
	if f.need == needFlush {
		return access.Record{}, ErrReadAfterWrite
	}
	r, err := f.handle.Read(f.e, f.cursor, f.direction)
	if err == nil || errors.Is(err, ErrNoBaseRecord) {
		f.cursor = r.After
	}
	return r, err
}

func (f *File) readRecord(buffer []byte) (int, error) {
	r, err := f.next()
	if err != nil {
		return 0, err
	}
	f.postRecord(r)
	if f.mode.update {
		f.last, f.lastCall = new(r), f.calls
	}
	n := 0
	if f.records.Kind.Numbered() && !f.hideKey {
		n = copy(buffer, JoinRRDS(r.RRN(), nil))
	}
	return n + copy(buffer[n:], r.Data), nil
}

// readBytes fills buffer without regard to where records end. A text stream has
// a newline after each.
func (f *File) readBytes(buffer []byte) (n int, err error) {
	for n < len(buffer) {
		if len(f.unread) == 0 {
			r, err := f.next()
			if n > 0 && errors.Is(err, ErrEndOfFile) {
				f.eof = true
				break
			}
			if err != nil {
				return n, err
			}
			f.unread = r.Data
			if !f.mode.binary {
				f.unread = append(bytes.Clone(r.Data), f.e.Encode("\n")...)
			}
		}
		copied := copy(buffer[n:], f.unread)
		n, f.unread = n+copied, f.unread[copied:]
	}
	return n, nil
}

// Fwrite adds a record: at its key, at the end of an ESDS, or in the slot of an
// RRDS that [JoinRRDS] put before it. It returns the number of bytes taken.
//
// A record over the maximum length is stored, cut short, and the error is
// [ErrTruncated]. After any other error the stream must be repositioned.
func (f *File) Fwrite(record []byte) (int, error) {
	if err := f.enter("fwrite"); err != nil {
		return 0, err
	}
	f.last = nil
	n, err := f.write(record)
	if err != nil {
		f.failed, f.need = true, max(f.need, needReposition)
		return 0, f.leave(err)
	}
	return n, f.leave(truncationError(n, len(record)))
}

func truncationError(taken, given int) error {
	if taken < given {
		return fmt.Errorf("%w from %d bytes to %d", ErrTruncated, given, taken)
	}
	return nil
}

func (f *File) write(record []byte) (int, error) {
	if err := cmp.Or(f.checkMode(f.mode.writes()), f.checkRecordMode()); err != nil {
		return 0, err
	}
	if err := f.checkPositionToWrite(); err != nil {
		return 0, err
	}
	a, n, err := f.unpack(record, f.records.MaxLen)
	if err != nil {
		return 0, err
	}
	r, err := f.handle.Add(f.e, a)
	if err != nil {
		return 0, err
	}
	f.postRecord(r)
	f.need, f.written = needFlush, true
	if r.Key != nil {
		f.cursor = r.After
	}
	return n, nil
}

// checkPositionToWrite is checkPosition, with the exceptions for a write after a search
// that found nothing (VS-78, VS-79).
func (f *File) checkPositionToWrite() error {
	if f.need != needHit {
		return f.checkPosition()
	}
	config, _ := ecb.Shared[Config](f.e)
	if firstOfLoad := f.handle.Loading() && !f.written; !firstOfLoad && !config.WriteAfterMiss {
		return fmt.Errorf("%w; the setting vsam = { write_after_miss = true } allows the write", f.checkPosition())
	}
	f.need = needReposition // unless the write succeeds
	return nil
}

// unpack copies a program's buffer, cut to some length of data (VS-38) and padded
// to fill a slot (VS-39). It returns the number of bytes that it took.
func (s *stream) unpack(buffer []byte, maxLen int) (a access.Addition, taken int, err error) {
	data := buffer
	if s.records.Kind.Numbered() {
		if len(buffer) < RRDSKeyLen || binary.BigEndian.Uint64(buffer) != 0 {
			return a, 0, fmt.Errorf("%w: a record for an RRDS starts with 8 bytes of zeros and its RRN", ErrBadArgument)
		}
		a.RRN, data = SplitRRDS(buffer)
	}
	length := min(len(data), maxLen)
	taken = len(buffer) - len(data) + length
	if s.records.Kind == catalog.RRDS {
		length = maxLen
	}
	a.Data = make([]byte, length)
	copy(a.Data, data)
	return a, taken, nil
}

// Fupdate replaces the record that was just read, and returns the number of bytes
// taken. A record of an ESDS keeps its length: shorter data overlays its front.
//
// Data that is too long is cut, as by Fwrite. After any other error an Flocate
// must succeed before the stream can go on.
func (f *File) Fupdate(record []byte) (int, error) {
	if err := f.enter("fupdate"); err != nil {
		return 0, err
	}
	n, err := f.update(record)
	if err != nil {
		f.handle.Unlock(f.e)
		f.last, f.failed, f.need = nil, true, needLocate
		return 0, f.leave(err)
	}
	return n, f.leave(truncationError(n, len(record)))
}

func (f *File) update(record []byte) (int, error) {
	if err := cmp.Or(f.checkMode(f.mode.update), f.checkRecordMode()); err != nil {
		return 0, err
	}
	switch {
	case f.last == nil:
		return 0, ErrNoRead
	case len(record) == 0: // VS-47
		return 0, nil
	}
	old, maxLen := *f.last, f.records.MaxLen
	if f.records.Kind == catalog.ESDS {
		maxLen = len(old.Data)
	}
	a, n, err := f.unpack(record, maxLen)
	switch {
	case err != nil:
		return 0, err
	case f.records.Kind == catalog.ESDS: // VS-52
		a.Data = append(a.Data, old.Data[len(a.Data):]...)
	case a.RRN != 0 && a.RRN != old.RRN():
		return 0, ErrKeyChanged
	}
	r, err := f.handle.Replace(f.e, old, a.Data)
	if err != nil {
		return 0, err
	}
	f.postRecord(r)
	f.last = nil
	return n, nil
}

// Fdelrec deletes the record that the call just before it read.
func (f *File) Fdelrec() error {
	if err := f.enter("fdelrec"); err != nil {
		return err
	}
	err := cmp.Or(f.checkMode(f.mode.update), f.checkRecordMode())
	switch {
	case err != nil:
	case f.records.Kind == catalog.ESDS:
		err = errEraseESDS
	case f.last == nil || f.lastCall != f.calls-1:
		err = ErrNoRead
	default:
		err = f.handle.Remove(f.e, f.last.Ref)
		f.last = nil
	}
	f.failed = f.failed || err != nil
	return f.leave(err)
}

// Fflush lets a read follow a write. It has nothing to write.
func (f *File) Fflush() error {
	if err := f.enter("fflush"); err != nil {
		return err
	}
	if f.need == needFlush {
		f.need = needNothing
	}
	return f.leave(nil)
}
