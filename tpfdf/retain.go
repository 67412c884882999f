package tpfdf

import (
	"bytes"
	"fmt"
	"slices"
)

// maxStackRefs limits the reference numbers of one ECB, over all its files (DF-104).
const maxStackRefs = 250

// A Stack is the area in which [File.Dfret] keeps a position for the program.
// Its address is an [Option]. What it holds is TPFDF's own.
type Stack struct {
	slot  *File
	epoch int
	mark  mark
}

// A mark is a retained position.
type mark struct {
	place
	ref StackRef
	// sub is the subfile as the slot has it, or had it when it left. A mark is
	// good there again only if the sequence counter and the image both agree.
	sub   *subfile
	image []byte
	gone  bool // the LREC was deleted, or changed by another slot
}

// retained is the positions of one slot.
type retained struct {
	method Flag    // Previous, hasStack or hasStackRef, once one has been used
	marks  []*mark // which follow their LRECs; those in Stack areas cannot
	epoch  int     // advances whenever the positions in Stack areas go stale
}

var dfret = &signature{name: "dfret", takes: Current | hasStack | hasStackRef, oneOf: []Flag{hasStack | hasStackRef}, keepsCurrent: true}

// Dfret retains the position of the current LREC, for a later [File.Dfred]. The
// file must be open with [Hold] or [Detac]. [Current] says what is done anyway.
// With no current LREC it is system error DB017E.
// Until it is closed, a file keeps to one of three methods:
//
//   - With no other option one position is kept, and [Previous] reads it.
//   - [StackRef] keeps it under a number. An ECB can use 250 different
//     numbers, over all its files.
//   - *[Stack] keeps it in that area, until the file is next added to, deleted
//     from or replaced in.
//
// The first two follow their LREC wherever it moves. A read of a position that is
// no longer good returns [ErrNotRetained], and never another LREC.
func (f *File) Dfret(opts ...Option) error {
	return f.call(dfret, opts, func(o *options) error {
		s := f.sub
		if s == nil || f.pending || s.stale || !s.on {
			f.db.e.Fail(DumpNothingToRetain, "dfret on %s needs a current LREC, but there is none; a dfred must find one first", f.name)
		}
		method, err := f.checkMethod(o)
		if err != nil {
			return err
		}
		m := mark{place: s.place(), ref: StackRef(o.number), sub: s, image: bytes.Clone(s.image())}
		switch old := f.markFor(m.ref); {
		case method == hasStack:
			*o.list.(*Stack) = Stack{f, f.epoch, m}
		case old != nil:
			*old = m
		case method == hasStackRef && !f.db.hasRoomFor(m.ref):
			return fmt.Errorf("%w: an ECB can have %d", ErrRetainLimit, maxStackRefs)
		default:
			f.marks = append(f.marks, &m)
		}
		f.method = method
		return nil
	})
}

// checkMethod returns the method that a call uses, if the slot may use it.
func (f *File) checkMethod(o *options) (Flag, error) {
	method := o.given & (hasStack | hasStackRef)
	if method == 0 {
		method = Previous
	}
	switch area, _ := o.list.(*Stack); {
	case f.mode&(Hold|Detac) == 0:
		return 0, fmt.Errorf("%w: retained positions need a file opened with hold or detac", ErrNotHeld)
	case f.method != 0 && f.method != method:
		return 0, fmt.Errorf("%w: it has used %v, and must be closed before it uses %v", ErrRetainMethod, f.method, method)
	case method == hasStack && area == nil:
		return 0, fmt.Errorf("%w: the stack area is nil", ErrOptions)
	}
	return method, nil
}

func (r *retained) markFor(ref StackRef) *mark {
	if i := slices.IndexFunc(r.marks, func(m *mark) bool { return m.ref == ref }); i >= 0 {
		return r.marks[i]
	}
	return nil
}

