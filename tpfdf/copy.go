package tpfdf

import (
	"cmp"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/tpfdf/internal/algorithm"
	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

var (
	dfcpy = &signature{name: "dfcpy", takes: Create | Held | NoDump | hasToa | hasAccess, stored: true}
	dfrst = &signature{name: "dfrst", takes: Flip | NoDump | hasSeq | hasAccess, stored: true}
)

// Dfcpy copies a subfile to new pool blocks, and returns the header of the copy's
// prime block. It then closes the original, and the slot goes on with the copy,
// which it may change. [File.Seq] returns the number for a later [File.Dfrst].
//
// IBM's nine forms are the combinations of the access options, which name the
// original, with [Pth] and with these:
//
//   - [Toa] copies to that prime block instead, and replaces what was there. Dfcpy
//     holds it, unless [Held] says that the ECB already does.
//   - [Create] copies no LRECs.
//
// In detac mode the copy reaches DASD at the next checkpoint or close.
func (f *File) Dfcpy(opts ...Option) (header BlockHeader, err error) {
	err = f.call(dfcpy, opts, func(o *options) error {
		switch {
		case o.has(Held) && !o.has(hasToa):
			return fmt.Errorf("%w: held needs toa", ErrOptions)
		case o.has(hasPth) && !o.has(hasSubfile):
			return fmt.Errorf("%w: pth needs alg, ord or faddr", ErrOptions)
		case f.def.Kind == workFile && !o.has(hasToa):
			return fmt.Errorf("%w: closing a W file deletes it, so its copy needs toa", ErrOptions)
		}
		f.checkScope()
		if err := f.copy(o); err != nil {
			return err
		}
		header = f.sub.prime.header()
		return nil
	})
	return header, err
}

func (f *File) copy(o *options) error {
	source, err := f.use(o.access)
	if err != nil {
		return err
	}
	var from contents
	if !o.has(Create) {
		from, err = source.collect()
		if err != nil {
			return err
		}
	}
	target, old, err := f.copyTarget(source, from.items, o)
	if err != nil {
		return err
	}
	var closing Flag
	if source.def.Kind == workFile {
		closing = Relfc
	}
	if err := f.leave(closing); err != nil {
		target.unhold()
		target.abandon()
		return err
	}
	f.switchTo(target)
	target.isCopy, target.copiedAt = true, Seq(source.prime.Sequence())
	if !o.has(Create) {
		copy(target.prime.Extension(), source.prime.Extension())
	}
	err = target.rewrite(old, from.items, nil)
	if err == nil && (f.mode&Detac == 0 || target.def.Kind != f.def.Kind) {
		f.db.inScope(target.def.TM, target.flush)
	}
	return err
}

// switchTo makes a slot that has closed its subfile go on with another.
func (f *File) switchTo(s *subfile) {
	f.forgetMarks()
	f.keys, f.matches, f.scan.started = nil, nil, false
	f.setSubfile(s)
	f.setTargetAt(s.prime.address)
}

func (f *File) copyTarget(source *subfile, items []item, o *options) (*subfile, contents, error) {
	if !o.has(hasToa) {
		s, err := f.create(source.def, source.copyPool())
		return s, contents{}, err
	}
	a := dasd.Address(o.number)
	if err := f.checkTarget(source, a); err != nil {
		return nil, contents{}, err
	}
	if a.Wide() != source.prime.address.Wide() { // DF-128
		return nil, contents{}, fmt.Errorf("%w: one of %s and %s has an 8-byte address, and the other a 4-byte one",
			ErrFormat, f.db.name(source.prime.address), f.db.name(a))
	}
	if other := f.db.slotOn(a, f); other != nil && other.mode&Hold != 0 && o.has(Held) {
		if _, err := other.use(access{}); err != nil { // its hold waits for its first access
			return nil, contents{}, err
		}
	}
	if o.has(Held) && !f.db.e.Holds(a) {
		return nil, contents{}, fmt.Errorf("%w: held was given, but the ECB does not hold %s", ErrNotHeld, f.db.name(a))
	}
	return f.openTarget(source, items, a, o.has(Held))
}

// copyPool returns the pool for the prime block of a copy: the file's own, unless its
// addresses have another format than the original's (DF-129).
func (s *subfile) copyPool() dasd.Pool {
	own, wide := s.def.Pool, s.prime.address.Wide()
	switch {
	case own.Wide() == wide:
		return own
	case wide && own.LongTerm():
		return dasd.DP6
	case wide:
		return dasd.ST6
	case own.LongTerm():
		return dasd.DP4
	}
	return dasd.ST4
}

func (f *File) checkTarget(source *subfile, a dasd.Address) error {
	if a == source.prime.address {
		return fmt.Errorf("%w: the target, %s, is the subfile itself", ErrOptions, f.db.name(a))
	}
	switch other := f.db.slotOn(a, f); {
	case other == nil:
	case other.scope != f.scope:
		f.db.e.Fail(DumpTargetScope, "the target of %s is open as %s in another commit scope than %s", f.db.call, other.name, f.name)
	case other.sub != nil && other.sub.def.Kind == workFile:
		return fmt.Errorf("%w: the target is the W file %s, which lives in memory", ErrOptions, other.name)
	}
	return f.db.checkAddress(source.def, a)
}

// slotOn returns a slot, other than except, that is open on the subfile at an address.
func (db *dbifb) slotOn(a dasd.Address, except *File) *File {
	for _, f := range db.slots {
		if f == except || !f.isOpen {
			continue
		}
		named := f.address
		if f.sub == nil || f.pending {
			if f.def.algorithm == algorithm.Indexed && f.target.given&hasAlg != 0 {
				continue
			}
			named, _ = db.addressOf(f.def, f.target)
		}
		if named == a {
			return f
		}
	}
	return nil
}

// openTarget holds the block at an address, or borrows the ECB's hold on it, and
// checks that it can be the prime block of a subfile with some LRECs. It returns
// that subfile, and what is in it now.
func (f *File) openTarget(source *subfile, items []item, a dasd.Address, borrow bool) (*subfile, contents, error) {
	s := f.newSubfile(nil)
	s.held, s.borrowed = !borrow, borrow
	if borrow {
		f.db.flushAt(a)
	}
	b, err := s.find(a, s.held)
	if err != nil {
		return nil, contents{}, err
	}
	var old contents
	s.def, s.prime, err = s.decodeTarget(source.def, b)
	if err == nil {
		s.rewind()
		err = s.checkRewrite(items)
	}
	if err == nil {
		old, err = s.collectWithNodes()
	}
	if err != nil && s.held {
		f.db.unhold(a)
	}
	return s, old, err
}

// decodeTarget works out which file a target belongs to. A record that is no
// subfile yet, such as one fresh from pool, joins the source's.
func (s *subfile) decodeTarget(source *definition, b *buffer) (*definition, *buffer, error) {
	c, a, record := s.slot.db.catalog, b.address, b.Bytes()
	at := c.locate(a)
	d, named := c.owner(at, record.ID()), c.byID[record.ID()]
	if d == nil && named != nil && named.Kind == realFile && named.nodesOf == nil && named.format.RoleOf(record) == block.Prime {
		d = named
	}
	s.def = cmp.Or(d, source)
	switch {
	case s.def.Wide != source.Wide || s.def.LRECSize != source.LRECSize:
		return nil, nil, fmt.Errorf("%w: %v belongs to %s, whose header or LRECs are not like those of %s", ErrFormat, at, d.Name, source.Name)
	case d == nil && s.def.format.Capacity(at.Size, block.Prime) >= 0:
		return source, s.emptyPrime(a, at.Size, 0), nil
	}
	prime, err := s.decodePrime(reference{address: a}, b)
	return s.def, prime, err
}

// checkRewrite checks that the subfile can be rewritten to hold some LRECs.
func (s *subfile) checkRewrite(items []item) error {
	d := s.def
	for i := range items {
		lrec := items[i].image[d.format.IDAt():]
		if len(items[i].image) > d.longest() {
			return fmt.Errorf("%w: LREC %d has %d bytes, too many for %s", ErrLRECSize, i+1, len(lrec), d.Name)
		}
		if !d.knowsID(lrec[0]) && d.KeyCheck {
			return fmt.Errorf("%w: LREC %d has ID X'%02X'", ErrLRECID, i+1, lrec[0])
		}
	}
	if d.KeyCheck && d.collation != nil {
		if i := d.collation.misplaced(items); i >= 0 {
			return fmt.Errorf("%w: LREC %d would break the default keys of %s", ErrOrder, i+1, d.Name)
		}
	}
	if !s.fits(items, 100) {
		return s.fullError()
	}
	return nil
}
