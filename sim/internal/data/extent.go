package data

import (
	"bytes"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/bulk"
)

// Extents is the name of every item that is a block of an [ecb.Extent].
const Extents = "extents"

// blocks reads the extents that the user's code manages: all but VSAM's catalog and data sets.
func (r *reading) blocks() bool {
	if !r.only.Allow(Extents) {
		return true
	}
	vsam, err := inECB(r.System, bulk.UsedExtents)
	if err != nil {
		return r.give(nil, err)
	}
	return r.extents(0, vsam.CatalogBlocks, vsam.First-1) && r.extents(vsam.End, 0, layout.MaxExtents-1)
}

// extents reads the blocks that are not all zeros, from a block of one extent to the end of another.
func (r *reading) extents(first ecb.Extent, block uint64, last ecb.Extent) bool {
	more, end := true, layout.ExtentAddress(uint32(last), layout.MaxExtentBlocks-1)
	r.Parts().Disk.Scan(layout.ExtentAddress(uint32(first), block), end, func(a dasd.Address, stored store.Record) bool {
		n, contents := uint64(a-layout.ExtentAddress(0, 0)), store.Trim(stored.Data)
		more = len(contents) == 0 || r.give(&Item{Kind: Block, Name: Extents,
			Extent: ecb.Extent(n / layout.MaxExtentBlocks), Number: n % layout.MaxExtentBlocks, Data: bytes.Clone(contents)}, nil)
		return more
	})
	return more
}

func blockAddress(item *Item) (dasd.Address, error) {
	if item.Extent >= layout.MaxExtents || item.Number >= layout.MaxExtentBlocks {
		return 0, fmt.Errorf("there is no block %d of extent %d: there are 2^20 extents of 2^36 blocks", item.Number, item.Extent)
	}
	return layout.ExtentAddress(uint32(item.Extent), item.Number), nil
}
