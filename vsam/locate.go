package vsam

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// A LocateOption says which record [File.Flocate] goes to, and which way reads
// go from there.
type LocateOption int

// The options, with the values that they have in C.
const (
	RBAEq    LocateOption = 0 // the record at an RBA; then forward
	KeyFirst LocateOption = 1 // the first record; then forward
	KeyLast  LocateOption = 2 // the last record; then backward
	KeyEq    LocateOption = 3 // the first with a key, full or generic; then forward
	KeyEqBwd LocateOption = 4 // the first with a full key; then backward
	KeyGE    LocateOption = 5 // the first whose key is not below one; then forward
	RBAEqBwd LocateOption = 6 // the record at an RBA; then backward
)

func (o LocateOption) backward() bool { return o == KeyLast || o == KeyEqBwd || o == RBAEqBwd }
func (o LocateOption) byRBA() bool    { return o == RBAEq || o == RBAEqBwd }

// NumberKey returns an RBA or an RRN as a key for [File.Flocate].
func NumberKey(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }

var (
	errKeyedESDS = access.WithFeedback(72, fmt.Errorf("%w: an ESDS has no keys, so give an RBA of 4 or 8 bytes", ErrKeyLength))
	errRBAPath   = access.WithFeedback(200, fmt.Errorf("%w: a path cannot be searched by RBA", ErrNotOffered))
)

// Flocate moves to a record, which the next Fread returns, and gives up the
// stream's record lock.
//
// On a KSDS or a path, key is a key, or its leading bytes for a generic search.
// On an ESDS it is an RBA and on an RRDS an RRN, as it is an RBA wherever the
// option asks for one: 4 or 8 bytes, big-endian, such as [NumberKey] returns.
// [KeyFirst] and [KeyLast] ignore it.
//
// If no record matches, reads and writes fail until another Flocate succeeds; but
// see [Config.WriteAfterMiss].
func (f *File) Flocate(key []byte, option LocateOption) error {
	if err := f.enter("flocate"); err != nil {
		return err
	}
	f.handle.Unlock(f.e) // VS-76
	f.last = nil
	if err := f.checkSearch(key, option); err != nil {
		return f.leave(err)
	}
	r, err := f.search(key, option)
	if err != nil && !errors.Is(err, ErrNoBaseRecord) { // that is for the read to report
		f.need = needLocate
		if errors.Is(err, ErrNotFound) || errors.Is(err, ErrEndOfFile) || errors.Is(err, ErrBadRBA) {
			f.need = needHit
		}
		return f.leave(err)
	}
	f.thread.status.setRBA(r.RBA)
	f.need, f.direction = needNothing, access.Forward
	if option.backward() {
		f.direction = access.Backward
	}
	f.moveTo(r.At)
	return f.leave(nil)
}

// hasKeys reports whether the stream is searched by byte strings.
func (s *stream) hasKeys() bool { return s.ordering.KeyLen > 0 }

// checkSearch refuses a search that is wrong in itself. The stream keeps its
// position.
func (s *stream) checkSearch(key []byte, option LocateOption) error {
	if err := s.checkMode(s.mode.reads()); err != nil {
		return err
	}
	switch {
	case option < RBAEq || option > RBAEqBwd:
		return fmt.Errorf("%w: there is no option %d", ErrBadArgument, option)
	case option.backward() && !s.mode.record: // VS-74
		return s.checkRecordMode()
	case option == KeyFirst || option == KeyLast:
		return nil
	case option.byRBA() && s.isPath():
		return errRBAPath
	case option.byRBA() || !s.hasKeys():
		if len(key) == 4 || len(key) == 8 {
			return nil
		}
		if !option.byRBA() && s.records.Kind == catalog.ESDS {
			return errKeyedESDS
		}
		return fmt.Errorf("%w: an RBA or an RRN has 4 or 8 bytes, not %d", ErrKeyLength, len(key))
	case len(key) == 0 || len(key) > s.ordering.KeyLen:
		return fmt.Errorf("%w: it is %d, and keys have %d bytes", ErrKeyLength, len(key), s.ordering.KeyLen)
	case option == KeyEqBwd && len(key) < s.ordering.KeyLen:
		return fmt.Errorf("%w: a backward search needs all %d bytes", ErrKeyLength, s.ordering.KeyLen)
	}
	return nil
}

func (f *File) search(key []byte, option LocateOption) (access.Record, error) {
	switch {
	case option == KeyFirst:
		return f.handle.Peek(f.e, access.Cursor{}, access.Forward)
	case option == KeyLast:
		return f.handle.Peek(f.e, access.End(), access.Backward)
	case f.hasKeys() && !option.byRBA():
		return f.searchKey(key, option)
	}
	n, numbered := parseNumber(key), f.records.Kind.Numbered()
	switch {
	case numbered && !option.byRBA():
		return f.searchSlot(n, option)
	case len(key) == 4 && n == math.MaxUint32: // VS-81
		return access.Record{}, fmt.Errorf("%w: in 4 bytes X'FFFFFFFF' is -1, so give 4 GB - 1 in 8", ErrEndOfFile)
	case numbered: // VS-72, VS-73
		return f.searchSlot(n/uint64(f.records.MaxLen)+1, option)
	case option == KeyGE:
		return f.searchKey(access.RBARef(n), option)
	}
	return f.handle.FindRBA(f.e, n)
}

func (f *File) searchKey(key []byte, option LocateOption) (access.Record, error) {
	if option == KeyGE {
		return f.handle.Peek(f.e, access.From(key), access.Forward)
	}
	return f.handle.Find(f.e, key)
}

func (f *File) searchSlot(rrn uint64, option LocateOption) (access.Record, error) {
	switch {
	case option == KeyGE && rrn > access.MaxRRN:
		return access.Record{}, ErrEndOfFile
	case option == KeyGE:
		rrn = max(rrn, 1)
	}
	ref, err := access.RRNRef(rrn)
	if err != nil {
		return access.Record{}, err
	}
	return f.searchKey(ref, option)
}

func parseNumber(key []byte) uint64 {
	if len(key) == 4 {
		return uint64(binary.BigEndian.Uint32(key))
	}
	return binary.BigEndian.Uint64(key)
}
