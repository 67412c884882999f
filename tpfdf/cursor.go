package tpfdf

import (
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
)

// A cursor is a position in a subfile: on an LREC, or in the gap before one.
type cursor struct {
	at     *buffer
	index  int // in a gap it may be at.Len(), the end of the block
	on     bool
	unread bool // nothing has been read, so a backward read starts from the end
	// seen has the blocks left behind since the cursor last jumped or turned. To
	// meet one again means that the chain loops.
	seen            map[dasd.Address]bool
	reverse         bool
	scratch, sought []byte // for sort keys
}

// A place names an LREC or a gap without keeping its block in memory.
type place struct {
	block dasd.Address
	index int
}

func (s *subfile) place() place { return place{s.at.address, s.index} }

// image returns the current LREC.
func (s *subfile) image() []byte { return s.at.Image(s.index) }

// rewind goes to the gap before the first LREC.
func (s *subfile) rewind() {
	s.at, s.index, s.on, s.unread, s.seen = s.prime, 0, false, true, nil
}

// jump goes to a place: on its LREC, or into the gap before it.
func (s *subfile) jump(to place, on bool) error {
	b, err := s.get(to.block)
	if err != nil {
		return err
	}
	// A reader with no hold may find the block shorter than it was.
	s.index, s.on, s.unread = min(to.index, b.Len()), on && to.index < b.Len(), false
	if b == s.at {
		return nil
	}
	s.at, s.seen = b, nil
	return s.writeAndEvict()
}

// step goes along the chain, to the near end of the neighbouring block. At the
// end of the chain it reports false, and stays.
func (s *subfile) step(reverse bool) (bool, error) {
	to := s.at.Forward()
	if reverse {
		to = s.at.Backward()
	}
	if reverse && s.at == s.prime || !reverse && to == 0 {
		return false, nil
	}
	if s.seen == nil || s.reverse != reverse {
		s.seen, s.reverse = map[dasd.Address]bool{}, reverse
	}
	s.seen[s.at.address] = true
	if s.seen[to] || !reverse && to == s.prime.address {
		return false, s.loopError(s.at.address, to)
	}
	b, err := s.get(to)
	if err != nil {
		return false, err
	}
	s.at, s.index, s.on = b, 0, false
	if reverse {
		s.index = b.Len()
	}
	err = s.writeAndEvict()
	return err == nil, err
}

func (s *subfile) loopError(from, to dasd.Address) error {
	db := s.slot.db
	return fmt.Errorf("%w: the chain of %s loops: block %s points back at %s", ErrCorrupt, s.name(), db.name(from), db.name(to))
}

// walk visits the data blocks in order, leaving the cursor alone.
func (s *subfile) walk(visit func(*buffer) bool) error {
	seen := map[dasd.Address]bool{}
	for b := s.prime; visit(b) && b.Forward() != 0; {
		seen[b.address] = true
		if seen[b.Forward()] {
			return s.loopError(b.address, b.Forward())
		}
		var err error
		b, err = s.getUncached(b.Forward())
		if err != nil {
			return err
		}
	}
	return nil
}

// nextPlace goes on to the next LREC, whatever it is.
func (s *subfile) nextPlace() (bool, error) {
	if s.on {
		s.index++
	}
	for s.on, s.unread = false, false; s.index >= s.at.Len(); {
		if more, err := s.step(false); !more {
			return false, err
		}
	}
	s.on = true
	return true, nil
}

// toEnd goes to the gap after the last LREC.
func (s *subfile) toEnd() error {
	if last := s.prime.Backward(); s.def.BackwardChain && last != 0 && s.at.Forward() != 0 {
		if err := s.jump(place{last, 0}, false); err != nil {
			return err
		}
	}
	for {
		if more, err := s.step(false); !more {
			s.index, s.on, s.unread = s.at.Len(), false, false
			return err
		}
	}
}
