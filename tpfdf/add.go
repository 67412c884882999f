package tpfdf

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/tpfdf/internal/algorithm"
)

var dfadd = &signature{name: "dfadd",
	takes: Unique | Before | After | Index | PathAll | NoKey | NullRec | NoDump | hasLRECNbr | hasAccess,
	oneOf: []Flag{Before | After | hasLRECNbr}}

// Dfadd inserts an LREC, and makes it current. It goes where the default keys put
// it, behind any with equal keys; in a file with none, where the active keys'
// organization puts it; and otherwise at the end. A fixed-length LREC is padded
// with zeros. It takes the access options, and:
//
//   - [Before] and [After] place it by the current LREC, or in the gap where a read
//     stopped, and [LRECNbr] at that number. Default keys that are checked, as
//     those of a B+Tree file are, overrule all three. Before or After with no
//     current LREC and no earlier read of the subfile is system error DB0105.
//   - [Unique] refuses it with [ErrDuplicate] if its keys are there already. The
//     LREC that has them is then current.
//   - [Index] creates a missing subfile, and indexes it on its path or [PathAll].
//   - [NullRec] adds zeros behind the LREC's ID, at the end unless placed.
//   - [NoKey] drops the active keys first.
//
// A pool file with no index gets a new subfile if the slot has named none.
func (f *File) Dfadd(lrec LREC, opts ...Option) error {
	return f.call(dfadd, opts, func(o *options) error {
		f.checkScope()
		if o.has(NoKey) {
			f.keys = nil
		}
		image, err := f.checkAdd(lrec, o)
		if err != nil {
			return err
		}
		if f.def.numbered() && o.has(hasLRECNbr) {
			return f.addNumbered(o, image)
		}
		use := f.useToAdd
		if o.has(Before | After) {
			use = f.usePosition
		}
		s, err := use(o)
		if err != nil {
			return err
		}
		s.checkHeld()
		return s.add(image, f.keys, o)
	})
}

// checkAdd checks an LREC and the options of its add, and returns its image.
func (f *File) checkAdd(lrec LREC, o *options) ([]byte, error) {
	d := f.def
	if f.sub != nil && !f.pending && !o.has(hasSubfile) {
		d = f.sub.def
	}
	image, err := d.image(lrec)
	switch {
	case err != nil:
		return nil, err
	case o.has(hasLRECNbr) && o.number < 1:
		return nil, fmt.Errorf("%w: LREC numbers start at 1", ErrOptions)
	case o.has(NullRec) && d.KeyCheck:
		return nil, fmt.Errorf("%w: a null LREC would break the order of a B+Tree or key_check file", ErrOptions)
	case o.has(Before|After) && d.numbered():
		return nil, fmt.Errorf("%w: under %s an LREC is placed by its number", ErrOptions, d.Algorithm)
	case o.has(PathAll) && !o.has(Index):
		return nil, fmt.Errorf("%w: path_all needs index", ErrOptions)
	case !d.knowsID(lrec.ID()) && f.db.noDump:
		return nil, fmt.Errorf("%w: X'%02X'", ErrLRECID, lrec.ID())
	case !d.knowsID(lrec.ID()):
		f.db.e.Fail(DumpLRECID, "%s has default keys, but none for LREC ID X'%02X'", d.Name, lrec.ID())
	case o.has(NullRec):
		clear(image[d.format.IDAt()+1:])
	}
	return image, nil
}

func (d *definition) knowsID(id byte) bool {
	return d.collation == nil || d.collation.byID[id] != nil
}

// image returns the stored form of an LREC, if the file can hold it.
func (d *definition) image(lrec LREC) ([]byte, error) {
	longest := d.longest() - d.format.IDAt()
	if d.LRECSize > 0 {
		longest = d.LRECSize
	}
	switch {
	case len(lrec) == 0:
		return nil, fmt.Errorf("%w: an LREC has at least its ID", ErrLRECSize)
	case len(lrec) > longest:
		return nil, fmt.Errorf("%w: it has %d bytes from its ID on, and %s has room for %d", ErrLRECSize, len(lrec), d.Name, longest)
	case lrec.ID() == 0 && d.numbered():
		return nil, fmt.Errorf("%w: under %s, LREC ID 0 marks a vacant place", ErrOptions, d.Algorithm)
	}
	return d.format.Image(lrec), nil
}

// useToAdd is use, but creates the subfile where an add may.
func (f *File) useToAdd(o *options) (*subfile, error) {
	s, err := f.use(o.access)
	d := f.def
	switch {
	case !errors.Is(err, ErrNoSubfile):
		return s, err
	case o.has(Index) && d.algorithm == algorithm.Indexed && d.fixed == nil && f.target.given&hasAlg != 0:
		return f.reachOrCreate(o.has(PathAll))
	case d.algorithm == algorithm.None && d.fixed == nil && f.target.given&hasSubfile == 0:
		return f.createHere()
	}
	return nil, err
}

// usePosition is use, for an add that needs a current LREC or a gap (DF-183).
func (f *File) usePosition(o *options) (*subfile, error) {
	s, err := f.use(o.access)
	if errors.Is(err, ErrNoSubfile) || err == nil && !s.on && !s.wasRead {
		f.db.e.Fail(DumpCallSequence, "dfadd %v on %s needs a position, but nothing has been read; call dfred first", o.given&(Before|After), f.name)
	}
	return s, err
}

func (s *subfile) add(image []byte, keys selection, o *options) error {
	if s.def.Kind == temporaryFile && s.prime.Len() > 0 {
		s.rewind()
		s.on = true
		return s.replace(image)
	}
	c := s.def.collation
	if c == nil {
		c = keys.collation()
	}
	placed := o.has(Before|After|hasLRECNbr) && (!s.def.KeyCheck || s.def.collation == nil)
	from, on := s.place(), s.on
	if o.has(Unique) || s.def.Unique {
		if err := s.checkUnique(c, image); err != nil {
			return err
		}
	}
	var err error
	switch {
	case placed && o.has(hasLRECNbr):
		err = s.toNumber(keys, o.number)
	case placed:
		err = s.jump(from, false)
		if on && o.has(After) {
			s.index++
		}
	case o.has(NullRec) || !c.orders():
		err = s.toEnd()
	default:
		err = s.seek(c, s.soughtKey(c, image), true)
	}
	if err == nil {
		err = s.insert(image)
	}
	if s.def.AddCurrent && errors.Is(err, ErrFull) {
		return s.addCurrent(image)
	}
	return err
}

// checkUnique looks through the LRECs that sort with an image for one with its keys.
func (s *subfile) checkUnique(c *collation, image []byte) error {
	key := s.soughtKey(c, image)
	if err := s.seek(c, key, false); err != nil {
		return err
	}
	for {
		found, err := s.next(nil)
		if !found || !bytes.Equal(s.sortKey(c, s.image()), key) {
			s.on = false
			return err
		}
		if c.same(s.image(), image) {
			return ErrDuplicate
		}
	}
}

// toNumber goes to the gap in which an LREC would be the nth to match.
func (s *subfile) toNumber(keys selection, n int64) error {
	if n == 1 && len(keys) == 0 {
		s.rewind()
		return nil
	}
	found, err := s.nth(keys, max(n-1, 1))
	s.on = false
	if found && n > 1 {
		s.index++
	}
	return outcome(found || n == 1 && err == nil, err)
}
