package access

import (
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// A Change is what became of a base cluster's record. Before is nil if it was added,
// and After if it was removed. With no Ref, the whole cluster was emptied.
type Change struct {
	Cluster            *catalog.Entry
	Ref, Before, After []byte
}

// A Watcher that the system shares is called with each change, once that is committed.
type Watcher func(Change)

// noteChange keeps a change for the watcher, if there is one, until notifyWatcher is called.
func (h *Handle) noteChange(ref, before, after []byte) {
	if watcher, _ := ecb.Shared[Watcher](h.e); watcher != nil {
		h.changes = append(h.changes, Change{h.sphere.base().Entry, ref, before, after})
	}
}

func (h *Handle) notifyWatcher() {
	for _, change := range h.changes {
		if watcher, _ := ecb.Shared[Watcher](h.e); watcher != nil {
			watcher(change)
		}
	}
	h.changes = nil
}
