package tpfdf

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/freelist"
)

// indexSlot returns a slot for a path's index file. It is closed before the call returns.
func (db *dbifb) indexSlot(p *path, mode Flag) *File {
	x := freelist.TakeOrNew(&db.spares.slots)
	room := x.keys[:0]
	*x = File{}
	x.isIndexSlot, x.keys = true, room
	x.init(db, p.index, mode)
	db.indexSlots.PutUpTo(x, maxRecycled)
	return x
}

// eachEntry visits the index LRECs for an argument, each current in slot x in its
// turn, until visit returns false.
func (db *dbifb) eachEntry(x *File, p *path, argument string, visit func(reference) (bool, error)) error {
	x.keys = p.selection(x.keys, db.catalog, argument)
	_, err := x.use(p.access(db.catalog, argument))
	for more := true; more && err == nil; {
		if err = x.forward(false); err == nil {
			e, _ := p.index.entryIn(x.sub.image())
			more, err = visit(e.reference)
		}
	}
	if errors.Is(err, ErrNotFound) || errors.Is(err, ErrNoSubfile) {
		return nil
	}
	return err
}

// reachByIndex goes to the first subfile to which the slot's argument leads.
func (f *File) reachByIndex() error {
	a := f.target
	p, err := f.def.path(a.path)
	if err := cmp.Or(f.leave(0), err); err != nil {
		return err
	}
	var mode Flag
	if f.mode&IndexHold != 0 {
		mode = Hold
	}
	x := f.db.indexSlot(p, mode)
	err = f.db.eachEntry(x, p, a.argument, func(ref reference) (bool, error) {
		f.matches = append(f.matches, ref)
		return p.ReadOnly, nil
	})
	var held dasd.Address
	if x.sub != nil && x.sub.held && err == nil && len(f.matches) > 0 {
		held, x.sub.held = x.sub.prime.address, false
	}
	if err := cmp.Or(err, x.leave(NoPack)); err != nil {
		return err
	}
	f.match, f.scan.started = -1, false
	found, err := f.nextSubfile(false)
	f.heldIndex = held
	if found {
		f.sub.via = a
		return nil
	}
	return cmp.Or(err, f.leave(0), fmt.Errorf("%w: path %d has no entry for %q", ErrNoSubfile, p.Number, f.db.catalog.layout.Page.Display([]byte(a.argument))))
}

// useAt opens the subfile at a reference, in a slot that has none.
func (f *File) useAt(ref reference) (*subfile, error) {
	f.setTargetAt(ref.address)
	err := f.enter(ref)
	return f.sub, err
}

// below returns every subfile that a path leads to from one subfile at its top.
func (db *dbifb) below(p *path, top reference) ([]reference, error) {
	indexes, err := db.indexesBelow(p, top)
	var found []reference
	for _, index := range indexes {
		x := db.indexSlot(p, 0)
		s, err := x.useAt(index)
		if err == nil {
			err = s.eachMatch(p.keys[:1], func() error {
				if e, ok := p.index.entryIn(s.image()); ok {
					found = append(found, e.reference)
				}
				return nil
			})
		}
		if err != nil && !errors.Is(err, ErrNoSubfile) {
			return found, err
		}
	}
	return found, err
}

func (db *dbifb) indexesBelow(p *path, top reference) ([]reference, error) {
	if p.parent == nil {
		return []reference{top}, nil
	}
	return db.below(p.parent, top)
}
