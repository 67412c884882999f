package bulk

import (
	"bytes"
	"encoding/binary"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
)

// FirstFreeExtent gives the lowest extent above all that VSAM has ever used.
func FirstFreeExtent(e *ecb.ECB) (ecb.Extent, error) {
	c, err := access.CatalogOf(e)
	if err != nil {
		return 0, err
	}
	return c.FirstFreeExtent(), nil
}

// IsCatalogEntry reports whether a block of extent 0 describes a data set.
func IsCatalogEntry(block []byte) bool { return bytes.HasPrefix(block, []byte(`{"kind":"`)) }

// IsCatalogHeader reports whether block 0 of extent 0, without its trailing zeros, could
// be the count of the catalog's slots.
func IsCatalogHeader(block []byte) bool {
	var count [8]byte
	return copy(count[:], block) == len(block) && binary.BigEndian.Uint64(count[:]) <= access.MaxEntries
}
