package access

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// maxPointers is the most base records that can share an alternate key (VS-104).
const maxPointers = 32767

// alternate is an alternate index: a KSDS whose records are a header, a key and
// pointers to base records in their order of arrival (VS-103, VS-106).
type alternate struct {
	keyed
	base *catalog.Entry
}

func (h *Handle) alternate(c *cluster) alternate { return alternate{keyed{c}, h.sphere.base().Entry} }

// keyOf returns the alternate key of a base record, or nil if the record is too
// short to have one (VS-110).
func (a alternate) keyOf(record []byte) []byte {
	if end := a.KeyOffset + a.KeyLen; len(record) >= end {
		return record[a.KeyOffset:end]
	}
	return nil
}

// pointerTo returns the pointer for a base record's Ref, and refOf the reverse.
func (a alternate) pointerTo(ref []byte) []byte { return ref[len(ref)-a.base.PointerLen():] }

func (a alternate) refOf(pointer []byte) []byte {
	if a.base.Kind == catalog.ESDS {
		return RBARef(uint64(binary.BigEndian.Uint32(pointer)))
	}
	return pointer
}

// pointers returns the pointers of an index record, end to end.
func (a alternate) pointers(record []byte) []byte { return record[catalog.AIXHeaderLen+a.KeyLen:] }

// capacity returns the most pointers that one key can have.
func (a alternate) capacity() int {
	if a.Unique {
		return 1
	}
	return min(maxPointers, (a.MaxLen-catalog.AIXHeaderLen-a.KeyLen)/a.base.PointerLen())
}

// build makes an index record. Its header is the kind of pointer, their length,
// their number and the key's length.
func (a alternate) build(key, pointers []byte) []byte {
	header := [catalog.AIXHeaderLen]byte{1: byte(a.base.PointerLen()), 4: byte(a.KeyLen)}
	if a.base.Kind == catalog.KSDS {
		header[0] = 1
	}
	binary.BigEndian.PutUint16(header[2:], uint16(len(pointers)/a.base.PointerLen()))
	return slices.Concat(header[:], key, pointers)
}

// offsetOf returns the offset of a pointer among others, or -1.
func offsetOf(pointers, pointer []byte) int {
	for at := 0; at < len(pointers); at += len(pointer) {
		if bytes.HasPrefix(pointers[at:], pointer) {
			return at
		}
	}
	return -1
}

// addPointer adds a pointer under a key, and reports whether the key had others.
func (a alternate) addPointer(key, pointer []byte) (duplicate bool, err error) {
	r, err := a.get(key)
	if errors.Is(err, ErrNotFound) {
		_, err = a.add(key, a.build(key, pointer))
		return false, err
	}
	if err != nil {
		return false, err
	}
	switch pointers := a.pointers(r.Data); {
	case offsetOf(pointers, pointer) >= 0: // left by a change that passed the index by
		return len(pointers) > len(pointer), nil
	case a.Unique:
		return false, fmt.Errorf("%w: the alternate key is already in %s", ErrDuplicate, a.Name)
	case len(pointers)/len(pointer) >= a.capacity():
		return false, fmt.Errorf("%w: %s holds %d for a key", ErrTooManyPointers, a.Name, a.capacity())
	default:
		_, err = a.replace(key, a.build(key, slices.Concat(pointers, pointer)))
		return true, err
	}
}

// removePointer takes a pointer from under a key, if it is there.
func (a alternate) removePointer(key, pointer []byte) error {
	r, err := a.get(key)
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	pointers := a.pointers(r.Data)
	switch at := offsetOf(pointers, pointer); {
	case at < 0:
		return nil
	case len(pointers) == len(pointer):
		return a.remove(key)
	default:
		_, err = a.replace(key, a.build(key, slices.Concat(pointers[:at], pointers[at+len(pointer):])))
		return err
	}
}

// upgrade makes the alternate indexes follow a base record from before to after,
// either of which may be nil (VS-108, VS-141). It reports whether that made a
// duplicate alternate key.
func (h *Handle) upgrade(ref, before, after []byte) (duplicate bool, err error) {
	h.noteChange(ref, before, after)
	for _, c := range h.clusters[1:] {
		a := h.alternate(c)
		from, to := a.keyOf(before), a.keyOf(after)
		if !c.Built || bytes.Equal(from, to) {
			continue
		}
		if c.item != h.target && (!c.Upgrade || h.opened.NoUpdate) {
			c.Partial = true
			continue
		}
		if from != nil {
			if err := a.removePointer(from, a.pointerTo(ref)); err != nil {
				return false, err
			}
		}
		if to != nil {
			shared, err := a.addPointer(to, a.pointerTo(ref))
			if err != nil {
				return false, err
			}
			duplicate = duplicate || shared
		}
	}
	return duplicate, nil
}

// next returns the base record that a path reads from a cursor. Whichever way the
// keys go, the duplicates of one come oldest first (VS-107).
func (a alternate) next(c Cursor, b bound) (Record, error) {
	r, err := a.seek(b)
	if err != nil {
		return Record{}, err
	}
	at := 0
	if bytes.Equal(r.Ref, c.ref) {
		at = a.firstUnseen(a.pointers(r.Data), c.seen)
		if at < 0 {
			return a.next(Cursor{}, bound{ref: c.ref, past: true, direction: b.direction})
		}
	}
	return a.follow(r, at)
}

// firstUnseen returns the offset of the first pointer that is not in seen, or -1.
func (a alternate) firstUnseen(pointers, seen []byte) int {
	if len(pointers) > len(seen) && bytes.HasPrefix(pointers, seen) { // as it is unless some were withdrawn
		return len(seen)
	}
	// Pointers keep their order, so each search can go on from the last.
	for at, width := 0, a.base.PointerLen(); at < len(pointers); at += width {
		i := offsetOf(seen, pointers[at:at+width])
		if i < 0 {
			return at
		}
		seen = seen[i+width:]
	}
	return -1
}

// follow returns the base record for the pointer at an offset in an index record.
// With ErrNoBaseRecord it still returns the cursors.
func (a alternate) follow(index Record, at int) (Record, error) {
	pointers, end := a.pointers(index.Data), at+a.base.PointerLen()
	r, err := a.h.base().get(a.refOf(pointers[at:end]))
	if errors.Is(err, ErrNotFound) || errors.Is(err, ErrBadRBA) {
		err = fmt.Errorf("%w: %s is out of date", ErrNoBaseRecord, a.Name)
	}
	r.Key, r.Duplicate = index.Ref, end < len(pointers)
	r.At, r.After = Cursor{ref: index.Ref, seen: pointers[:at]}, Cursor{ref: index.Ref, seen: pointers[:end]}
	return r, err
}
