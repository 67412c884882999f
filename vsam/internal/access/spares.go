package access

import (
	"github.com/kamstrup/intmap"

	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/internal/freelist"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
	"github.com/tpfsim/tpfsim/vsam/internal/ci"
)

// spares is what a system's handles share, to save the host work. None of it is a
// simulated buffer, and no run can tell that it is there.
type spares struct {
	// The two are apart, so that a scan does not push out the index.
	indexes, data decoded
	workspaces    freelist.List[*workspace]
}

// decoded keeps control intervals so that each search need not decode them again. A
// block is still read, and is decoded afresh if it has changed.
type decoded struct {
	byAddress *intmap.Map[addressKey, *contents] // nil while it is empty
	bytes     int
}

// contents is a decoded control interval, which nobody may change.
type contents struct {
	owner *catalog.Entry
	block disk.CachedImage
	data  ci.Data
	index *ci.Index
}

// maxDecodedBytes bounds the blocks that are kept, and the slices of their records.
// Decoded, an index record takes some times more.
const maxDecodedBytes = 4 << 20

func (c *contents) size() int {
	const sliceLen = 24
	return len(c.block.Image) + sliceLen*cap(c.data.Records)
}

// cachedImage returns the block that was decoded, or nil if none was.
func (c *contents) cachedImage() *disk.CachedImage {
	if c == nil {
		return nil
	}
	return &c.block
}

// decodedFor returns where a handle finds the control intervals of a component, or nil.
// A writer changes the records of its data buffers in place, so it shares none.
func (s *spares) decodedFor(of component, intent Intent) *decoded {
	switch {
	case of == indexComponent:
		return &s.indexes
	case intent == Read:
		return &s.data
	}
	return nil
}

// lookup returns the contents that a block once had, or nil.
func (d *decoded) lookup(at address, owner *catalog.Entry) *contents {
	if d == nil {
		return nil
	}
	if known, _ := d.byAddress.Get(at.key()); known != nil && known.owner == owner {
		return known
	}
	return nil
}

func (d *decoded) keep(at address, c *contents) {
	if old, _ := d.byAddress.Get(at.key()); old != nil {
		d.bytes -= old.size()
	}
	d.bytes += c.size()
	if d.byAddress == nil || d.bytes > maxDecodedBytes {
		d.byAddress, d.bytes = intmap.New[addressKey, *contents](0), c.size()
	}
	d.byAddress.Put(at.key(), c)
}

// A workspace is the memory that a handle needs for its requests. Programs open a data
// set for each message, so it passes from a closed handle to the next that is opened.
type workspace struct {
	clusters []*cluster // as sphere.clusters
	buffers  buffers
	spare    []byte
	// found is what Find gave, if the buffers have not been used since. A read of it
	// need not search them again.
	found    Record
	hasFound bool
}

// Bounds on the workspaces that wait for a handle.
const (
	maxWorkspaces = 256
	maxSpareLen   = ci.MaxSize
)

func (s *spares) returnWorkspace(w *workspace) {
	if cap(w.spare) <= maxSpareLen {
		w.buffers.reset()
		s.workspaces.PutUpTo(w, maxWorkspaces)
	}
}
