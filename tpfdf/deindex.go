package tpfdf

import "github.com/tpfsim/tpfsim/dasd"

// removeEntry deletes the index LREC for an argument, if it leads to an address.
// Any address will do for zero.
func (db *dbifb) removeEntry(p *path, argument string, to dasd.Address) (removed bool, err error) {
	x := db.indexSlot(p, Hold)
	err = db.eachEntry(x, p, argument, func(ref reference) (bool, error) {
		removed = to == 0 || ref.address == to
		if !removed {
			return true, nil
		}
		return false, x.sub.remove()
	})
	return removed, x.closeIndex(err)
}

// Dfdix removes the reference under the argument [Alg] from path [Pth] or from
// [PathAll]. The subfile's own blocks stay, as do index levels left empty. If there
// is no such reference, the error is [ErrNotFound].
func (f *File) Dfdix(opts ...Option) error {
	return f.call(dfdix, opts, func(o *options) error {
		f.checkScope()
		a, paths, err := f.pathsFor(o)
		if err != nil {
			return err
		}
		found := false
		for _, p := range paths {
			removed, err := f.db.removeEntry(p, a.argument, 0)
			found = found || removed
			if err != nil {
				f.db.changing = f.db.changing || found
				return err
			}
		}
		return outcome(found, nil)
	})
}

// dropReferences removes the references to a subfile that is to be released: on
// the path that led to it, or on all (DF-160).
func (db *dbifb) dropReferences(d *definition, to dasd.Address, via access, all bool) error {
	dropped := false
	for _, p := range d.paths {
		var removed bool
		var err error
		switch {
		case d.AutoDeindex && !p.ReadOnly: // one path may have several keys for it
			removed, err = db.searchAndRemove(p, to)
		case via.given&hasAlg != 0 && (all && !p.ReadOnly || !all && p.Number == via.path):
			removed, err = db.removeEntry(p, via.argument, to)
		}
		dropped = dropped || removed
		if err != nil {
			db.changing = db.changing || dropped
			return err
		}
	}
	return nil
}

// searchAndRemove removes the references to a subfile whose keys are not known, by
// reading the whole index.
func (db *dbifb) searchAndRemove(p *path, to dasd.Address) (removed bool, err error) {
	top := p.top()
	for ordinal := range top.parts * top.subfiles {
		indexes, err := db.indexesBelow(p, reference{address: top.primeAt(ordinal)})
		if err != nil {
			return removed, err
		}
		for _, index := range indexes {
			x := db.indexSlot(p, Hold)
			s, err := x.useAt(index)
			if err == nil {
				err = s.eachMatch(p.keys[:1], func() error {
					if e, _ := p.index.entryIn(s.image()); e.address != to {
						return nil
					}
					removed = true
					return s.remove()
				})
			}
			if err := x.closeIndex(err); err != nil {
				return removed, err
			}
		}
	}
	return removed, nil
}
