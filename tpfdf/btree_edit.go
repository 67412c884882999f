package tpfdf

import (
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
)

// A hop is one entry on the way between a leaf and the root.
type hop struct {
	node  *buffer
	index int
}

// trail returns the entries from a data block's up to the root's. The block's range
// must take in key.
func (s *subfile) trail(target dasd.Address, key []byte) ([]hop, error) {
	hops, err := s.trailFrom(s.prime.Root(), 0, target, key)
	if err == nil && hops == nil {
		err = s.treeFault("no node leads to block %s", s.slot.db.name(target))
	}
	return hops, err
}

func (s *subfile) trailFrom(a dasd.Address, depth int, target dasd.Address, key []byte) ([]hop, error) {
	t := s.def.tree
	n, err := s.node(a, depth)
	if err != nil {
		return nil, err
	}
	// Equal keys can fill many blocks. Adds go to the last, so it is tried first.
	for i, first := t.choose(n, key, true), t.choose(n, key, false); i >= first; i-- {
		var hops []hop
		entry := n.Image(i)
		if entry[0] != leafEntry {
			hops, err = s.trailFrom(t.child(entry), depth+1, target, key)
			if err != nil {
				return nil, err
			}
		}
		if hops != nil || entry[0] == leafEntry && t.child(entry) == target {
			return append(hops, hop{n, i}), nil
		}
	}
	return nil, nil
}

// addToTree puts a new data block in the tree, just before it is chained behind left.
func (s *subfile) addToTree(left, added *buffer) error {
	t, c := s.def.tree, s.def.collation
	if t == nil || !s.hasTree() && s.prime.Forward() != 0 {
		return nil // a chain from before the file had a tree gets one at its next pack
	}
	first := c.key(nil, added.Image(0))
	high := first
	if left.Len() > 0 {
		high = c.key(nil, left.Image(left.Len()-1))
	}
	if !s.hasTree() {
		s.setRoot(s.newNode(t.entry(leafEntry, left.address, nil)).address)
	}
	hops, err := s.trail(left.address, first)
	if err == nil {
		s.grow(hops, high, added.address)
	}
	return err
}

// grow bounds the first hop's entry by high, and follows it with an entry for a
// new child, which takes over the old bound. A node that overflows is split, and
// its new half is entered one level up.
func (s *subfile) grow(hops []hop, high []byte, child dasd.Address) {
	t := s.def.tree
	for _, h := range hops {
		n, i := h.node, h.index+1
		old := n.Image(h.index)
		entry := t.entry(old[0], child, t.high(old))
		s.markChanged(n)
		copy(t.high(old), high)
		if n.Takes(len(entry), 100) {
			n.Insert(i, entry)
			return
		}
		entries, stay := slices.Insert(n.Images(0), i, entry), (n.Len()+1)/2
		if i == n.Len() && n.Len() > minFanout { // keep the nodes of an ascending load nearly full
			stay = n.Len() - 1
		}
		n.Clear()
		for j, entry := range entries[:stay] {
			n.Insert(j, entry)
		}
		high, child = t.high(entries[stay-1]), s.newNode(entries[stay:]...).address
	}
	s.setRoot(s.newNode(t.entry(branchEntry, s.prime.Root(), high), t.entry(branchEntry, child, nil)).address)
}

// removeFromTree takes out of the tree a data block that is about to lose its last LREC.
// Nodes left empty go too, as does a root with one entry, so all leaves stay at
// one depth.
func (s *subfile) removeFromTree(b *buffer) error {
	hops, err := s.trail(b.address, s.def.collation.key(nil, b.Image(0)))
	if err != nil {
		return err
	}
	for _, h := range hops {
		s.markChanged(h.node)
		h.node.Delete(h.index)
		if h.node.Len() > 0 {
			break
		}
		s.free(h.node.address)
	}
	for depth := 0; s.hasTree(); depth++ {
		root, err := s.node(s.prime.Root(), depth)
		if err != nil || root.Len() > 1 {
			return err
		}
		s.free(root.address)
		if only := root.Image(0); only[0] == leafEntry {
			s.setRoot(0)
		} else {
			s.setRoot(s.def.tree.child(only))
		}
	}
	return nil
}

// dropTreeIfEmpty is called after a delete. A subfile that has lost its last LREC
// releases its nodes and overflow blocks, since no close would pack it (DF-179).
func (s *subfile) dropTreeIfEmpty() error {
	if s.at.Len() > 0 || s.prime.Len() > 0 || !s.hasTree() {
		return nil
	}
	// Deleting from the front leaves ever more empty blocks, so look ahead first.
	if next := s.at.Forward(); next != 0 {
		if b, err := s.get(next); err != nil || b.Len() > 0 {
			return err
		}
	}
	empty := true
	err := s.walk(func(b *buffer) bool {
		empty = b.Len() == 0
		return empty
	})
	if err != nil || !empty {
		return err
	}
	old, err := s.collectWithNodes()
	if err != nil {
		return err
	}
	return s.rewrite(old, nil, nil)
}
