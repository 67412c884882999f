package tpfdf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/tpfdf/internal/algorithm"
)

// pathsFor returns the argument and the paths that a call is to index or deindex.
func (f *File) pathsFor(o *options) (access, []*path, error) {
	a := o.access
	if a.given&hasAlg == 0 {
		known := f.target
		if f.sub != nil && !f.pending && known.given&hasAlg == 0 {
			known = f.sub.via
		}
		a.given, a.argument = known.given&hasAlg, known.argument
		if !o.has(hasPth) {
			a.path = known.path
		}
	}
	switch {
	case f.def.algorithm != algorithm.Indexed:
		return a, nil, fmt.Errorf("%w: %s has no index paths", ErrOptions, f.def.Name)
	case a.given&hasAlg == 0:
		return a, nil, fmt.Errorf("%w: an index key needs alg", ErrArgument)
	}
	paths, err := f.def.updatePaths(a.path, o.has(PathAll))
	return a, paths, err
}

// updatePaths returns one path, or all, by which references may be added or removed.
func (d *definition) updatePaths(number int, all bool) ([]*path, error) {
	if all {
		return slices.DeleteFunc(slices.Clone(d.paths), func(p *path) bool { return p.ReadOnly }), nil
	}
	p, err := d.path(number)
	if err == nil && p.ReadOnly {
		err = fmt.Errorf("%w: path %d is read-only", ErrOptions, number)
	}
	return []*path{p}, err
}

// Dfidx adds a reference to the slot's subfile, under the argument [Alg], on path
// [Pth] or on [PathAll]. Missing index levels are created. If a path has the key
// already, the error is [ErrDuplicate] and nothing is added.
//
// Indexes are written at once, in detac mode too, and so is a subfile that has
// never been written. Without Alg the argument is the one that the slot last had.
func (f *File) Dfidx(opts ...Option) error {
	return f.call(dfidx, opts, func(o *options) error {
		f.checkScope()
		a, paths, err := f.pathsFor(o)
		if err != nil {
			return err
		}
		s, err := f.use(access{})
		if err != nil {
			return err
		}
		if s.def != f.def {
			return fmt.Errorf("%w: %s belongs to %s", ErrFormat, s.name(), s.def.Name)
		}
		return s.enterInIndexes(a, paths)
	})
}

// enterInIndexes adds references on all of some paths, or on none.
func (s *subfile) enterInIndexes(a access, paths []*path) error {
	db := s.slot.db
	if s.unlanded || s.prime.unused {
		s.markChanged(s.prime)
		s.prime.early = true // no reference may land before its subfile
		s.flush()
	}
	ref := reference{s.prime.address, s.prime.RCC()}
	for i, p := range paths {
		db.changing = false
		err := db.addEntry(p, a.argument, ref)
		if err == nil {
			continue
		}
		for _, added := range paths[:i] {
			if _, undoing := db.removeEntry(added, a.argument, ref.address); undoing != nil {
				db.changing = true
				return undoing
			}
		}
		return err
	}
	s.via = a
	return nil
}

func (db *dbifb) addEntry(p *path, argument string, to reference) error {
	x := db.indexSlot(p, Hold)
	s, err := x.useToAdd(&options{given: Index, access: p.access(db.catalog, argument)})
	if err == nil {
		s.rewind()
		x.keys = p.selection(x.keys, db.catalog, argument)
		if err = outcome(s.next(x.keys)); err == nil {
			err = ErrDuplicate
		} else if errors.Is(err, ErrNotFound) {
			err = s.add(p.image(db.catalog, argument, to), nil, &options{})
		}
	}
	return x.closeIndex(err)
}

// closeIndex closes an index slot, unless its change failed half way.
func (f *File) closeIndex(err error) error {
	if err != nil && f.db.changing {
		return err
	}
	return cmp.Or(f.leave(0), err)
}
