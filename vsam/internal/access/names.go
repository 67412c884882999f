package access

import (
	"fmt"

	"github.com/tpfsim/tpfsim/ecb"
)

// This file says what reports, traces and dumps call VSAM's blocks.

func nameSharedExtents(e *ecb.ECB) {
	ecb.Internal(e).NameExtent(catalogExtent, func(slot uint64) string {
		if slot == 0 {
			return "the VSAM catalog"
		}
		return fmt.Sprintf("VSAM catalog entry %d", slot)
	})
	ecb.Internal(e).NameExtent(StreamExtent, func(n uint64) string { return fmt.Sprintf("VSAM stream %d", n) })
}

func (it *item) nameExtents(e *ecb.ECB) {
	name := it.Name
	for c, part := range [components]string{controlComponent: "intent block", dataComponent: "CI", indexComponent: "index CI", workComponent: "sort block"} {
		ecb.Internal(e).NameExtent(it.extent(component(c)), func(n uint64) string {
			if component(c) == controlComponent && n == controlBlock {
				return "data set " + name // whose hold is the latch on all of it
			}
			return fmt.Sprintf("%s %s %d", name, part, n)
		})
	}
}
