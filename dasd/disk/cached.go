package disk

import (
	"bytes"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A CachedImage is a caller's copy of one record, which [Disk.IsCurrent] can mostly check
// without comparing bytes. The caller must not change it, or keep it across an IPL.
type CachedImage struct {
	Image []byte
	// checked is 1 more than its extent's count of changes when the image was last
	// found to be the record's, or 0.
	checked uint64
}

// changeCounts counts the files and erasures in each extent. Several share a count,
// which costs only a comparison that was not needed.
type changeCounts [61]uint64

func (c *changeCounts) of(a dasd.Address) *uint64 {
	return &c[uint64(a)/layout.MaxExtentBlocks%uint64(len(c))]
}

func (c *changeCounts) addToAll() {
	for i := range c {
		c[i]++
	}
}

// IsCurrent reports whether the record at an address was filed, and still has a cached image.
func (d *Disk) IsCurrent(a dasd.Address, c *CachedImage) bool {
	d.kernel.Touch(kernel.RecordResource, uint64(a), false)
	now := *d.changes.of(a) + 1
	if c.checked != now {
		if r, filed := d.Visible(a); !filed || !bytes.Equal(r.Data, store.Trim(c.Image)) {
			return false
		}
		c.checked = now
	}
	return true
}
