package tpfdf

import (
	"cmp"
	"errors"
	"fmt"
)

var (
	dfcre = &signature{name: "dfcre", takes: Index | PathAll | NoDump | hasAlg | hasPth, oneOf: []Flag{PathAll | hasPth}, stored: true}
	dfidx = &signature{name: "dfidx", takes: PathAll | NoDump | hasAlg | hasPth, oneOf: []Flag{PathAll | hasPth}, keepsCurrent: true, stored: true}
	dfdix = &signature{name: "dfdix", takes: PathAll | NoDump | hasAlg | hasPth, oneOf: []Flag{PathAll | hasPth}, keepsCurrent: true, stored: true}
)

// Dfcre makes an empty subfile in a pool block, and returns its header. The slot
// closes any subfile that it had, and goes on with the new one. With [Index] the
// subfile is indexed too, as by [File.Dfidx]; if that fails, none is made.
func (f *File) Dfcre(opts ...Option) (header BlockHeader, err error) {
	err = f.call(dfcre, opts, func(o *options) error {
		f.checkScope()
		f.reopen()
		if f.def.Kind == workFile {
			return fmt.Errorf("%w: a W file gets its subfile on first use", ErrOptions)
		}
		var s *subfile
		if o.has(Index) {
			s, err = f.createIndexed(o)
		} else {
			s, err = f.createHere()
		}
		if err != nil {
			return err
		}
		if o.has(hasAlg) {
			s.via = o.access
		}
		header = s.prime.header()
		return nil
	})
	return header, err
}

// createHere closes the slot's subfile, and creates an empty one in its place.
func (f *File) createHere() (*subfile, error) {
	if err := f.leave(0); err != nil {
		return nil, err
	}
	s, err := f.create(f.def, f.def.Pool)
	if err != nil {
		return nil, err
	}
	f.matches = nil
	f.setSubfile(s)
	f.setTargetAt(s.prime.address)
	if f.mode&Detac == 0 {
		s.flush()
	}
	f.db.changing = false // an empty subfile is whole
	return s, nil
}

func (f *File) createIndexed(o *options) (*subfile, error) {
	a, paths, err := f.pathsFor(o)
	if err != nil {
		return nil, err
	}
	s, err := f.createHere()
	if err != nil {
		return nil, err
	}
	err = s.enterInIndexes(a, paths)
	if err != nil && !f.db.changing {
		err = cmp.Or(f.leave(Relfc), err)
		f.db.changing, f.address, s = false, 0, nil
	}
	f.target, f.pending = a, false
	f.target.given &^= hasPth
	return s, err
}

// reachOrCreate makes and indexes the subfile that the slot has named and not
// found. If another ECB gets there first, the slot goes to that one's (DF-159).
func (f *File) reachOrCreate(allPaths bool) (*subfile, error) {
	o := options{access: f.target}
	if allPaths {
		o.given = PathAll
	}
	s, err := f.createIndexed(&o)
	if errors.Is(err, ErrDuplicate) {
		if s, again := f.use(access{}); !errors.Is(again, ErrNoSubfile) {
			return s, again
		}
	}
	return s, err
}
