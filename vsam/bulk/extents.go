package bulk

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
)

// Extents says what VSAM is using. Every other block is the user's.
type Extents access.Extents

// UsedExtents returns what VSAM is using.
func UsedExtents(e *ecb.ECB) (Extents, error) {
	c, err := access.CatalogOf(e)
	if err != nil {
		return Extents{}, err
	}
	return Extents(c.Extents()), nil
}

// Has reports whether VSAM is using any of an extent.
func (used Extents) Has(x ecb.Extent) bool {
	return x == 0 && used.CatalogBlocks > 0 || used.First <= x && x < used.End
}
