package tpfdf

import (
	"fmt"

	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

// Under #TPFDB0D a file is an array of fixed-length LRECs laid across its prime
// blocks (DF-30). A place whose LREC ID is zero is vacant.

// vacant reports whether an image is such a place.
func (s *subfile) vacant(image []byte) bool { return image[0] == 0 && s.def.numbered() }

// goToNumber goes to the block of the LREC with a number, and returns its index there.
func (f *File) goToNumber(o *options) (*subfile, int, error) {
	if o.has(hasSubfile) {
		return nil, 0, fmt.Errorf("%w: under %s the LREC number names the subfile", ErrOptions, f.def.Algorithm)
	}
	perBlock := f.def.format.Capacity(f.def.Size, block.Prime) / f.def.LRECSize
	if f.def.MaxLRECs > 0 {
		perBlock = min(perBlock, f.def.MaxLRECs)
	}
	a := o.access
	a.given, a.ordinal = a.given|hasOrd, uint64(o.number-1)/uint64(perBlock)
	s, err := f.use(a)
	return s, int((o.number - 1) % int64(perBlock)), err
}

func (f *File) readNumbered(o *options) error {
	s, i, err := f.goToNumber(o)
	if err == nil {
		err = s.jump(place{s.prime.address, i}, true)
		s.on = s.on && !s.vacant(s.image())
	}
	return outcome(err == nil && s.on, err)
}

func (f *File) addNumbered(o *options, image []byte) error {
	s, i, err := f.goToNumber(o)
	if err != nil {
		return err
	}
	s.checkHeld()
	for b := s.prime; b.Len() <= i; {
		b.Insert(b.Len(), s.def.format.Image(nil))
	}
	if err := s.jump(place{s.prime.address, i}, true); err != nil {
		return err
	}
	if !s.vacant(s.image()) {
		return ErrDuplicate
	}
	return s.replace(image)
}
