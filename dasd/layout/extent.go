package layout

import (
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
)

// InExtent reports whether an address is that of a block of an extent.
func InExtent(a dasd.Address) bool { return a >= extents && a < extents+MaxExtents<<extentBits }

// ForSystem returns a copy of the map in which one system can name its extents.
func (m *Map) ForSystem() *Map {
	own := *m
	own.extents = map[uint32]func(block uint64) string{}
	return &own
}

// NameExtent tells [Map.Name] what an extent's blocks are called. The map must come from [Map.ForSystem].
func (m *Map) NameExtent(extent uint32, name func(block uint64) string) {
	m.extents[extent] = name
}

func (m *Map) nameBlock(extent uint32, block uint64) string {
	if name := m.extents[extent]; name != nil {
		return name(block)
	}
	return fmt.Sprintf("extent %d block %d", extent, block)
}
