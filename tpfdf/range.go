package tpfdf

import (
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/tpfdf/internal/algorithm"
)

// An argumentRange is what [BegAlg] and [EndAlg] gave. Either may be nil.
type argumentRange struct{ beg, end Alg }

// resolveRange turns the arguments of a range into ordinals.
func (f *File) resolveRange(o *options) (err error) {
	if o.limits.beg != nil {
		o.beg, err = f.scanOrdinal(o.limits.beg)
	}
	if o.limits.end != nil && err == nil {
		o.end, err = f.scanOrdinal(o.limits.end)
	}
	o.limits = argumentRange{}
	return err
}

// scanOrdinal returns the ordinal, as fullfile processing counts them, that an
// argument names.
func (f *File) scanOrdinal(argument Alg) (uint64, error) {
	top, _, via, err := f.scannedFile()
	if err != nil {
		return 0, err
	}
	a := access{given: hasAlg, argument: string(argument), part: f.target.part}
	for p := via; p != nil; p = p.parent {
		a = p.access(f.db.catalog, a.argument)
	}
	ordinal, err := top.ordinalOf(a, f.db.catalog)
	return top.inScan(ordinal, f.target), err
}

var dfadr = &signature{name: "dfadr", takes: NoDump | hasAlg | hasOrd | hasPart | hasRange, keepsCurrent: true, stored: true}

// Dfadr returns the address of a prime block of a fixed file, and its ordinal in the
// whole file. The subfile is the one that [Alg] or [Ord] names, or else the slot's.
// Dfadr does no I/O, and the slot stays where it is.
//
// [Beg] and [End] limit later fullfile processing, and start it afresh. With
// [WrapAround] it runs on from the last subfile to the first, until it has been
// everywhere; without Beg it then starts at the subfile named.
func (f *File) Dfadr(opts ...Option) (address dasd.Address, ordinal uint64, err error) {
	err = f.call(dfadr, opts, func(o *options) error {
		if err := f.resolveRange(o); err != nil {
			return err
		}
		a := f.target
		a.add(&o.access)
		if a.given&hasSubfile == 0 && o.has(hasRange) {
			a.given, a.ordinal = a.given|hasOrd, o.beg
		}
		if f.def.algorithm == algorithm.Indexed && a.given&hasAlg != 0 {
			return fmt.Errorf("%w: an index leads to the subfiles of %s, so their addresses cannot be computed", ErrArgument, f.def.Name)
		}
		found, err := f.db.addressOf(f.def, a)
		if err != nil {
			return err
		}
		at := f.db.catalog.locate(found)
		n, fixed := f.def.ordinalAt(at)
		if o.has(WrapAround) && !o.has(hasBeg) && fixed {
			o.given, o.beg = o.given|hasBeg, f.def.inScan(n, f.target)
		}
		if err = f.limitScan(o); err == nil {
			address = found
			if fixed {
				ordinal = n
			}
		}
		return err
	})
	return address, ordinal, err
}

var dfopt = &signature{name: "dfopt", takes: hasRange | hasPart | hasPth, keepsCurrent: true, stored: true}

// Dfopt sets options for the later calls on an open file: the [Beg], [End] and
// [WrapAround] of fullfile processing, which starts afresh, and the [Partition],
// [Interleave] or [Pth]. Those that it is not given stay as they were (DF-176).
func (f *File) Dfopt(opts ...Option) error {
	return f.call(dfopt, opts, func(o *options) error {
		if !o.has(hasPth) {
			o.access.path = f.target.path
		}
		if err := f.checkAccess(&o.access); err != nil {
			return err
		}
		if !o.has(hasBeg) {
			o.beg = f.scan.beg
		}
		if !o.has(hasEnd) {
			o.end = f.scan.end
		}
		o.given |= f.scan.given
		before := f.route
		f.setTarget(&o.access)
		err := f.limitScan(o)
		if err != nil {
			f.route = before
		}
		return err
	})
}
