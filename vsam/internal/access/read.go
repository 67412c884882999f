package access

import (
	"bytes"
	"errors"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// A Record is a record and where it is. Its bytes must not be changed.
type Record struct {
	Data []byte
	Ref  []byte // what names it in its cluster
	Key  []byte // what orders it for the handle: Ref, or its alternate key
	RBA  uint64
	// Duplicate says, of a read through a path, that more records have the key,
	// and of a write, that it gave an alternate key a second record (VS-99).
	Duplicate bool
	// From At the record is read again; from After, its neighbor.
	At, After Cursor
}

// A Direction is the way that reads go.
type Direction int

// The directions.
const (
	Forward  Direction = 1
	Backward Direction = -1
)

// A Cursor is a place among records. It names a key, not an address, so it
// stays good whatever is changed. The zero Cursor is before the first record.
type Cursor struct {
	ref  []byte
	past bool
	seen []byte // on a path, the pointers under ref that have been read
	end  bool
}

// End returns the cursor after the last record.
func End() Cursor { return Cursor{end: true} }

// From returns the cursor at a Key, which may be generic if reads go forward.
func From(key []byte) Cursor { return Cursor{ref: bytes.Clone(key)} }

// AtEnd reports whether c is [End].
func (c Cursor) AtEnd() bool { return c.end }

// A bound admits the records from ref on in some direction, or those past it.
// With no ref it admits all.
type bound struct {
	ref       []byte
	past      bool
	direction Direction
}

// edge returns the first of n things in the bound's direction.
func (b bound) edge(n int) int {
	if b.direction == Backward {
		return n - 1
	}
	return 0
}

// nearest returns the first index that the bound admits, from where a search put
// its ref.
func (b bound) nearest(at int, found bool) int {
	switch {
	case found && b.past:
		return at + int(b.direction)
	case !found && b.direction == Backward:
		return at - 1
	}
	return at
}

// withCursors sets the Key and cursors of a record that was reached in its own cluster's order.
func withCursors(r Record, err error) (Record, error) {
	r.Key, r.At, r.After = r.Ref, Cursor{ref: r.Ref}, Cursor{ref: r.Ref, past: true}
	return r, err
}

func (h *Handle) next(c Cursor, d Direction) (Record, error) {
	if c.ref == nil && c.end == (d == Forward) {
		return Record{}, ErrEndOfData
	}
	target, b := h.cluster(h.target), bound{c.ref, c.past, d}
	if h.throughIndex() {
		return h.alternate(target).next(c, b)
	}
	return withCursors(target.organization().seek(b))
}

// Peek returns the record that Read would, without counting or locking it.
func (h *Handle) Peek(e *ecb.ECB, c Cursor, d Direction) (r Record, err error) {
	err = h.readOnly(e, func() (err error) {
		r, err = h.next(c, d)
		return err
	})
	return r, err
}

// Read returns the next record from a cursor. A handle that can write also locks
// the record's control interval, in place of any that it had.
func (h *Handle) Read(e *ecb.ECB, c Cursor, d Direction) (r Record, err error) {
	h.Unlock(e)
	err = h.readOnly(e, func() (err error) {
		if h.hasFound && d == Forward && !c.past && len(c.seen) == 0 && bytes.Equal(c.ref, h.found.Key) {
			r = h.found
		} else if r, err = h.next(c, d); err != nil {
			return err
		}
		if h.intent == Write && !h.Closed() {
			if err := h.checkUnlocked(r.Ref); err != nil {
				return err
			}
			h.lock(r.Ref)
		}
		h.target.Retrieved++
		if h.throughIndex() {
			h.sphere.base().Retrieved++
		}
		return nil
	})
	return r, err
}

// Find returns the first record whose Key starts with key.
func (h *Handle) Find(e *ecb.ECB, key []byte) (r Record, err error) {
	err = h.readOnly(e, func() (err error) {
		target := h.cluster(h.target)
		if len(key) < target.KeyLen {
			r, err = h.next(Cursor{ref: key}, Forward)
			if errors.Is(err, ErrEndOfData) || r.Key != nil && !bytes.HasPrefix(r.Key, key) {
				return ErrNotFound
			}
			return err
		}
		r, err = withCursors(target.organization().get(key))
		if err == nil && h.throughIndex() {
			r, err = h.alternate(target).follow(r, 0)
		}
		h.found, h.hasFound = r, err == nil && h.intent == Read
		return err
	})
	return r, err
}

// FindRBA returns the record of a KSDS or an ESDS that starts at an RBA.
func (h *Handle) FindRBA(e *ecb.ECB, rba uint64) (r Record, err error) {
	if h.target.Kind == catalog.ESDS {
		return h.Find(e, RBARef(rba))
	}
	err = h.readOnly(e, func() (err error) {
		r, err = withCursors(keyed{h.cluster(h.target)}.atRBA(rba))
		return err
	})
	return r, err
}
