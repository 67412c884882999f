package access

import (
	"errors"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/freelist"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// A Handle is one open of a data set. Any ECB may use it, one at a time.
type Handle struct {
	sphere *sphere
	opened *item // as named
	target *item // opened, or what that path leads to
	owner  *handles
	intent Intent
	// loading says that the cluster was empty at open, so FREESPACE is kept.
	loading bool
	locked  []byte // a base record's Ref

	spares *spares
	// These are good for one version of the sphere.
	version uint64
	current bool
	*workspace

	changes []Change // that the watcher has not yet been told of

	// These last for one request.
	e         *ecb.ECB
	unlatched bool
	requests  int // that have begun and not ended
}

// A cluster is a handle's working copy of a base cluster or an alternate index.
type cluster struct {
	*catalog.Entry
	State
	h    *Handle
	item *item
}

// An organization arranges a cluster's records. A record's Ref, which names it
// and orders it, is its key, its RBA in 8 bytes, or its RRN in 4.
type organization interface {
	get(ref []byte) (Record, error)
	// seek returns the nearest record that a bound admits, or ErrEndOfData.
	seek(b bound) (Record, error)
	// add stores a new record. An ESDS takes no ref.
	add(ref, data []byte) (Record, error)
	replace(ref, data []byte) (Record, error)
	remove(ref []byte) error
	// sameInterval returns a test for the records that are in the control interval where ref
	// is, or where add would put it.
	sameInterval(ref []byte) (holds func(ref []byte) bool, err error)
	// survey checks the structure, and counts the records and control intervals.
	survey() (records, intervals uint64, err error)
}

func (c *cluster) organization() organization {
	switch c.Kind {
	case catalog.ESDS:
		return sequential{c}
	case catalog.RRDS:
		return slotted{c}
	case catalog.VariableRRDS:
		return numbered{keyed{c}}
	}
	return keyed{c}
}

func (h *Handle) base() organization { return h.clusters[0].organization() }

func (h *Handle) cluster(it *item) *cluster {
	for _, c := range h.clusters {
		if c.item == it {
			return c
		}
	}
	panic("vsam: an open cluster left its sphere")
}

// Entries returns the entry that was opened, the cluster or alternate index whose
// key orders it, and the cluster whose records it returns.
func (h *Handle) Entries() (opened, ordering, records *catalog.Entry) {
	if h.throughIndex() {
		return h.opened.Entry, h.target.Entry, h.sphere.base().Entry
	}
	return h.opened.Entry, h.target.Entry, h.target.Entry
}

// throughIndex reports whether the handle is on a path over an alternate index.
func (h *Handle) throughIndex() bool {
	return h.opened != h.target && h.target.Kind == catalog.AlternateIndex
}

// scratch returns bytes that are good until it is called again.
func (h *Handle) scratch(size int) []byte {
	h.spare = slices.Grow(h.spare[:0], size)
	return h.spare[:size]
}

// Loading reports whether the handle was opened to write an empty cluster.
func (h *Handle) Loading() bool { return h.loading }

// refresh drops the buffers and takes new working copies.
func (h *Handle) refresh() {
	h.buffers.reset()
	h.hasFound = false
	for len(h.clusters) < len(h.sphere.clusters) {
		h.clusters = append(h.clusters, new(cluster))
	}
	h.clusters = h.clusters[:len(h.sphere.clusters)]
	for i, it := range h.sphere.clusters {
		*h.clusters[i] = cluster{Entry: it.Entry, State: it.State, h: h, item: it}
	}
	h.version, h.current = h.sphere.version, true
}

// upToDate reports whether nothing was committed since the handle's refresh.
func (h *Handle) upToDate() bool {
	ecb.Internal(h.e).TouchLayer(kernel.VSAMRecordsResource, h.sphere.base().slot, false)
	return h.current && h.version == h.sphere.version
}

// begin starts a request. Another ECB may close the handle before end is called.
func (h *Handle) begin(e *ecb.ECB) {
	h.e = e
	h.requests++
	if h.workspace == nil {
		h.spares = ecb.SharedOrNew[spares](e)
		h.workspace, h.current = freelist.TakeOrNew(&h.spares.workspaces), false
	}
}

func (h *Handle) end() { h.requests-- }

// release gives up the workspace, unless a request is using it.
func (h *Handle) release() {
	if h.requests == 0 && h.workspace != nil {
		h.spares.returnWorkspace(h.workspace)
		h.workspace = nil
	}
}

// readOnly runs a request that changes nothing. Readers do not queue behind one
// another: it first tries without the latch, and takes that only if a commit is
// under way or overtakes it.
func (h *Handle) readOnly(e *ecb.ECB, request func() error) error {
	h.begin(e)
	defer h.end()
	if upToDate := h.upToDate(); h.sphere.ready {
		if !upToDate {
			h.refresh()
		}
		h.unlatched = true
		err := request()
		h.unlatched = false
		h.buffers.trim()
		if !errors.Is(err, errOvertaken) {
			return err
		}
	}
	return h.latched(e, request)
}

// latched runs a request while no other ECB can change the sphere.
func (h *Handle) latched(e *ecb.ECB, request func() error) error {
	h.begin(e)
	defer h.end()
	h.unlatched = false
	latch := h.sphere.base().extent(controlComponent)
	if err := ecb.Internal(e).HoldBlock(latch, controlBlock); err != nil {
		return err
	}
	var err error
	if upToDate := h.upToDate(); !h.sphere.ready {
		err = h.recover()
	} else if !upToDate {
		h.refresh()
	}
	if err == nil {
		err = request()
	}
	h.buffers.trim()
	ecb.Internal(e).UnholdBlock(latch, controlBlock)
	return err
}

// changeAndCommit makes a change in the buffers and commits it. If either fails, the
// buffers are dropped, so that nothing has changed (VS-109).
func (h *Handle) changeAndCommit(change func() error) error {
	h.current = false // in case the ECB dies meanwhile
	h.changes = nil
	err := change()
	if err == nil {
		err = h.commit()
	}
	if err != nil {
		h.refresh()
	} else {
		h.notifyWatcher()
	}
	h.current = true
	return err
}
