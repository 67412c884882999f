package tpfdf

import (
	"errors"
	"fmt"
	"slices"
)

const manyLRECs = All | AllDownward | AllUpward | Initialize | hasLRECList

var dfdel = &signature{name: "dfdel",
	takes: manyLRECs | Begin | Next | Last | FullFile | NoKey | NoDump | hasLRECNbr | hasInclude | hasExclude | hasAccess,
	oneOf: []Flag{
		manyLRECs | Next | Last | hasLRECNbr, hasInclude | hasExclude | hasLRECList,
		FullFile | AllDownward | AllUpward | Last | hasLRECNbr | hasLRECList, Begin | AllUpward,
	}}

// Dfdel deletes the current LREC. The next read returns the one that followed it.
// With nothing to delete the error is [ErrNotFound]. It takes the access options,
// [NoKey], and:
//
//   - [Next], [Begin], [Last] and [LRECNbr] first read as [File.Dfred] does.
//   - [All] deletes every LREC that matches the active keys, [AllDownward] those
//     from the current one on, and [AllUpward] those before it.
//   - [LRECList] deletes the LRECs with those numbers, or if one is missing, none.
//   - [Initialize] empties the subfile, and releases its overflow blocks.
//   - [FullFile] is All, or Initialize, for every subfile; with Next it deletes one.
//   - [Include] and [Exclude] name files. Subfiles of those included, or not
//     excluded, are released with the index LRECs that refer to them.
func (f *File) Dfdel(opts ...Option) error {
	return f.call(dfdel, opts, func(o *options) error {
		f.checkScope()
		d := deletion{File: f, options: *o}
		if err := d.run(); err != nil {
			return err
		}
		return d.releaseOrphans()
	})
}

// A deletion is one call of Dfdel.
type deletion struct {
	*File
	options
	count   int
	orphans []entry // deleted index LRECs whose subfiles are to go too
}

func (d *deletion) run() (err error) {
	if d.has(Next|Last|hasLRECNbr) || d.has(Begin) && !d.has(manyLRECs|FullFile) {
		if err := d.read(&d.options); err != nil {
			return err
		}
		return d.current(d.sub)
	}
	d.setTarget(&d.access)
	if d.has(NoKey) {
		d.keys = nil
	}
	err = d.eachSubfile(d.has(FullFile), d.within)
	if err == nil && d.count == 0 && !d.has(Initialize) {
		return ErrNotFound
	}
	return err
}

// within makes the call's deletes in one subfile.
func (d *deletion) within(s *subfile) error {
	switch {
	case d.has(Initialize):
		return d.initialize(s)
	case d.has(hasLRECList):
		return d.listed(s, d.list.(LRECList))
	case d.has(AllUpward):
		return d.upward(s)
	case d.has(All|FullFile) || d.has(Begin):
		s.rewind()
		return s.eachMatch(d.keys, func() error { return d.current(s) })
	case d.has(AllDownward):
		s.on = false
		return s.eachMatch(d.keys, func() error { return d.current(s) })
	case s.on:
		return d.current(s)
	}
	return nil
}

// eachMatch makes each matching LREC current in turn, from the cursor on.
func (s *subfile) eachMatch(keys selection, visit func() error) error {
	for {
		found, err := s.next(keys)
		if found {
			err = visit()
		}
		if !found || err != nil {
			return err
		}
	}
}

func (d *deletion) current(s *subfile) error {
	s.checkHeld()
	d.countDeleted(s.def, s.image())
	return s.remove()
}

func (d *deletion) countDeleted(def *definition, image []byte) {
	d.count++
	if e, ok := def.entryIn(image); ok && d.selects(e.path.detail.Name) {
		d.orphans = append(d.orphans, e)
	}
}

func (d *deletion) initialize(s *subfile) error {
	s.checkHeld()
	old, err := s.collectWithNodes()
	if err != nil || s.empty() {
		return err
	}
	for _, it := range old.items {
		d.countDeleted(s.def, it.image)
	}
	return s.rewrite(old, nil, nil)
}

// upward counts the LRECs above the position, since deletes may move the position.
func (d *deletion) upward(s *subfile) error {
	stop, on, above := s.place(), s.on, 0
	err := s.walk(func(b *buffer) bool {
		if b.address == stop.block {
			above += stop.index
			return false
		}
		above += b.Len()
		return true
	})
	for s.rewind(); above > 0 && err == nil; above-- {
		var found bool
		found, err = s.nextPlace()
		if found && d.keys.matches(s.image()) && !s.vacant(s.image()) {
			err = d.current(s)
		}
	}
	if err == nil && on {
		_, err = s.nextPlace()
	} else if s.on {
		s.index, s.on = s.index+1, false
	}
	return err
}

func (d *deletion) listed(s *subfile, numbers LRECList) error {
	if len(numbers) == 0 || numbers[0] < 1 || !slices.IsSorted(numbers) || len(slices.Compact(slices.Clone(numbers))) < len(numbers) {
		return fmt.Errorf("%w: %w: they must ascend from 1", ErrNotFound, errBadList)
	}
	if s.def.numbered() {
		return fmt.Errorf("%w: under %s, delete one LREC number at a time", ErrOptions, s.def.Algorithm)
	}
	highest := numbers[len(numbers)-1]
	switch err := outcome(s.nth(d.keys, int64(highest))); {
	case errors.Is(err, ErrNotFound):
		return fmt.Errorf("%w: %w: there is no LREC %d", err, errBadList, highest)
	case err != nil:
		return err
	}
	s.rewind()
	for n := 1; len(numbers) > 0; n++ {
		err := outcome(s.next(d.keys))
		if err == nil && n == numbers[0] {
			numbers, err = numbers[1:], d.current(s)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// releaseOrphans deletes the subfiles to which the deleted index LRECs referred
// (DF-144), once those LRECs are gone from DASD.
func (d *deletion) releaseOrphans() error {
	if len(d.orphans) == 0 {
		return nil
	}
	if d.sub != nil {
		d.sub.flushAndWait()
	}
	for len(d.orphans) > 0 {
		e := d.orphans[0]
		d.orphans = d.orphans[1:]
		if err := d.releaseOrphan(e); err != nil {
			return err
		}
	}
	return nil
}

func (d *deletion) releaseOrphan(e entry) error {
	x := d.db.newFile(e.path.detail, Hold)
	s, err := x.useAt(e.reference)
	if errors.Is(err, ErrNoSubfile) { // two of the LRECs referred to it
		return nil
	}
	if err != nil {
		return err
	}
	old, err := s.collect()
	if err != nil {
		return err
	}
	for _, it := range old.items {
		d.countDeleted(s.def, it.image)
	}
	return x.destroy(&options{})
}
