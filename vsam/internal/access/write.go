package access

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// An Addition is a record to add. The handle keeps Data, which must not change.
type Addition struct {
	Data []byte
	RRN  uint64 // for an RRDS
	// Replace lets it take the place of a record with the same key or RRN.
	Replace bool
	Number  uint64 // its place in the caller's input, for messages
}

// RefFor checks a record's length, and returns the Ref that it will have, if it
// is not for an ESDS.
func (h *Handle) RefFor(a Addition) ([]byte, error) {
	base := h.sphere.base()
	minLen := max(1, base.KeyOffset+base.KeyLen)
	if base.Kind == catalog.RRDS {
		minLen = base.MaxLen
	}
	switch {
	case len(a.Data) < minLen || len(a.Data) > base.MaxLen:
		return nil, fmt.Errorf("%w: it is %d, and %s takes %d to %d", ErrRecordLength, len(a.Data), base.Name, minLen, base.MaxLen)
	case base.Kind == catalog.KSDS:
		return a.Data[base.KeyOffset:minLen], nil
	case base.Kind == catalog.ESDS:
		return nil, nil
	}
	return RRNRef(a.RRN)
}

func (h *Handle) add(a Addition) (Record, error) {
	ref, err := h.RefFor(a)
	if err != nil {
		return Record{}, err
	}
	if a.Replace && ref != nil {
		if r, err := h.replace(ref, a.Data); !errors.Is(err, ErrNotFound) {
			return r, err
		}
	}
	if err := h.checkUnlocked(ref); err != nil {
		return Record{}, err
	}
	r, err := withCursors(h.base().add(ref, a.Data))
	if err == nil {
		r.Duplicate, err = h.upgrade(r.Ref, nil, a.Data)
	}
	return r, err
}

func (h *Handle) replace(ref, data []byte) (Record, error) {
	old, err := h.base().get(ref)
	if err == nil {
		err = h.checkUnlocked(ref)
	}
	if err != nil {
		return Record{}, err
	}
	r, err := withCursors(h.base().replace(ref, data))
	if err == nil {
		r.Duplicate, err = h.upgrade(ref, old.Data, data)
	}
	return r, err
}

// change commits one request, and gives up the handle's lock.
func (h *Handle) change(e *ecb.ECB, request func() error) error {
	err := h.latched(e, func() error { return h.changeAndCommit(request) })
	h.Unlock(e)
	return err
}

// Add stores a new record. The cursors of the result are zero if it was added
// through a path and is too short to be on it.
func (h *Handle) Add(e *ecb.ECB, a Addition) (r Record, err error) {
	err = h.change(e, func() (err error) {
		r, err = h.add(a)
		if err == nil && h.throughIndex() {
			key := h.alternate(h.cluster(h.target)).keyOf(a.Data)
			r.Key, r.At, r.After = key, Cursor{ref: key}, Cursor{ref: key, past: key != nil}
		}
		return err
	})
	return r, err
}

// Replace changes a record that was read, keeping its keys (VS-50, VS-51).
func (h *Handle) Replace(e *ecb.ECB, old Record, data []byte) (r Record, err error) {
	err = h.change(e, func() error {
		a := Addition{Data: data}
		if h.sphere.base().Kind.Numbered() {
			a.RRN = old.RRN()
		}
		ref, err := h.RefFor(a)
		switch {
		case err != nil:
			return err
		case ref != nil && !bytes.Equal(ref, old.Ref):
			return ErrKeyChanged
		case h.throughIndex() && !bytes.Equal(h.alternate(h.cluster(h.target)).keyOf(data), old.Key):
			return fmt.Errorf("%w of the path it is made through", ErrKeyChanged)
		}
		r, err = h.replace(old.Ref, data)
		return err
	})
	return r, err
}

// Remove deletes a record that was read.
func (h *Handle) Remove(e *ecb.ECB, ref []byte) error {
	return h.change(e, func() error {
		old, err := h.base().get(ref)
		if err == nil {
			err = h.base().remove(ref)
		}
		if err == nil {
			_, err = h.upgrade(ref, old.Data, nil)
		}
		return err
	})
}

// batchBuffers is how many changed control intervals end a batch. It bounds the
// memory of a load, and the size of its intent records.
const batchBuffers = 64

// Load adds records as Add does, but commits them in batches, so that a control
// interval is not written once for each. It stops at the first that fails, and
// returns how many it stored.
func (h *Handle) Load(e *ecb.ECB, additions []Addition) (stored int, err error) {
	for stored < len(additions) && err == nil {
		err = h.latched(e, func() error {
			n, err := h.batch(additions[stored:])
			if err != nil && n > 0 {
				// The failure undid the batch; make it again without that record.
				var again error
				n, again = h.batch(additions[stored : stored+n])
				if again != nil {
					return again
				}
			}
			stored += n
			return err
		})
	}
	return stored, err
}

// batch commits some leading additions and counts them. If one fails it commits
// none, and counts those before it.
func (h *Handle) batch(additions []Addition) (n int, err error) {
	complete := false
	err = h.changeAndCommit(func() error {
		for ; n < len(additions) && h.buffers.dirty < batchBuffers; n++ {
			if _, err := h.add(additions[n]); err != nil {
				return err
			}
		}
		complete = true
		return nil
	})
	if err != nil && complete { // it was the commit that failed
		n = 0
	}
	return n, err
}

const (
	// LoadBytes is about how much a [Loader] gathers before it stores it.
	LoadBytes = 1 << 20
	// RecordOverhead is about what a record takes in memory, beside its data.
	RecordOverhead = 64
)

// A Loader gathers records for [Handle.Load], in bounded memory.
type Loader struct {
	*Handle
	// Failed is called for a record that was not stored. Unless it returns an error,
	// the load goes on with the next.
	Failed func(Addition, error) error
	Stored uint64

	pending []Addition
	size    int
}

// Put takes a record. The caller must call Flush after the last.
func (l *Loader) Put(e *ecb.ECB, a Addition) error {
	l.pending = append(l.pending, a)
	l.size += len(a.Data) + RecordOverhead
	if l.size < LoadBytes {
		return nil
	}
	return l.Flush(e)
}

// Flush stores the records that have been gathered.
func (l *Loader) Flush(e *ecb.ECB) error {
	pending := l.pending
	l.pending, l.size = pending[:0], 0
	for {
		n, err := l.Load(e, pending)
		l.Stored += uint64(n)
		if err == nil {
			return nil
		}
		if err := l.Failed(pending[n], err); err != nil {
			return err
		}
		pending = pending[n+1:]
	}
}
