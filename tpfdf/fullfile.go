package tpfdf

import (
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/tpfdf/internal/algorithm"
)

// A scan is the state of fullfile processing. It counts the ordinals of the slot's
// partition or interleave, if a call has named one, and otherwise of the whole
// file. A pool file is scanned through the fixed file at the top of its index.
type scan struct {
	given    Flag // of hasRange
	beg, end uint64

	started, ended bool
	next, left     uint64
}

// scannedFile returns the fixed file whose ordinals a scan counts, how many there are,
// and the path from it to the slot's file if that is another.
func (f *File) scannedFile() (top *definition, count uint64, via *path, err error) {
	top = f.def
	if top.fixed == nil && top.algorithm == algorithm.Indexed {
		via, err = top.path(f.target.path)
		if err != nil {
			return nil, 0, nil, err
		}
		top = via.top()
	}
	switch {
	case top.fixed == nil:
		return nil, 0, nil, fmt.Errorf("%w: fullfile processing needs a fixed file, or an index", ErrOptions)
	case f.target.given&hasPart == 0:
		return top, top.parts * top.subfiles, via, nil
	}
	_, err = top.ordinalOf(access{part: f.target.part}, f.db.catalog)
	return top, top.subfiles, via, err
}

// limitScan takes the range that a call gives, if it gives one (DF-166).
func (f *File) limitScan(o *options) error {
	if !o.has(hasRange) {
		return nil
	}
	_, count, _, err := f.scannedFile()
	if err == nil {
		err = f.resolveRange(o)
	}
	switch {
	case err != nil:
		return err
	case max(o.beg, o.end) >= count:
		return fmt.Errorf("%w: ordinal %d is beyond the last, %d", ErrFace, max(o.beg, o.end), count-1)
	case o.has(hasEnd) && o.beg > o.end && !o.has(WrapAround):
		return fmt.Errorf("%w: beg is after end, which needs wraparound", ErrOptions)
	}
	f.scan = scan{given: o.given & hasRange, beg: o.beg, end: o.end}
	return nil
}

// startScan starts fullfile processing. Unless it is from the top or a range says
// otherwise, it goes on from the subfile that the slot has named.
func (f *File) startScan(fromTop bool) error {
	top, count, via, err := f.scannedFile()
	if err != nil {
		return err
	}
	sc, resumed := &f.scan, false
	first := sc.beg
	if !fromTop && via == nil && sc.given&hasBeg == 0 && (f.sub != nil || f.target.given&hasSubfile != 0) {
		s, err := f.use(access{})
		if err != nil {
			return err
		}
		at := f.db.catalog.locate(s.prime.address)
		if ordinal, ours := top.ordinalAt(at); ours {
			first, resumed = top.inScan(ordinal, f.target), true
		}
	}
	sc.started, sc.next, sc.left = true, first, sc.length(first, count)
	f.matches, f.match = nil, 0
	if !resumed || sc.left == 0 {
		return f.leave(0)
	}
	sc.next, sc.left = (first+1)%count, sc.left-1
	return nil
}

// length returns the number of ordinals to visit, of count, from first on.
func (sc *scan) length(first, count uint64) uint64 {
	switch wraps := sc.given&WrapAround != 0; {
	case sc.given&hasEnd == 0 && wraps:
		return count
	case sc.given&hasEnd == 0:
		return count - first
	case first <= sc.end:
		return sc.end - first + 1
	case wraps:
		return count - first + sc.end + 1
	}
	return 0
}

// nextSubfile moves the slot on to the next subfile of a fullfile scan, or to the
// next that its argument matches. It reports false if there is none.
func (f *File) nextSubfile(fullFile bool) (bool, error) {
	if f.scan.started && !fullFile {
		return false, nil
	}
	for {
		if f.match+1 >= len(f.matches) {
			if !fullFile || f.scan.left == 0 {
				return false, nil
			}
			if err := f.nextOrdinal(); err != nil {
				return false, err
			}
			continue
		}
		f.match++
		if err := f.leave(0); err != nil {
			return false, err
		}
		ref := f.matches[f.match]
		if fullFile {
			f.setTargetAt(ref.address)
		}
		// One that an index led to may have been released since.
		if err := f.enter(ref); !errors.Is(err, ErrNoSubfile) || f.def.fixed != nil {
			return err == nil, err
		}
	}
}

// nextOrdinal lines up the subfiles under the scan's next ordinal.
func (f *File) nextOrdinal() error {
	top, count, via, err := f.scannedFile()
	if err != nil {
		return err
	}
	sc := &f.scan
	ordinal := sc.next
	if f.target.given&hasPart != 0 {
		ordinal = top.inFile(ordinal, f.target.part)
	}
	sc.next, sc.left = (sc.next+1)%count, sc.left-1
	f.matches, f.match = append(f.matches[:0], reference{address: top.primeAt(ordinal)}), -1
	if via != nil {
		f.matches, err = f.db.below(via, f.matches[0])
	}
	return err
}

// position readies the slot for a call that works forward through LRECs, in one
// subfile or with FullFile in all. With Begin it goes to the top of them.
func (f *File) position(o *options) error {
	f.reopen()
	if f.scan.ended {
		return ErrEndOfFile
	}
	if o.has(NoKey) {
		f.keys = nil
	}
	fullFile := o.has(FullFile) && f.def.Kind == realFile
	f.setTarget(&o.access)
	if fullFile {
		fromTop := o.has(Begin) && !o.has(hasSubfile)
		if !f.scan.started || f.pending || o.has(Begin) {
			if err := f.startScan(fromTop); err != nil {
				return err
			}
		}
		f.pending = false
		if f.sub == nil {
			return nil
		}
	} else if o.has(Begin) && f.match > 0 && !f.scan.started {
		f.pending = true
	}
	s, err := f.use(access{})
	if err == nil && o.has(Begin) {
		s.rewind()
	}
	return err
}

// forward goes on to the next LREC that matches the active keys, through as many
// subfiles as it must.
func (f *File) forward(fullFile bool) error {
	for {
		if f.sub != nil {
			found, err := f.sub.next(f.keys)
			if err != nil && fullFile { // so that the next call goes on behind it
				return errors.Join(err, f.leave(NoPack))
			}
			if found || err != nil {
				return err
			}
		}
		if more, err := f.nextSubfile(fullFile); !more {
			return f.endSearch(fullFile, err)
		}
	}
}

// endSearch returns the error of a search that has run out of subfiles.
func (f *File) endSearch(fullFile bool, err error) error {
	switch {
	case err != nil:
		return err
	case fullFile:
		f.scan.ended = true
		return ErrEndOfFile
	}
	return ErrNotFound
}

// eachSubfile visits the slot's subfile, or with fullFile every one of its file.
func (f *File) eachSubfile(fullFile bool, visit func(*subfile) error) error {
	if !fullFile || f.def.Kind != realFile {
		s, err := f.use(access{})
		if err != nil {
			return err
		}
		return visit(s)
	}
	f.reopen()
	for err := f.startScan(true); ; err = visit(f.sub) {
		more := false
		if err == nil {
			more, err = f.nextSubfile(true)
		}
		if !more {
			f.scan.started = false
			return err
		}
	}
}
