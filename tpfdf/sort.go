package tpfdf

import (
	"bytes"
	"fmt"
	"io"
	"slices"
)

const sortFlags = FullFile | Release | Relfc | NoDump

var (
	dfsrt = &signature{name: "dfsrt", takes: sortFlags, stored: true}
	dfmrg = &signature{name: "dfmrg", takes: sortFlags, stored: true}
	dfdsp = &signature{name: "dfdsp", takes: FullFile | NoKey | NoDump | hasStrip | hasAccess}
)

// Dfsrt replaces the LRECs of this slot's subfile by those of the input's, in the
// order of some keys. Only the place, length, order and packing of a key count,
// and one with no order is ascending. Without keys, this file's default keys serve.
// Equal LRECs keep their order.
//
//   - [FullFile] takes every subfile of the input file.
//   - [Relfc] then deletes what was taken, and closes the input.
//   - [Release] closes the input.
func (f *File) Dfsrt(input *File, keys []Key, opts ...Option) error {
	return f.call(dfsrt, opts, func(o *options) error { return f.combine(input, keys, o, false) })
}

// Dfmrg is [File.Dfsrt] that keeps this subfile's own LRECs, ahead of equal ones
// from the input. Each subfile must be in order already, or the error is [ErrOrder].
func (f *File) Dfmrg(input *File, keys []Key, opts ...Option) error {
	return f.call(dfmrg, opts, func(o *options) error { return f.combine(input, keys, o, true) })
}

func (f *File) combine(input *File, keys []Key, o *options, merge bool) error {
	switch {
	case input == nil || input.db != f.db || input.released:
		f.db.e.Fail(DumpSubfileNotOpen, "the input of %s is not open", f.db.call)
	case input == f && (merge || o.has(FullFile|Release|Relfc)):
		return fmt.Errorf("%w: the input needs a slot of its own", ErrOptions)
	case o.has(FullFile) && input.def.Kind != realFile && !merge:
		return fmt.Errorf("%w: fullfile does not go with a %s file", ErrOptions, input.def.Kind)
	}
	s, err := f.useToChange(access{})
	if err != nil {
		return err
	}
	c, err := s.def.sortOrder(keys)
	if err != nil {
		return err
	}
	old, err := s.collectWithNodes()
	if err != nil {
		return err
	}
	var items []item
	if merge {
		items = slices.Clone(old.items)
		if c.misplaced(items) >= 0 {
			return fmt.Errorf("%w: in %s, which is to be merged into", ErrOrder, s.name())
		}
	}
	err = input.eachSubfile(o.has(FullFile), func(in *subfile) error {
		taken, err := s.takeLRECs(in, o)
		if err == nil && merge && c.misplaced(taken) >= 0 {
			err = fmt.Errorf("%w: in %s, which is to be merged", ErrOrder, in.name())
		}
		items = append(items, taken...)
		return err
	})
	if err != nil {
		return err
	}
	c.sort(items)
	if err := s.checkRewrite(items); err != nil {
		return err
	}
	if err := s.rewrite(old, items, old.overflow); err != nil {
		return err
	}
	return input.finishInput(s, o)
}

func (d *definition) sortOrder(keys []Key) (*collation, error) {
	if len(keys) == 0 && d.collation != nil {
		return d.collation, nil
	}
	keys = slices.Clone(keys)
	for i := range keys {
		k := keys[i]
		keys[i] = Key{At: k.At, Length: k.Length, Value: k.Value, Order: max(k.Order, Up), Packed: k.Packed}
	}
	compiled, err := compileKeys(keys, false)
	if err == nil && len(keys) == 0 {
		err = fmt.Errorf("%w: it needs keys, since %s has no default keys", ErrOptions, d.Name)
	}
	return compiled.collation(), err
}

// takeLRECs returns the LRECs of an input subfile, in the form that this one stores.
func (s *subfile) takeLRECs(in *subfile, o *options) ([]item, error) {
	if o.has(Relfc) {
		if in.prime.address == s.prime.address {
			return nil, fmt.Errorf("%w: relfc would delete the output, which is among the input", ErrOptions)
		}
		in.slot.checkScope()
		in.checkHeld()
	}
	from, err := in.collect()
	items := slices.DeleteFunc(from.items, func(it item) bool { return in.vacant(it.image) })
	for i := 0; i < len(items) && err == nil && in != s; i++ {
		items[i].from = place{}
		items[i].image, err = s.def.image(items[i].image[in.def.format.IDAt():])
	}
	return items, err
}

// sort puts LRECs in order, and keeps that of equal ones.
func (c *collation) sort(items []item) {
	type keyed struct {
		item
		key []byte
	}
	sorted := make([]keyed, len(items))
	for i, it := range items {
		sorted[i] = keyed{it, c.key(nil, it.image)}
	}
	slices.SortStableFunc(sorted, func(a, b keyed) int { return bytes.Compare(a.key, b.key) })
	for i := range sorted {
		items[i] = sorted[i].item
	}
}

// finishInput deletes or closes the input of a sort or merge, if its options say so.
func (f *File) finishInput(output *subfile, o *options) error {
	if o.has(Relfc) && f.def.Kind == realFile {
		if output.def.Kind == realFile { // the LRECs must be on DASD somewhere at all times
			output.flushAndWait()
		}
		if err := f.eachSubfile(o.has(FullFile), func(*subfile) error { return f.destroy(&options{}) }); err != nil {
			return err
		}
	}
	if o.has(Relfc | Release) {
		return f.close(&options{given: Always})
	}
	return nil
}

// Dfdsp writes the subfile's LRECs that match the active keys, one a line, with a
// dot for each byte that is not printable. It leaves no LREC current. [Strip] leaves
// out leading bytes. It takes the access options, [FullFile] and [NoKey].
func (f *File) Dfdsp(w io.Writer, opts ...Option) error {
	return f.call(dfdsp, opts, func(o *options) error {
		if o.number < 0 {
			return fmt.Errorf("%w: strip cannot be negative", ErrDisplay)
		}
		f.setTarget(&o.access)
		if o.has(NoKey) {
			f.keys = nil
		}
		return f.eachSubfile(o.has(FullFile), func(s *subfile) error {
			s.rewind()
			return s.eachMatch(f.keys, func() error {
				lrec := s.image()[s.def.format.IDAt():]
				if _, err := fmt.Fprintln(w, f.db.catalog.layout.Page.Display(lrec[min(o.number, int64(len(lrec))):])); err != nil {
					return fmt.Errorf("%w: %w", ErrDisplay, err)
				}
				return nil
			})
		})
	})
}
