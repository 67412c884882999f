package bulk

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
)

// UsedExtents returns what VSAM is using.
func UsedExtents(e *ecb.ECB) (access.Extents, error) {
	c, err := access.CatalogOf(e)
	if err != nil {
		return access.Extents{}, err
	}
	return c.Extents(), nil
}
