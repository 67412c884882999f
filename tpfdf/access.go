package tpfdf

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/tpfdf/internal/algorithm"
)

// An access is a way to name a subfile: what the access options said.
type access struct {
	given    Flag
	argument string
	ordinal  uint64
	address  dasd.Address
	path     int
	part     uint64 // the partition or interleave
}

// A reference leads to a block. An RCC of zero is not checked.
type reference struct {
	address dasd.Address
	rcc     dasd.RCC
}

// A route is the subfile that a slot has named, and how far it has got in reaching it.
type route struct {
	target  access       // the subfile that was last named
	pending bool         // the slot has not gone there yet
	address dasd.Address // where it last went
	// An argument on a read-only path may match several subfiles.
	matches []reference
	match   int
	// heldIndex is the index subfile that the slot holds under IndexHold.
	heldIndex dasd.Address
	scan      scan
}

// add merges the access options of a call, and reports whether they name another subfile.
// The partition stays as it was until a call names another.
func (a *access) add(next *access) (changed bool) {
	if next.given == 0 {
		return false
	}
	given := next.given &^ hasPth
	if given&hasSubfile == 0 {
		given |= a.given & hasSubfile
	} else {
		changed = a.argument != next.argument || a.ordinal != next.ordinal || a.address != next.address
		a.argument, a.ordinal, a.address = next.argument, next.ordinal, next.address
	}
	if given&hasPart == 0 {
		given |= a.given & hasPart
	} else {
		changed, a.part = changed || a.part != next.part, next.part
	}
	changed = changed || a.given != given || a.path != next.path
	a.given, a.path = given, next.path
	return changed
}

// checkAccess refuses access options that can name no subfile. It comes before a
// call does anything, so that the slot stays as it was (DF-178).
func (f *File) checkAccess(given *access) error {
	a := f.target
	a.add(given)
	if given.given&hasSubfile == 0 { // a fullfile call needs no more
		a.given &^= hasSubfile
	}
	if f.def.Kind != realFile && a.given&(hasAlg|hasOrd) != 0 {
		return f.def.workFileNameError()
	}
	return f.db.checkAccess(f.def, a)
}

func (db *dbifb) checkAccess(d *definition, a access) error {
	if d.algorithm == algorithm.Indexed && a.given&(hasOrd|hasFaddr) == 0 {
		if a.given&hasAlg == 0 && a.path == 0 {
			return nil
		}
		p, err := d.path(a.path)
		if err != nil || a.given&hasAlg == 0 {
			return err
		}
		return db.checkAccess(p.index, p.access(db.catalog, a.argument))
	}
	if a.given&hasSubfile == 0 && d.fixed != nil {
		a.given, a.ordinal = a.given|hasOrd, 0 // which every partition has
	}
	if _, err := db.addressOf(d, a); !errors.Is(err, ErrNoSubfile) {
		return err
	}
	return nil
}

func (d *definition) workFileNameError() error {
	return fmt.Errorf("%w: a %s file has one subfile for each slot, which needs no name", ErrArgument, d.Kind)
}

// setTarget notes the subfile that a call names, if it names one.
func (f *File) setTarget(a *access) { f.pending = f.target.add(a) || f.pending }

// setTargetAt names the subfile at an address as the target, for a slot that is already on it.
func (f *File) setTargetAt(a dasd.Address) {
	t := f.target
	f.target, f.pending = access{given: hasFaddr | t.given&hasPart, address: a, path: t.path, part: t.part}, false
}

// use returns the subfile that a call is to act on. If the access names another than
// the slot has, it closes that one first.
func (f *File) use(a access) (*subfile, error) {
	f.reopen()
	f.checkWaited()
	f.setTarget(&a)
	if f.sub == nil || f.pending {
		if err := f.reach(); err != nil {
			return nil, err
		}
		f.pending = false
	}
	return f.sub, f.sub.refresh()
}

func (f *File) reach() error {
	a := f.target
	f.matches, f.match = nil, 0
	switch {
	case f.def.Kind != realFile && a.given&hasFaddr == 0:
		return f.reachWorkFile()
	case f.def.algorithm == algorithm.Indexed && a.given&hasAlg != 0:
		return f.reachByIndex()
	}
	address, err := f.db.addressOf(f.def, a)
	if err == nil && f.sub != nil && f.sub.prime.address == address {
		return nil
	}
	if err := cmp.Or(f.leave(0), err); err != nil {
		return err
	}
	return f.enter(reference{address: address})
}

// reachWorkFile makes the one subfile of a W or T file, on first use.
func (f *File) reachWorkFile() error {
	if f.target.given&hasSubfile != 0 {
		return f.def.workFileNameError()
	}
	if f.sub != nil {
		return nil
	}
	s, err := f.create(f.def, f.def.Pool)
	if err == nil {
		f.setSubfile(s)
	}
	return err
}

