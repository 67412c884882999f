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

// scanExtents visits the blocks of some extents, both included, that are not all zeros.
func (s *System) scanExtents(first, last ecb.Extent, visit func(*Item) bool) {
	end := layout.ExtentAddress(uint32(last), layout.MaxExtentBlocks-1)
	s.Parts().Disk.Scan(layout.ExtentAddress(uint32(first), 0), end, func(a dasd.Address, r store.Record) bool {
		n, contents := uint64(a-layout.ExtentAddress(0, 0)), store.Trim(r.Data)
		return len(contents) == 0 || visit(&Item{Kind: Block, Name: Extents,
			Extent: ecb.Extent(n / layout.MaxExtentBlocks), Number: n % layout.MaxExtentBlocks, Data: bytes.Clone(contents)})
	})
}

// ownBlocks visits the blocks of the extents that the user's code manages.
func (s *System) ownBlocks(visit func(*Item) bool) error {
	var first, end ecb.Extent // of VSAM's data sets
	var catalogBlocks uint64
	err := s.Do(func(e *ecb.ECB) error {
		vsam, err := bulk.UsedExtents(e)
		first, end, catalogBlocks = vsam.First, vsam.End, vsam.CatalogBlocks
		return err
	})
	if err != nil {
		return err
	}
	more := true
	s.scanExtents(0, first-1, func(block *Item) bool {
		more = block.Extent == 0 && block.Number < catalogBlocks || visit(block)
		return more
	})
	if more {
		s.scanExtents(end, layout.MaxExtents-1, visit)
	}
	return nil
}

func blockAddress(item *Item) (dasd.Address, error) {
	if item.Extent >= layout.MaxExtents || item.Number >= layout.MaxExtentBlocks {
		return 0, fmt.Errorf("there is no block %d of extent %d: there are 2^20 extents of 2^36 blocks", item.Number, item.Extent)
	}
	return layout.ExtentAddress(uint32(item.Extent), item.Number), nil
}
