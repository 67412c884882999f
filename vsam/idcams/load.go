package idcams

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

const (
	// loadBytes is how much a loader gathers before it stores it.
	loadBytes = 1 << 20
	// additionBytes is about what a gathered record takes, beside its data.
	additionBytes = 64
)

// A loader copies records into a VSAM data set (VS-149 to VS-153).
type loader struct {
	*copier
	name    string
	handle  *access.Handle
	base    *catalog.Entry
	ordered bool // keys must ascend, as in the first load of a KSDS
	replace bool
	keepRRN bool // the records come from an RRDS

	lastKey []byte
	lastRRN uint64
	pending []access.Addition
	numbers []uint64 // of the pending records in the input
	bytes   int
}

func (c *copier) openLoader(in *source, name string, args deck.Args) (sink, error) {
	if in.ordering != nil && c.catalog.BaseOf(in.name) == c.catalog.BaseOf(name) {
		return nil, c.openError(name, fmt.Errorf("%w: it is also the input", access.ErrInUse))
	}
	intent, entry := access.Write, c.catalog.Lookup(name)
	var err error
	if args.Has("REUSE") {
		intent = access.Rewrite
	}
	empties := intent == access.Rewrite && entry.Reuse
	if empties {
		err = c.mayDiscard(entry.Name, emptied)
	} else if args.Has("REPLACE") && entry.Kind != catalog.ESDS {
		err = c.mayDiscard(c.catalog.BaseOf(name), writtenOver)
	}
	if err != nil {
		return nil, err
	}
	h, err := c.catalog.Open(c.e, name, intent)
	if err != nil {
		return nil, c.openError(name, err)
	}
	if empties {
		c.noteDiscard(entry.Name)
	}
	_, ordering, base := h.Entries()
	return &loader{copier: c, name: name, handle: h, base: base, ordered: ordering.Kind == catalog.KSDS && h.Loading(),
		replace: args.Has("REPLACE"), keepRRN: in.records != nil && in.records.Kind.Numbered()}, nil
}

func (l *loader) write(r record) error {
	l.lastRRN++
	if l.keepRRN {
		l.lastRRN = r.RRN()
	}
	a := access.Addition{Data: r.Data, RRN: l.lastRRN, Replace: l.replace}
	if fault := l.check(a, r.number); fault != nil {
		if err := l.store(); err != nil { // so that faults are listed in order
			return err
		}
		return l.refuse(fault)
	}
	l.pending, l.numbers = append(l.pending, a), append(l.numbers, r.number)
	l.bytes += len(r.Data) + additionBytes
	if l.bytes < loadBytes {
		return nil
	}
	return l.store()
}

// check returns an error that says why a record is refused before the data set is asked.
func (l *loader) check(a access.Addition, number uint64) *deck.Error {
	key, err := l.handle.RefFor(a)
	if err != nil {
		return l.refusal(a, number, err)
	}
	if !l.ordered {
		return nil
	}
	if order := bytes.Compare(key, l.lastKey); order < 0 || order == 0 && !l.replace {
		return l.errorf(fmt.Sprintf("IDC3314I RECORD %X OUT OF SEQUENCE", key[:min(len(key), 5)]),
			"record %d has the key %s, which is not above the one before, %s", number, l.showKey(key), l.showKey(l.lastKey))
	}
	l.lastKey = key
	return nil
}

func (l *loader) refusal(a access.Addition, number uint64, err error) *deck.Error {
	if !errors.Is(err, access.ErrDuplicate) {
		return l.actionError(l.name, fmt.Errorf("record %d: %w", number, err))
	}
	place := fmt.Sprintf("is for slot %d", a.RRN)
	if key, _ := l.handle.RefFor(a); l.base.Kind == catalog.KSDS {
		place = "has the key " + l.showKey(key)
	} else if l.base.Kind == catalog.ESDS {
		place = "is refused"
	}
	return l.errorf("IDC3316I DUPLICATE RECORD IN "+l.name, "record %d %s: %v", number, place, err)
}

// store loads the pending records.
func (l *loader) store() error {
	pending, numbers := l.pending, l.numbers
	l.pending, l.numbers, l.bytes = pending[:0], numbers[:0], 0
	for len(pending) > 0 {
		n, err := l.handle.Load(l.e, pending)
		l.written += uint64(n)
		if err == nil {
			break
		}
		fault := l.refusal(pending[n], numbers[n], err)
		if !errors.Is(err, access.ErrDuplicate) && !errors.Is(err, access.ErrTooManyPointers) {
			return fault
		}
		if err := l.refuse(fault); err != nil {
			return err
		}
		pending, numbers = pending[n+1:], numbers[n+1:]
	}
	return nil
}

func (l *loader) finish(bool) error {
	stored := l.store()
	if err := l.handle.Close(l.e); err != nil {
		return cmp.Or(stored, error(l.actionError(l.name, err)))
	}
	return stored
}
