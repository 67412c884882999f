package tpfdf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
)

const closeFlags = Commit | Abort | Relfc | Release | NoRelease | Reuse | Pack | NoPack | TM | NoTM | Always | NoDump

var (
	closeGroups = []Flag{Commit | Abort | Relfc, Release | NoRelease | Reuse, Pack | NoPack, TM | NoTM,
		All | hasInclude | hasExclude, PathAll | hasPth}
	dfcls    = &signature{name: "dfcls", takes: closeFlags | hasAlg | hasPth | PathAll, oneOf: closeGroups}
	dfclsAll = &signature{name: "dfcls", takes: closeFlags | All | hasInclude | hasExclude, oneOf: closeGroups}
	dfckp    = &signature{name: "dfckp", takes: Detac | NoDetac | TM | NoTM, oneOf: []Flag{Detac | NoDetac, TM | NoTM},
		keepsCurrent: true, stored: true}
)

// Dfcls writes the subfile's changed blocks, packs it if deletes have left it
// sparse, ends its hold and forgets its retained positions. The file is closed
// even if Dfcls then fails, unless its options were refused.
//
//   - [Abort] drops the changes made in detac mode since the last checkpoint.
//   - [Relfc] deletes the subfile, and its index reference on the path by which
//     it was reached. [Alg], with [Pth] or [PathAll], names the references instead.
//   - [NoRelease] keeps the slot, its keys and the name of its subfile for further
//     calls. [Reuse] keeps the slot and its keys.
//   - [Pack] and [NoPack] force and forbid packing.
//   - [TM] and [NoTM] force and forbid a commit scope around the writes.
//   - [Always] is needed to close a file whose DBDEF says so.
func (f *File) Dfcls(opts ...Option) error { return f.call(dfcls, opts, f.close) }

// DfclsAll is [File.Dfcls] for every slot, or for those that [Include] lists or
// [Exclude] does not.
func DfclsAll(e *ecb.ECB, opts ...Option) error {
	db := attach(e)
	db.begin(dfclsAll.name)
	o := new(options) // the calls that it makes use the ECB's
	err := dfclsAll.parse(o, opts)
	if err != nil {
		return fmt.Errorf("dfcls: %w", err)
	}
	for _, f := range slices.Clone(db.slots) {
		if !o.has(hasInclude|hasExclude) || o.selects(f.name) {
			err = errors.Join(err, f.Dfcls(o.given&closeFlags))
		}
	}
	return err
}

func (f *File) close(o *options) (err error) {
	switch {
	case o.has(hasAlg|hasPth|PathAll) && !o.has(Relfc):
		return fmt.Errorf("%w: a close takes an argument or a path only with relfc", ErrOptions)
	case f.def.Always && !o.has(Always):
		return nil
	}
	f.checkScope()
	switch isWork := f.def.Kind != realFile && (f.sub == nil || f.sub.def.Kind != realFile); {
	case isWork && o.has(NoRelease) && !o.has(Relfc|Abort):
		err = f.keepWorkFile()
	case isWork:
		err = f.leave(Relfc)
	case o.has(Relfc):
		err = f.destroy(o)
	case o.has(Pack) && !o.has(Abort) && (f.sub != nil || f.target.given&hasSubfile != 0 || f.def.subfiles == 1):
		_, err = f.useToChange(access{})
	}
	err = cmp.Or(err, f.leave(o.given&^Relfc))
	f.forgetMarks()
	f.isOpen, f.matches = false, nil
	f.scan = scan{given: f.scan.given, beg: f.scan.beg, end: f.scan.end}
	switch {
	case o.has(Reuse):
		f.route = route{}
	case !o.has(NoRelease):
		f.released = true
		f.db.slots = slices.DeleteFunc(f.db.slots, func(other *File) bool { return other == f })
	}
	return err
}

// keepWorkFile writes out a W file whose slot is kept, so that it can be found again.
func (f *File) keepWorkFile() error {
	if f.sub == nil || f.def.Kind == temporaryFile {
		return nil
	}
	f.setTargetAt(f.sub.prime.address)
	return f.leave(0)
}

// destroy deletes the slot's subfile, after the references to it.
func (f *File) destroy(o *options) error {
	s, err := f.useToChange(access{})
	if err != nil {
		return err
	}
	old, err := s.collectWithNodes()
	if err != nil {
		return err
	}
	via := s.via
	if o.has(hasAlg) {
		via = o.access
	} else if o.has(hasPth) {
		via.path = o.access.path
	}
	f.db.inScope(s.underTM(o.given), func() {
		if err = f.db.dropReferences(s.def, s.prime.address, via, o.has(PathAll)); err == nil {
			err = s.discard(old)
		}
	})
	return cmp.Or(err, f.leave(NoPack))
}

// leave closes the slot's subfile, if it has one, as the flags of a close say.
// With Relfc it deletes the subfile, but no reference to it.
func (f *File) leave(how Flag) (err error) {
	s := f.sub
	if s != nil {
		if s.held || s.unwritten() {
			f.checkScope()
		}
		s.flushTwins()
		err = s.finish(how)
		s.unhold()
	}
	if s != nil && f.method == 0 { // else a retained position may refer to it
		f.db.left.PutUpTo(s, maxRecycled)
	}
	if f.heldIndex != 0 && f.db.e.Holds(f.heldIndex) {
		f.db.unhold(f.heldIndex)
	}
	f.sub, f.heldIndex, f.rec = nil, 0, nil
	return err
}

func (s *subfile) finish(how Flag) (err error) {
	db := s.slot.db
	switch {
	case s.def.Kind == temporaryFile:
		return nil
	case how&Relfc != 0:
		old, err := s.collectWithNodes()
		if err != nil {
			return err
		}
		return s.discard(old)
	case how&Abort != 0 && s.slot.mode&Detac != 0:
		s.abandon()
		return nil
	case how&(Abort|NoPack) == 0 && (how&Pack != 0 && s.prime.Forward() != 0 || s.needsPack()):
		err = s.pack()
	}
	if !s.unwritten() || err != nil && db.changing {
		return err
	}
	if refused := s.save(s.underTM(how), true); refused != nil {
		s.abandon()
		return refused
	}
	db.changing = false // what is on DASD is whole again
	return err
}

// underTM reports whether writes get a commit scope of their own (TX-96).
func (s *subfile) underTM(flags Flag) bool { return flags&TM != 0 || s.def.TM && flags&NoTM == 0 }

// Dfckp writes the subfile's changed blocks. The hold, the keys and the position
// stay. [Detac] and [NoDetac] set the mode from then on, and [TM] and [NoTM] are
// as for [File.Dfcls].
func (f *File) Dfckp(opts ...Option) error {
	return f.call(dfckp, opts, func(o *options) error {
		f.checkScope()
		if s := f.sub; s != nil && s.unwritten() {
			if err := s.save(s.underTM(o.given), true); err != nil {
				return err
			}
		}
		if o.has(NoDetac) && f.def.Kind == realFile {
			f.mode &^= Detac
		}
		f.mode |= o.given & Detac
		return nil
	})
}