// hasRoomFor reports whether the ECB may use a reference number. One that several
// files use counts once (DF-104).
func (db *dbifb) hasRoomFor(ref StackRef) bool {
	used := map[StackRef]bool{ref: true}
	for _, f := range db.slots {
		for i := 0; i < len(f.marks) && f.method == hasStackRef; i++ {
			used[f.marks[i].ref] = true
		}
	}
	return len(used) <= maxStackRefs
}

func (r *retained) forgetMarks() { *r = retained{epoch: r.epoch + 1} }

// requestedMark returns the position that a read asks for.
func (f *File) requestedMark(o *options) (*mark, error) {
	method, err := f.checkMethod(o)
	if err != nil {
		return nil, err
	}
	switch area, _ := o.list.(*Stack); {
	case o.has(hasAccess):
		return nil, fmt.Errorf("%w: a retained position names its own subfile", ErrOptions)
	case method == hasStack && area.slot != f:
		return nil, fmt.Errorf("%w: the stack area was not filled since this file was opened", ErrNotRetained)
	case method == hasStack && area.epoch != f.epoch:
		return nil, fmt.Errorf("%w: the stack area is stale, since the file has been changed or closed; stackref would follow the LREC", ErrNotRetained)
	case method == hasStack:
		return &area.mark, nil
	}
	m := f.markFor(StackRef(o.number))
	if m == nil {
		return nil, ErrNotRetained
	}
	return m, nil
}

// readRetained makes a retained LREC current, whatever the active keys (DF-111).
func (f *File) readRetained(o *options) error {
	m, err := f.requestedMark(o)
	if err != nil {
		return err
	}
	if o.has(NoKey) {
		f.keys = nil
	}
	errGone := fmt.Errorf("%w: its LREC has been deleted, or its subfile changed by another slot", ErrNotRetained)
	if m.gone {
		return errGone
	}
	if f.sub != m.sub || f.pending {
		f.setTargetAt(m.sub.prime.address)
		f.pending = true
	}
	s, err := f.use(access{})
	if err != nil {
		return err
	}
	// Outside a hold or detac mode, blocks may have changed since they were last read.
	vouched := m.sub == s && s.held
	if m.gone || m.sub != s && m.sub.prime.Sequence() != s.prime.Sequence() || f.method == hasStack && o.list.(*Stack).epoch != f.epoch {
		return errGone
	}
	if err := s.jump(m.place, true); err != nil {
		return err
	}
	if !s.on || !vouched && !s.private && !bytes.Equal(s.image(), m.image) {
		s.on = false
		return errGone
	}
	return nil
}

// eachMark visits the good positions that the slot has in this subfile.
func (s *subfile) eachMark(visit func(*mark)) {
	for _, m := range s.slot.marks {
		if m.sub == s && !m.gone {
			visit(m)
		}
	}
}

// recallMarks takes up the positions retained when the slot was last here.
func (s *subfile) recallMarks() {
	for _, m := range s.slot.marks {
		if m.sub.prime.address == s.prime.address {
			m.sub, m.gone = s, m.gone || m.sub.prime.Sequence() != s.prime.Sequence()
		}
	}
}

// shiftMarks follows the insert (+1) or delete (-1) of the LREC at a place.
func (s *subfile) shiftMarks(at place, by int) {
	s.eachMark(func(m *mark) {
		if m.place == at && by < 0 {
			m.gone = true
		} else if m.block == at.block && m.index >= at.index {
			m.index += by
		}
	})
}

// moveMarks follows LRECs to their new places. With all, those not moved are gone.
func (s *subfile) moveMarks(moves map[place]place, all bool) {
	s.eachMark(func(m *mark) {
		if to, moved := moves[m.place]; moved {
			m.place = to
		} else {
			m.gone = all
		}
	})
}

// markCurrent follows the replacing of the current LREC. A nil image deletes it.
func (s *subfile) markCurrent(image []byte) {
	s.eachMark(func(m *mark) {
		if m.place == s.place() {
			m.image, m.gone = image, image == nil
		}
	})
}
