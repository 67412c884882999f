package tpfdf

import (
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

// An item is an LREC on its way to a new place.
type item struct {
	image []byte
	from  place // zero if it comes from outside the subfile
}

func imagesOf(items []item) [][]byte {
	images := make([][]byte, len(items))
	for i := range items {
		images[i] = items[i].image
	}
	return images
}

// contents is all that a subfile is made of, but for its prime block.
type contents struct {
	items           []item
	overflow, nodes []dasd.Address
}

// collect reads the LRECs and the overflow addresses of the whole chain.
func (s *subfile) collect() (contents, error) {
	var c contents
	err := s.walk(func(b *buffer) bool {
		for i, image := range b.Images(0) {
			c.items = append(c.items, item{image, place{b.address, i}})
		}
		if b != s.prime {
			c.overflow = append(c.overflow, b.address)
		}
		return true
	})
	return c, err
}

// collectWithNodes is collect, with the nodes too: all that a rewrite must know.
func (s *subfile) collectWithNodes() (contents, error) {
	c, err := s.collect()
	if err == nil && s.hasTree() {
		err = s.walkTree(func(n *buffer) { c.nodes = append(c.nodes, n.address) }, nil)
	}
	return c, err
}

// rewrite replaces the subfile's old contents by items, packed. New overflow
// blocks take the addresses in reuse first; whichever of those and of the old
// blocks are left over are freed. Retained positions follow the items.
func (s *subfile) rewrite(old contents, items []item, reuse []dasd.Address) error {
	reused := map[dasd.Address]bool{}
	for _, a := range reuse {
		reused[a] = true
	}
	for _, a := range slices.Concat(old.overflow, old.nodes) {
		s.forget(a)
		if !reused[a] {
			s.free(a)
		}
	}
	b := s.prime
	s.markChanged(b)
	s.advanceSequence()
	b.Clear()
	b.SetForward(0)
	b.SetBackward(0)
	b.SetRoot(0)
	s.rewind()
	s.spare, s.shrunk = reuse, false
	moves, percent := map[place]place{}, s.packLimit(items)
	for _, it := range items {
		var err error
		b, err = s.append(b, it.image, false, percent)
		if err != nil {
			return err
		}
		if len(s.slot.marks) > 0 {
			moves[it.from] = place{b.address, b.Len() - 1}
		}
	}
	s.moveMarks(moves, true)
	s.freed, s.spare = append(s.freed, s.spare...), nil
	return nil
}

// packLimit returns the percentage to which a rewrite fills blocks: the DBDEF's,
// unless the LRECs would then not fit.
func (s *subfile) packLimit(items []item) int {
	if s.def.numbered() || !s.fits(items, s.def.PackLimit) {
		return 100
	}
	return s.def.PackLimit
}

// fits reports whether items, packed to percent, stay within max_overflow.
func (s *subfile) fits(items []item, percent int) bool {
	limit := s.def.MaxOverflow
	return limit == nil || s.def.overflowFor(s.prime, percent, imagesOf(items), nil) <= *limit
}

// pack moves the LRECs up the chain, and frees the blocks left over (DF-69, DF-70).
func (s *subfile) pack() error {
	old, err := s.collectWithNodes()
	if err != nil {
		return err
	}
	if s.def.PackToNew {
		return s.rewrite(old, old.items, nil)
	}
	return s.rewrite(old, old.items, old.overflow)
}

// needsPack reports whether a close packs without being told to (DF-67, DF-164).
func (s *subfile) needsPack() bool {
	switch {
	case s.prime.Forward() == 0 || !s.mayChange() || s.stale:
		return false
	case s.def.tree != nil:
		return !s.hasTree()
	}
	return s.shrunk && (len(s.sparse) > 0 || s.prime.Below(s.def.PackThreshold))
}

// addCurrent adds an LREC to a full subfile, at the cost of the oldest (DF-143).
func (s *subfile) addCurrent(image []byte) error {
	old, err := s.collectWithNodes()
	if err != nil {
		return err
	}
	items := append(slices.Clone(old.items), item{image: image})
	for len(items) > 1 && !s.fits(items, 100) {
		items = items[1:]
	}
	if err := s.rewrite(old, items, old.overflow); err != nil {
		return err
	}
	_, err = s.last(nil)
	return err
}

// discard deletes the subfile on DASD: it releases a pool prime block, and
// empties a fixed one (DF-63).
func (s *subfile) discard(old contents) error {
	if s.unfiled() {
		s.abandon()
		return nil
	}
	if err := s.rewrite(old, nil, nil); err != nil {
		return err
	}
	if at := s.slot.db.catalog.locate(s.prime.address); at.Pool != 0 {
		s.prime.SetRole(block.Released)
		s.freed = append(s.freed, s.prime.address)
	}
	s.flush()
	return nil
}

// giveUpOverflow detaches the subfile's overflow blocks, and returns their addresses for
// another subfile to use.
func (s *subfile) giveUpOverflow(old *contents) []dasd.Address {
	overflow, given := old.overflow, map[dasd.Address]bool{}
	for _, a := range overflow {
		s.forget(a)
		given[a] = true
	}
	s.obtained = slices.DeleteFunc(s.obtained, func(a dasd.Address) bool { return given[a] })
	old.overflow = nil
	return overflow
}
