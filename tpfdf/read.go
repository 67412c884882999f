package tpfdf

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
)

const (
	retainedRead = Previous | hasStack | hasStackRef
	otherRead    = Last | Current | Backward | hasLRECNbr
)

var dfred = &signature{name: "dfred",
	takes: Begin | Next | Header | FullFile | NoKey | NoDump | otherRead | retainedRead | hasAccess,
	oneOf: []Flag{
		Next | Header | otherRead | hasStack | hasStackRef, Next | Header | otherRead | Previous,
		FullFile | otherRead | hasStack | hasStackRef, FullFile | Previous,
		Begin | Current | hasStack | hasStackRef, Begin | Previous,
	}}

// Dfred returns the next LREC that matches the active keys, and makes it current.
// If there is none the error is [ErrNotFound], and the position is the gap where
// the search stopped. It takes the access options, and:
//
//   - [Begin] starts from the top, and [NoKey] drops the active keys first.
//   - [Last], [Current] and [LRECNbr] return that LREC.
//   - [Backward] reads towards the top. It needs a backward chain.
//   - [FullFile] goes on into the following subfiles, and ends with [ErrEndOfFile].
//   - [Header] returns the prime block's header; with FullFile, the next subfile's.
//   - [Previous], [StackRef] and *[Stack] return an LREC that [File.Dfret] retained.
func (f *File) Dfred(opts ...Option) (LREC, error) {
	var header LREC
	err := f.call(dfred, opts, func(o *options) (err error) {
		if o.has(Header) {
			header, err = f.readHeader(o)
			return err
		}
		return f.read(o)
	})
	if err != nil || header != nil {
		return header, err
	}
	return f.Rec(), nil
}

// read makes current the LREC that the options of a read or delete call for.
func (f *File) read(o *options) error {
	defer f.noteRead()
	switch {
	case o.has(retainedRead):
		return f.readRetained(o)
	case o.has(hasLRECNbr) && o.number < 1:
		return fmt.Errorf("%w: LREC numbers start at 1", ErrNotFound)
	case o.has(hasLRECNbr) && f.def.numbered():
		return f.readNumbered(o)
	}
	if err := f.position(o); err != nil {
		return err
	}
	s := f.sub
	switch {
	case o.has(Current):
		return outcome(s.on, nil)
	case o.has(Last):
		return outcome(s.last(f.keys))
	case o.has(hasLRECNbr):
		return outcome(s.nth(f.keys, o.number))
	case !o.has(Backward):
		return f.forward(o.has(FullFile))
	case !s.def.BackwardChain:
		return fmt.Errorf("%w: reading backward needs backward_chain = true", ErrOptions)
	}
	return outcome(s.previous(f.keys))
}

func (f *File) noteRead() {
	if f.sub != nil {
		f.sub.wasRead = true
	}
}

func outcome(found bool, err error) error {
	if !found && err == nil {
		return ErrNotFound
	}
	return err
}

func (f *File) readHeader(o *options) (LREC, error) {
	hadSubfile := f.sub != nil && !f.pending && !o.has(Begin|hasSubfile)
	if err := f.position(o); err != nil {
		return nil, err
	}
	if o.has(FullFile) && (hadSubfile || f.sub == nil) {
		if more, err := f.nextSubfile(true); !more {
			return nil, f.endSearch(true, err)
		}
	}
	f.sub.rewind()
	f.noteRead()
	return slices.Clone(f.sub.prime.Header()), nil
}

// LRECs reads from the top, and yields each LREC that matches the active keys.
// It takes the access options, [FullFile] and [NoKey]. The loop's body may change
// or delete the current LREC. An error is yielded once, and ends the loop; the
// end of the subfile or file is no error.
func (f *File) LRECs(opts ...Option) iter.Seq2[LREC, error] {
	return func(yield func(LREC, error) bool) {
		var room [4]Option
		lrec, err := f.Dfred(append(append(room[:0], opts...), Begin)...)
		var onward Option = f.db.options.given & (FullFile | NoDump)
		for ; err == nil; lrec, err = f.Dfred(onward) {
			if !yield(lrec, nil) {
				return
			}
		}
		if !errors.Is(err, ErrNotFound) && !errors.Is(err, ErrEndOfFile) {
			yield(nil, err)
		}
	}
}

// A BlockHeader has the fields of the header of a block, and its address.
type BlockHeader struct {
	Address           dasd.Address
	Size              dasd.Size
	ID                dasd.RecordID
	RCC               dasd.RCC
	Forward, Backward dasd.Address
	// NAB is the offset of the next available byte.
	NAB   int
	LRECs int
	// Sequence, and Root of the B+Tree, are kept in the prime block.
	Sequence Seq
	Root     dasd.Address
}

func (b *buffer) header() BlockHeader {
	return BlockHeader{Address: b.address, Size: b.Size(), ID: b.ID(), RCC: b.RCC(), Forward: b.Forward(), Backward: b.Backward(),
		NAB: b.NAB(), LRECs: b.Len(), Sequence: Seq(b.Sequence()), Root: b.Root()}
}

var chain = &signature{name: "chain", takes: NoDump | hasAccess, stored: true}

// Chain returns the headers of a subfile's prime and overflow blocks, in order: at
// most limit of them, if that is above 0. If the chain is broken it returns those
// before the break, with the error. It takes the access options.
func (f *File) Chain(limit int, opts ...Option) (headers []BlockHeader, err error) {
	err = f.call(chain, opts, func(o *options) error {
		s, err := f.use(o.access)
		if err != nil {
			return err
		}
		return s.walk(func(b *buffer) bool {
			headers = append(headers, b.header())
			return len(headers) != limit
		})
	})
	return headers, err
}