// enter opens a subfile. The slot must have none.
func (f *File) enter(ref reference) error {
	if f.mode&NoCheck != 0 {
		ref.rcc = 0
	}
	s, err := f.open(f.def, ref, f.mode&Hold != 0)
	if err == nil {
		f.setSubfile(s)
	}
	return err
}

func (f *File) setSubfile(s *subfile) {
	f.sub = s
	if s.def.Kind != temporaryFile {
		f.address = s.prime.address
	}
	s.recallMarks()
}

// addressOf returns the prime block that an access names, with no index.
func (db *dbifb) addressOf(d *definition, a access) (dasd.Address, error) {
	switch {
	case a.path != 0 && d.algorithm != algorithm.Indexed:
		return 0, fmt.Errorf("%w: %s has no index paths", ErrOptions, d.Name)
	case a.given&hasFaddr != 0:
		return a.address, db.checkAddress(d, a.address)
	case d.fixed == nil && a.given&hasSubfile != 0:
		return 0, fmt.Errorf("%w: %s is a pool file, so it has no ordinals", ErrArgument, d.Name)
	case a.given&hasSubfile == 0 && (d.fixed == nil || d.subfiles > 1 && !d.numbered()):
		return 0, fmt.Errorf("%w: none has been named; give alg, ord or faddr", ErrNoSubfile)
	}
	ordinal, err := d.ordinalOf(a, db.catalog)
	if err != nil {
		return 0, err
	}
	return d.primeAt(ordinal), nil
}

func (db *dbifb) checkAddress(d *definition, a dasd.Address) error {
	_, err := db.section(a)
	if err == nil && a.Wide() && !d.Wide {
		err = fmt.Errorf("%w: %s has an 8-byte address, and %s has 4-byte ones", ErrFormat, db.name(a), d.Name)
	}
	return err
}

// ordinalOf returns the ordinal, in the whole file, that an access names.
func (d *definition) ordinalOf(a access, c *Catalog) (ordinal uint64, err error) {
	ordinal = a.ordinal
	if a.given&hasAlg != 0 {
		ordinal, a.part, err = d.compute([]byte(a.argument), a.part, c)
		if err != nil {
			return 0, fmt.Errorf("%w: %w", ErrArgument, err)
		}
	}
	switch {
	case a.part >= d.parts:
		return 0, fmt.Errorf("%w: %s has no partition or interleave %d", ErrFace, d.Name, a.part)
	case ordinal >= d.subfiles:
		return 0, fmt.Errorf("%w: ordinal %d is beyond the %s of %s", ErrFace, ordinal, text.Count(d.subfiles, "subfile"), d.Name)
	}
	return d.inFile(ordinal, a.part), nil
}

// compute runs the file's algorithm, which may choose the partition too.
func (d *definition) compute(argument []byte, part uint64, c *Catalog) (ordinal, partition uint64, err error) {
	if d.UserAlgorithm != nil {
		ordinal, err = d.UserAlgorithm(argument, d.subfiles)
		return ordinal, part, err
	}
	partition, named, err := d.algorithm.Partition(argument)
	if err != nil {
		return 0, 0, err
	}
	if !named {
		partition = part
	}
	ordinal, err = d.algorithm.Ordinal(argument, d.subfiles, c.layout.Page)
	return ordinal, partition, err
}

// inFile turns an ordinal of a partition or interleave into one of the whole
// file (DF-32, DF-33).
func (d *definition) inFile(ordinal, part uint64) uint64 {
	if d.Interleaves > 0 {
		return ordinal*d.parts + part
	}
	return part*d.subfiles + ordinal
}

// inScan turns an ordinal of the whole file into one as fullfile processing counts them:
// within the partition or interleave, if an access names one.
func (d *definition) inScan(ordinal uint64, a access) uint64 {
	switch {
	case a.given&hasPart == 0:
		return ordinal
	case d.Interleaves > 0:
		return ordinal / d.parts
	}
	return ordinal % d.subfiles
}

func (d *definition) primeAt(ordinal uint64) dasd.Address {
	return d.fixed.Address(d.BaseOrdinal + ordinal)
}

// ordinalAt returns the ordinal of the subfile whose prime block is at a location,
// if the file has one there.
func (d *definition) ordinalAt(at dasd.Location) (uint64, bool) {
	if d.fixed == nil || at.Pool != 0 || at.Type != d.fixed.Name || at.Ordinal < d.BaseOrdinal {
		return 0, false
	}
	ordinal := at.Ordinal - d.BaseOrdinal
	return ordinal, ordinal < d.parts*d.subfiles
}

func (d *definition) numbered() bool { return d.algorithm == algorithm.Numbered }
