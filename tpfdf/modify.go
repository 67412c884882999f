package tpfdf

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/enum"
)

// A Change is one entry of a modification key list.
type Change struct {
	// At is the field's displacement, counted as a [Key]'s is. The field is as
	// long as Value.
	At    int
	Op    Operation
	Value []byte
}

// An Operation says how a [Change] combines its value with a field.
type Operation uint8

// The operations. Add and Subtract are big-endian, and wrap at the field's width.
const (
	Move Operation = iota
	Add
	Subtract
	Or
	And
	Xor
)

var operationNames = enum.Names[Operation]{"move", "add", "subtract", "or", "and", "xor"}

func (op Operation) String() string { return operationNames.Of(op) }

func (c *Change) apply(field []byte) {
	carry := 0
	for i, v := range slices.Backward(c.Value) {
		have, value := int(field[i]), int(v)
		result := [...]int{Move: value, Add: have + value + carry, Subtract: have - value + carry,
			Or: have | value, And: have & value, Xor: have ^ value}[c.Op]
		field[i], carry = byte(result), result>>8
	}
}

var (
	dfrep = &signature{name: "dfrep"}
	dfmod = &signature{name: "dfmod", takes: All | Begin | FullFile | NoKey | hasChanges, keepsCurrent: true}
)

// Dfrep puts an LREC, of any length, in the place of the current one, and makes it
// current. It must have the same keys, which is checked if the DBDEF says so.
// With no current LREC it is system error DB0105.
func (f *File) Dfrep(lrec LREC) error {
	return f.call(dfrep, nil, func(*options) error {
		s, err := f.useCurrent()
		if err != nil {
			return err
		}
		image, err := s.def.image(lrec)
		if err != nil {
			return err
		}
		return s.replaceChecked(image)
	})
}

// useCurrent is useToChange, for a call that needs a current LREC.
func (f *File) useCurrent() (*subfile, error) {
	s, err := f.useToChange(access{})
	if err == nil && !s.on {
		f.db.e.Fail(DumpCallSequence, "%s on %s needs a current LREC, but there is none; a dfred must find one first", f.db.call, f.name)
	}
	return s, err
}

func (s *subfile) replaceChecked(image []byte) error {
	if c := s.def.collation; s.def.KeyCheck && c != nil && !c.same(s.image(), image) {
		return ErrKeyChange
	}
	return s.replace(image)
}

// Dfmod declares that the program has changed the bytes of the current LREC, as a
// read or [File.Rec] returned it. With [Changes] it makes those changes itself.
// With no current LREC it is system error DB0105.
//
// With [All] it makes them to each LREC that matches the active keys, from the
// current one on, or with [Begin] from the top, or with [FullFile] in every
// subfile. If none matches, the error is [ErrNotFound]. [NoKey] drops the keys first.
func (f *File) Dfmod(opts ...Option) error {
	return f.call(dfmod, opts, func(o *options) error {
		changes, _ := o.list.(Changes)
		if err := f.checkChanges(changes, o); err != nil {
			return err
		}
		if o.has(NoKey) {
			f.keys = nil
		}
		if o.has(All) {
			return f.modifyAll(changes, o)
		}
		s, err := f.useCurrent()
		if err != nil {
			return err
		}
		// A declared change moves no LREC, so it leaves STACK positions good.
		defer func(epoch int) { f.epoch = epoch }(f.epoch)
		if err = s.modify(s.def.format.Image(f.Rec()), changes); err == nil {
			copy(f.rec, s.image()[s.def.format.IDAt():])
		}
		return err
	})
}

func (f *File) checkChanges(changes Changes, o *options) error {
	switch {
	case len(changes) > maxChanges:
		return fmt.Errorf("%w: %d changes are over the limit of %d", ErrOptions, len(changes), maxChanges)
	case o.has(All) && len(changes) == 0, o.has(Begin|FullFile) && !o.has(All):
		return fmt.Errorf("%w: begin and fullfile need all, and all needs a list of changes", ErrOptions)
	}
	for i, c := range changes {
		if c.At < f.def.format.IDAt() || c.At > maxImage || len(c.Value) == 0 || c.Op > Xor {
			return fmt.Errorf("%w: change %d needs an operation, a value, and a displacement from %d on", ErrOptions, i+1, f.def.format.IDAt())
		}
	}
	return nil
}

func (f *File) modifyAll(changes Changes, o *options) error {
	f.checkScope()
	f.rec = nil
	matched := false
	err := f.eachSubfile(o.has(FullFile), func(s *subfile) error {
		s.on = false
		if o.has(Begin | FullFile) {
			s.rewind()
		}
		return s.eachMatch(f.keys, func() error {
			s.checkHeld()
			matched = true
			return s.modify(bytes.Clone(s.image()), changes)
		})
	})
	return outcome(matched, err)
}

// modify replaces the current LREC by an image of its size, after some changes.
func (s *subfile) modify(image []byte, changes Changes) error {
	for i := range changes {
		c := &changes[i]
		if c.At+len(c.Value) > len(image) {
			return fmt.Errorf("%w: change %d ends beyond an LREC of size %d", ErrLRECSize, i+1, len(image))
		}
		c.apply(image[c.At:])
	}
	return s.replaceChecked(image)
}

const uniqueKeyRoom = 18 // DF-173

var dfuky = &signature{name: "dfuky", takes: hasAccess, keepsCurrent: true, stored: true}

// Dfuky returns SW00UKY: a key that the subfile has not given before. It counts in
// the prime block, so the subfile must be held and have a header extension of 18
// bytes. It takes the access options.
func (f *File) Dfuky(opts ...Option) (key uint32, err error) {
	err = f.call(dfuky, opts, func(o *options) error {
		s, err := f.useToChange(o.access)
		if err != nil {
			return err
		}
		if s.def.HeaderExtension < uniqueKeyRoom {
			return fmt.Errorf("%w: unique keys need header_extension = %d", ErrOptions, uniqueKeyRoom)
		}
		s.markChanged(s.prime)
		s.advanceSequence()
		counter := ecb.Block(s.prime.Extension())
		key = counter.Uint32(0) + 1
		counter.SetUint32(0, key)
		return nil
	})
	return key, err
}
