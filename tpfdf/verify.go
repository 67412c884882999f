package tpfdf

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A blockSummary describes one data block of a chain.
type blockSummary struct {
	block     dasd.Address
	low, high []byte // the sort keys of its first and last LRECs; nil if it has none
}

// verify checks the subfile, and returns its index LRECs.
func (s *subfile) verify() (entries []entry, err error) {
	var chain []blockSummary
	var previous []byte // LREC
	var fault error
	err = s.walk(func(b *buffer) bool {
		if n := len(chain); n > 0 && s.def.BackwardChain && b.Backward() != chain[n-1].block {
			fault = s.badBackwardChain(b)
		}
		for i := 0; i < b.Len() && fault == nil; i++ {
			fault, previous = s.verifyOrder(previous, b, i), b.Image(i)
			if e, ok := s.def.entryIn(previous); ok {
				entries = append(entries, e)
			}
		}
		st := blockSummary{block: b.address}
		if c := s.def.collation; s.def.tree != nil && b.Len() > 0 {
			st.low, st.high = c.key(nil, b.Image(0)), c.key(nil, b.Image(b.Len()-1))
		}
		chain = append(chain, st)
		return fault == nil
	})
	switch last := chain[len(chain)-1].block; {
	case err != nil || fault != nil:
		return entries, cmp.Or(err, fault)
	case s.def.BackwardChain && cmp.Or(s.prime.Backward(), s.prime.address) != last:
		return entries, s.badBackwardChain(s.prime)
	case s.hasTree():
		return entries, s.verifyTree(chain)
	}
	return entries, nil
}

func (s *subfile) badBackwardChain(b *buffer) error {
	return fmt.Errorf("%w: the backward chain of block %s is wrong", ErrCorrupt, s.slot.db.name(b.address))
}

// verifyOrder checks LREC i of a block against the one before it.
func (s *subfile) verifyOrder(previous []byte, b *buffer, i int) error {
	c, image := s.def.collation, b.Image(i)
	if c == nil {
		return nil
	}
	var fault string
	switch id := image[c.idAt]; {
	case !s.def.knowsID(id):
		fault = fmt.Sprintf("has ID X'%02X', which has no default keys", id)
	case previous == nil:
	case bytes.Compare(c.key(nil, previous), s.sortKey(c, image)) > 0:
		fault = "sorts before the one in front of it"
	case s.def.Unique && c.same(previous, image):
		fault = "has the same keys as the one in front of it"
	}
	if fault == "" {
		return nil
	}
	return fmt.Errorf("%w: the LREC at %d in block %s %s", ErrOrder, b.Offset(i), s.slot.db.name(b.address), fault)
}

// verifyTree checks that the tree is balanced, and leads to each block of the
// chain, in order, by keys that bound the block's LRECs.
func (s *subfile) verifyTree(chain []blockSummary) error {
	var leaves []leaf
	if err := s.walkTree(nil, func(l leaf) { leaves = append(leaves, l) }); err != nil {
		return err
	}
	if len(leaves) != len(chain) {
		return s.treeFault("the nodes lead to %s, but the chain has %d", text.Count(len(leaves), "block"), len(chain))
	}
	var floor []byte
	for i, l := range leaves {
		switch st, name := chain[i], s.slot.db.name; {
		case l.block != st.block:
			return s.treeFault("the nodes lead to block %s where the chain has %s", name(l.block), name(st.block))
		case l.depth != leaves[0].depth:
			return s.treeFault("the tree is not balanced at block %s", name(l.block))
		case l.high != nil && (bytes.Compare(st.high, l.high) > 0 || bytes.Compare(floor, l.high) > 0),
			st.low != nil && bytes.Compare(st.low, floor) < 0:
			return s.treeFault("block %s has keys outside the range that the nodes give it", name(l.block))
		}
		floor = l.high
	}
	return nil
}
