package tpfdf

import (
	"fmt"
	"slices"
	"sort"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

// A node is a block of technical LRECs, or entries: an ID, the address of a
// child, and a high key. No key under the child is above that, and no key under a
// later child is below it. A node's last entry has no bound of its own, and its
// key is never looked at.
//
// Keys only ever move right, to a block chained behind. So a reader with no hold
// who follows a stale node arrives early, and finds its way along the chain.
const (
	leafEntry   = 0x03 // points at a data block
	branchEntry = 0x04 // points at a node

	minFanout = 4
	maxDepth  = 64 // far more than any pool can fill
)

// A treeFormat is the layout of a file's nodes.
type treeFormat struct {
	file   *definition
	format block.Format
}

func (c *Catalog) linkTree(d *definition) error {
	if d.Nodes == "" {
		return nil
	}
	nodes, err := c.find(d, "nodes", d.Nodes)
	switch {
	case err != nil:
		return err
	case d.collation == nil || slices.ContainsFunc(d.Keys, func(k DefaultKey) bool { return k.ID >= firstLRECID && k.Order == NoOrg }):
		return d.keyError("keys", `a B+Tree file needs default keys, each with an order of "up" or "down"`)
	case nodes.fixed != nil || nodes.Nodes != "" || nodes.nodesOf != nil || len(nodes.Keys) > 0 || len(nodes.Paths) > 0 || nodes.Kind == temporaryFile || d.Kind == temporaryFile:
		return d.keyError("nodes", "%s must be a pool file of its own, with no type, keys, paths or nodes", nodes.Name)
	case nodes.Pool.Wide() && !d.Wide:
		return d.keyError("nodes", "%s has 8-byte addresses, so %s needs wide = true", nodes.Name, d.Name)
	}
	format := block.Format{Header: d.header(), LRECSize: 1 + d.header().AddressLen() + d.collation.width}
	if format.Capacity(nodes.Size, block.Node) < minFanout*format.LRECSize {
		return d.keyError("nodes", "a node of %d bytes must hold %d keys, but one takes %d bytes", nodes.Size, minFanout, format.LRECSize)
	}
	d.tree, nodes.nodesOf = &treeFormat{nodes, format}, d
	return nil
}

func (t *treeFormat) entry(id byte, child dasd.Address, high []byte) []byte {
	entry := t.format.Image([]byte{id})
	ecb.Block(entry).SetAddress(1, t.format.Header, child)
	copy(t.high(entry), high)
	return entry
}

func (t *treeFormat) child(entry ecb.Block) dasd.Address { return entry.Address(1, t.format.Header) }

func (t *treeFormat) high(entry []byte) []byte { return entry[1+t.format.Header.AddressLen():] }

// choose returns the first entry under which key may lie, or with after, the last.
func (t *treeFormat) choose(n *buffer, key []byte, after bool) int {
	return sort.Search(n.Len()-1, func(i int) bool { return reaches(t.high(n.Image(i)), key, after) })
}

// hasTree reports whether the subfile has nodes. One that fits in its prime block
// has none.
func (s *subfile) hasTree() bool { return s.def.tree != nil && s.prime.Root() != 0 }

func (s *subfile) treeFault(format string, args ...any) error {
	return fmt.Errorf("%w: in %s, %s", ErrBTree, s.name(), fmt.Sprintf(format, args...))
}

// node returns the node at an address, so many levels below the root.
func (s *subfile) node(a dasd.Address, depth int) (*buffer, error) {
	if depth > maxDepth {
		return nil, s.treeFault("the nodes loop at %s", s.slot.db.name(a))
	}
	if n := s.nodes[a]; n != nil {
		return n, nil
	}
	n, err := s.read(a, block.Node)
	if err != nil {
		return nil, err
	}
	if n.Len() == 0 {
		return nil, s.treeFault("node %s is empty", s.slot.db.name(a))
	}
	cacheBlock(&s.nodes, n)
	return n, nil
}

func (s *subfile) newNode(entries ...[]byte) *buffer {
	t := s.def.tree
	n := s.newBlock(s.obtain(t.file.Pool, t.file.id), &t.format, t.file.Size, block.Node, t.file.id, s.prime.RCC())
	n.early = true
	for i, entry := range entries {
		n.Insert(i, entry)
	}
	cacheBlock(&s.nodes, n)
	s.markChanged(n)
	return n
}

func (s *subfile) setRoot(a dasd.Address) {
	s.markChanged(s.prime)
	s.prime.SetRoot(a)
}

// descend returns the first data block in which key may lie, or with after, the last.
func (s *subfile) descend(key []byte, after bool) (dasd.Address, error) {
	t := s.def.tree
	for a, depth := s.prime.Root(), 0; ; depth++ {
		n, err := s.node(a, depth)
		if err != nil {
			return 0, err
		}
		entry := n.Image(t.choose(n, key, after))
		a = t.child(entry)
		if entry[0] == leafEntry {
			return a, nil
		}
	}
}

// A leaf is the tree's entry for one data block.
type leaf struct {
	block dasd.Address
	high  []byte // nil for no bound
	depth int
}

// walkTree visits every node, and the data blocks' entries in order. Either
// function may be nil.
func (s *subfile) walkTree(visitNode func(*buffer), visitLeaf func(leaf)) error {
	t, seen := s.def.tree, map[dasd.Address]bool{}
	var walk func(a dasd.Address, depth int, high []byte) error
	walk = func(a dasd.Address, depth int, high []byte) error {
		if seen[a] {
			return s.treeFault("two entries point at node %s", s.slot.db.name(a))
		}
		seen[a] = true
		n, err := s.node(a, depth)
		if err != nil {
			return err
		}
		if visitNode != nil {
			visitNode(n)
		}
		for i := 0; i < n.Len() && err == nil; i++ {
			entry, bound := n.Image(i), high
			if i < n.Len()-1 {
				bound = t.high(entry)
			}
			if entry[0] != leafEntry {
				err = walk(t.child(entry), depth+1, bound)
			} else if visitLeaf != nil {
				visitLeaf(leaf{t.child(entry), bound, depth})
			}
		}
		return err
	}
	return walk(s.prime.Root(), 0, nil)
}
