package access

import (
	"bytes"
	"fmt"

	"github.com/tpfsim/tpfsim/ecb"
)

// VSAM shares extents with the user's code. It takes none that has blocks, marks the catalog
// as its own, and gives all of them back when its last entry goes.

// catalogMark follows the count in block 0. Catalogs of formats 1 and 2 may lack it.
const catalogMark = "VSAM CATALOG"

// ownBlocksHint is for the user's blocks that cannot be told from a damaged catalog.
const ownBlocksHint = " (the catalog is extent 0; if your own code files there, give it another extent)"

// hasCatalog reports whether VSAM has, or may have, written extent 0. Any one sign is
// enough, so that a damaged catalog is read and reported, and not taken for the user's blocks.
func hasCatalog(e *ecb.ECB) bool {
	counted := false
	for n, block := range ecb.Internal(e).FiledBlocks(catalogExtent, 0) {
		// A catalog that counts any slot has filed the first, which is blank if it is free.
		firstSlot := n == 1 && counted && (len(block) == 0 || block[0] != 0)
		if n == 0 && bytes.HasSuffix(block, []byte(catalogMark)) || firstSlot || isEntry(block) {
			return true
		}
		counted = n == 0 && len(block) > 0
	}
	return false
}

func isEntry(block []byte) bool { return bytes.Contains(block, []byte(`"kind":"`)) }

// hasBlocks reports whether an extent has anything but zeros, from some block on.
func hasBlocks(e *ecb.ECB, x ecb.Extent, from uint64) bool {
	for _, block := range ecb.Internal(e).FiledBlocks(x, from) {
		if len(block) > 0 {
			return true
		}
	}
	return false
}

// Extents says what VSAM is using. Every other block is the user's.
type Extents struct {
	// CatalogBlocks is how many blocks the catalog has at the start of extent 0.
	CatalogBlocks uint64
	// The data sets have the extents from First up to, but not including, End.
	First, End ecb.Extent
}

// Extents returns what VSAM is using.
func (c *Catalog) Extents() Extents {
	used := Extents{First: ecb.Extent(components), End: ecb.Extent(components)}
	if c.slots > 0 {
		used.CatalogBlocks = c.slots + 1
	}
	if len(c.byName) > 0 || c.unreleased {
		used.End = (&item{slot: c.slots + 1}).extent(controlComponent)
	}
	return used
}

// Has reports whether VSAM is using any of an extent.
func (used Extents) Has(x ecb.Extent) bool {
	return x == 0 && used.CatalogBlocks > 0 || used.First <= x && x < used.End
}

// checkRoom refuses to have so many slots, if their extents would take in the user's blocks.
func (c *Catalog) checkRoom(e *ecb.ECB, slots uint64) error {
	const refusal = "extent %d has blocks that are not VSAM's, and the data set needs it; give your own code extents with higher numbers"
	if slots > c.slots && hasBlocks(e, catalogExtent, c.Extents().CatalogBlocks) {
		return fmt.Errorf(refusal, catalogExtent)
	}
	for x := c.Extents().End; x < (&item{slot: slots + 1}).extent(controlComponent); x++ {
		if hasBlocks(e, x, 0) {
			return fmt.Errorf(refusal, x)
		}
	}
	return nil
}

// releaseExtents gives up the extents of a catalog that has no entries.
func (c *Catalog) releaseExtents(e *ecb.ECB) {
	c.unreleased = false
	if hasBlocks(e, catalogExtent, 1) { // they are the user's, and would go with the count
		return
	}
	for _, slot := range c.free {
		for part := range components {
			if x := (&item{slot: slot}).extent(part); hasBlocks(e, x, 0) { // what a DELETE that was cut short left
				ecb.Internal(e).EraseExtent(x)
			}
		}
	}
	ecb.Internal(e).EraseExtent(catalogExtent)
	c.slots, c.free = 0, nil
}
