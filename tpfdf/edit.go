package tpfdf

import (
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

// insert puts an LREC in the cursor's gap, and makes it current.
func (s *subfile) insert(image []byte) error {
	b, i := s.at, s.index
	fits := b.Takes(len(image), 100)
	if !fits {
		if err := s.prepareSplit(i, i, image); err != nil {
			return err
		}
	}
	s.shiftMarks(s.place(), +1)
	s.markChanged(b)
	s.advanceSequence()
	s.on = true
	if !fits {
		return s.split(append([][]byte{image}, b.Cut(i)...))
	}
	b.Insert(i, image)
	s.noteIfSparse(b)
	return nil
}

// replace puts an LREC in the place of the current one.
func (s *subfile) replace(image []byte) error {
	b, i := s.at, s.index
	growth := len(image) - len(s.image())
	if growth > b.Free() {
		if err := s.prepareSplit(i, i+1, image); err != nil {
			return err
		}
	}
	s.markCurrent(image)
	s.markChanged(b)
	s.advanceSequence()
	if growth > b.Free() {
		moving := b.Cut(i)
		moving[0] = image
		return s.split(moving)
	}
	b.Replace(i, image)
	s.noteIfSparse(b)
	s.shrunk = s.shrunk || growth < 0 && s.def.PackAfterReplace // DF-68
	return nil
}

// prepareSplit does, before anything is changed, the parts of a split that can
// fail: the split would keep the cursor's block up to LREC i, and follow it with
// image and the LRECs from rest on.
func (s *subfile) prepareSplit(i, rest int, image []byte) error {
	if next := s.at.Forward(); s.def.BackwardChain && next != 0 {
		if _, err := s.get(next); err != nil {
			return err
		}
	}
	if s.def.MaxOverflow == nil {
		return nil
	}
	overflow := s.def.overflowFor(s.at, 100, slices.Concat(s.at.Images(0)[:i], [][]byte{image}), s.at.Images(rest))
	err := s.walk(func(b *buffer) bool {
		if b != s.prime {
			overflow++
		}
		return true
	})
	if err == nil && overflow > *s.def.MaxOverflow {
		return s.fullError()
	}
	return err
}

func (s *subfile) fullError() error {
	return fmt.Errorf("%w: max_overflow is %d", ErrFull, *s.def.MaxOverflow)
}

// overflowFor counts the new blocks needed to lay out images, starting in an
// empty block like first, and then moved, of which none may go in that block.
func (d *definition) overflowFor(first *buffer, percent int, images, moved [][]byte) int {
	b, count := d.format.New(first.Size(), first.Role(), 0, 0), 0
	for i, image := range slices.Concat(images, moved) {
		if !b.Takes(len(image), percent) || i >= len(images) && count == 0 {
			b, count = d.format.New(d.OverflowSize, block.Overflow, 0, 0), count+1
		}
		b.Insert(b.Len(), image)
	}
	return count
}

// split lays out LRECs behind what is left in the cursor's block. The first stays
// there if it can, and is the cursor's; the rest go to new blocks (DF-141).
func (s *subfile) split(moving [][]byte) error {
	from, b := s.place(), s.at
	moves := make(map[place]place, len(moving))
	for n, image := range moving {
		var err error
		b, err = s.append(b, image, n == 1 && b.address == from.block, 100)
		if err != nil {
			return err
		}
		moves[place{from.block, from.index + n}] = place{b.address, b.Len() - 1}
		if n == 0 {
			s.noteIfSparse(s.at)
			s.at, s.index = b, b.Len()-1
		}
	}
	s.moveMarks(moves, false)
	return nil
}

// append puts an LREC at the end of a block. If that is told to or would be over
// percent full, it chains a new block behind it. It returns the block that it used.
func (s *subfile) append(b *buffer, image []byte, fresh bool, percent int) (*buffer, error) {
	if !fresh && b.Takes(len(image), percent) {
		b.Insert(b.Len(), image)
		s.noteIfSparse(b)
		return b, nil
	}
	added := s.newOverflow()
	added.Insert(0, image)
	s.noteIfSparse(added)
	if err := s.addToTree(b, added); err != nil {
		return nil, err
	}
	next := b.Forward()
	if err := s.link(b, added.address); err != nil {
		return nil, err
	}
	return added, s.link(added, next)
}

// link makes next follow a block, or with 0 makes the block the last.
func (s *subfile) link(b *buffer, next dasd.Address) error {
	s.markChanged(b)
	b.SetForward(next)
	if !s.def.BackwardChain {
		return nil
	}
	follower, back := s.prime, b.address // the prime block names the last (DF-10)
	if next != 0 {
		var err error
		follower, err = s.get(next)
		if err != nil {
			return err
		}
	} else if b == s.prime {
		back = 0
	}
	s.markChanged(follower)
	follower.SetBackward(back)
	return nil
}

// remove deletes the current LREC, and leaves the cursor in its gap.
func (s *subfile) remove() error {
	b := s.at
	s.markChanged(b)
	s.advanceSequence()
	if s.def.numbered() {
		s.markCurrent(nil)
		clear(s.image())
		s.index, s.on = s.index+1, false
		return nil
	}
	s.shiftMarks(s.place(), -1)
	unchain := b.Len() == 1 && b != s.prime && s.def.DeleteEmpty
	if unchain && s.hasTree() {
		if err := s.removeFromTree(b); err != nil {
			return err
		}
	}
	b.Delete(s.index)
	s.noteIfSparse(b)
	s.on, s.shrunk = false, true
	if !unchain {
		return s.dropTreeIfEmpty()
	}
	previous, err := s.get(b.Backward())
	if err != nil {
		return err
	}
	if previous.Forward() != b.address {
		return s.badBackwardChain(b)
	}
	s.at, s.index = previous, previous.Len()
	s.free(b.address)
	return s.link(previous, b.Forward())
}
