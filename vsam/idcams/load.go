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

// A loader copies records into a VSAM data set (VS-149 to VS-153).
type loader struct {
	*copier
	name    string
	out     *access.Loader
	base    *catalog.Entry
	ordered bool // keys must ascend, as in the first load of a KSDS
	replace bool
	keepRRN bool // the records come from an RRDS

	lastKey []byte
	lastRRN uint64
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
	l := &loader{copier: c, name: name, base: base, ordered: ordering.Kind == catalog.KSDS && h.Loading(),
		replace: args.Has("REPLACE"), keepRRN: in.records != nil && in.records.Kind.Numbered()}
	l.out = &access.Loader{Handle: h, Failed: l.failed}
	return l, nil
}

func (l *loader) write(r record) error {
	l.lastRRN++
	if l.keepRRN {
		l.lastRRN = r.RRN()
	}
	a := access.Addition{Data: r.Data, RRN: l.lastRRN, Replace: l.replace, Number: r.number}
	if fault := l.check(a); fault != nil {
		if err := l.out.Flush(l.e); err != nil { // so that faults are listed in order
			return err
		}
		return l.refuse(fault)
	}
	return l.out.Put(l.e, a)
}

// check returns an error that says why a record is refused before the data set is asked.
func (l *loader) check(a access.Addition) *deck.Error {
	key, err := l.out.RefFor(a)
	if err != nil {
		return l.refusal(a, err)
	}
	if !l.ordered {
		return nil
	}
	if order := bytes.Compare(key, l.lastKey); order < 0 || order == 0 && !l.replace {
		return l.errorf(fmt.Sprintf("IDC3314I RECORD %X OUT OF SEQUENCE", key[:min(len(key), 5)]),
			"record %d has the key %s, which is not above the one before, %s", a.Number, l.showKey(key), l.showKey(l.lastKey))
	}
	l.lastKey = key
	return nil
}

func (l *loader) refusal(a access.Addition, err error) *deck.Error {
	if !errors.Is(err, access.ErrDuplicate) {
		return l.actionError(l.name, fmt.Errorf("record %d: %w", a.Number, err))
	}
	place := fmt.Sprintf("is for slot %d", a.RRN)
	if key, _ := l.out.RefFor(a); l.base.Kind == catalog.KSDS {
		place = "has the key " + l.showKey(key)
	} else if l.base.Kind == catalog.ESDS {
		place = "is refused"
	}
	return l.errorf("IDC3316I DUPLICATE RECORD IN "+l.name, "record %d %s: %v", a.Number, place, err)
}

// failed ends the load, unless it can go on without a record that was not stored.
func (l *loader) failed(a access.Addition, err error) error {
	if errors.Is(err, access.ErrDuplicate) || errors.Is(err, access.ErrTooManyPointers) {
		return l.refuse(l.refusal(a, err))
	}
	return l.refusal(a, err)
}

func (l *loader) finish(bool) error {
	stored := l.out.Flush(l.e)
	l.written = l.out.Stored
	if err := l.out.Close(l.e); err != nil {
		return cmp.Or(stored, error(l.actionError(l.name, err)))
	}
	return stored
}
