package access

import (
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// A sphere is what all who use a base cluster and its alternate indexes share.
type sphere struct {
	clusters []*item // the base, then its alternate indexes
	// ready says that memory agrees with DASD. It is false after a restart,
	// during a commit, and after an ECB has died in one.
	ready bool
	// version changes whenever buffers go out of date.
	version uint64

	opens   [exclusive + 1]int
	lockers []*Handle
}

func (s *sphere) base() *item { return s.clusters[0] }

// An Intent is what a data set is opened for.
type Intent uint8

// The intents.
const (
	observer Intent = iota // no share option limits it
	Read
	Write
	// Rewrite is Write, of a cluster that is empty or is emptied first (VS-24).
	Rewrite
	exclusive
)

// admits reports whether the share option allows one more open (VS-28).
func (s *sphere) admits(intent Intent) bool {
	readers, writers, share := s.opens[Read], s.opens[Write], s.base().Share
	switch {
	case s.opens[exclusive] > 0:
		return false
	case intent == exclusive:
		return s.opens == [len(s.opens)]int{}
	case intent == Read:
		return share > 1 || writers == 0
	case intent == Write:
		return share > 2 || writers == 0 && (share == 2 || readers == 0)
	}
	return true
}

func (s *sphere) open(e *ecb.ECB, it *item, intent Intent) (*Handle, error) {
	ecb.Internal(e).TouchLayer(kernel.VSAMOpensResource, s.base().slot, intent > Read)
	if !s.admits(intent) {
		return nil, fmt.Errorf("%s: %w (SHAREOPTIONS %d; open for input %d, for output %d)",
			it.Name, ErrInUse, s.base().Share, s.opens[Read], s.opens[Write]+s.opens[exclusive])
	}
	s.opens[intent]++
	h := &Handle{sphere: s, opened: it, target: it, intent: intent}
	if it.Kind == catalog.Path {
		h.target = it.related
	}
	h.owner = ecb.Attached(e, func() *handles { return &handles{e: e} })
	h.owner.open = append(h.owner.open, h)
	return h, nil
}

// handles is the data sets that an ECB has open.
type handles struct {
	e    *ecb.ECB
	open []*Handle
}

// ScopeEnding does nothing: VSAM is outside commit scopes.
func (*handles) ScopeEnding(*ecb.ECB, ecb.ScopeID) {}

// Exiting closes what the program left open, as C does.
func (hs *handles) Exiting(e *ecb.ECB) {
	for len(hs.open) > 0 {
		_ = hs.open[0].Close(e) // nobody is left to tell, and no record is at stake
	}
}

// Discard frees the opens and locks of an ECB that died.
func (hs *handles) Discard() {
	for len(hs.open) > 0 {
		hs.open[0].Abandon(hs.e)
	}
}

func (c *Catalog) open(e *ecb.ECB, name string, intent Intent) (*Handle, error) {
	it := c.byName[name]
	if it == nil {
		return nil, fmt.Errorf("%s: %w", name, ErrNoDataSet)
	}
	h, err := it.sphere.open(e, it, intent)
	if err != nil {
		return nil, err
	}
	if err := h.readOnly(e, func() error { return nil }); err != nil {
		h.Abandon(e)
		return nil, err
	}
	return h, nil
}

// Open opens a cluster, a path or, for input, an alternate index. The name of a
// data component stands for its cluster.
func (c *Catalog) Open(e *ecb.ECB, name string, intent Intent) (*Handle, error) {
	h, err := c.open(e, name, min(intent, Write))
	if err != nil {
		return nil, err
	}
	switch target := h.target; {
	case target.Sequential() && (intent != Rewrite || target.Areas == 0): // it can be read when empty
	case name == target.IndexName:
		err = fmt.Errorf("%w: an index component cannot be opened", ErrNotOffered)
	case intent == Rewrite && h.opened.Kind == catalog.Path:
		err = fmt.Errorf("%w: a path cannot be loaded", ErrNotOffered) // VS-37
	case intent != Read && h.opened.Kind == catalog.AlternateIndex:
		err = fmt.Errorf("%w: an alternate index changes only with its base", ErrNotOffered)
	case target.Kind == catalog.AlternateIndex && !target.Built:
		err = fmt.Errorf("%w: BLDINDEX has not filled %s", ErrNeverLoaded, target.Name)
	case target.Kind != catalog.AlternateIndex && target.Areas == 0 && (intent == Read || h.opened != target):
		err = ErrNeverLoaded // VS-26, VS-37
	case intent == Rewrite && target.Areas > 0:
		err = h.latched(e, func() error { return h.reuse(target) })
	}
	if err != nil {
		h.Abandon(e)
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	h.loading = intent != Read && h.target.Areas == 0
	return h, nil
}

// reuse empties a cluster that was defined with REUSE (VS-25).
func (h *Handle) reuse(it *item) error {
	opens := h.sphere.opens
	switch {
	case !it.Reuse:
		return ErrNotReusable
	case opens[observer]+opens[Read]+opens[Write] > 1:
		return fmt.Errorf("%w, so it cannot be emptied", ErrInUse)
	}
	return h.empty(it)
}

// empty discards a cluster's records. Should an IPL come before they are
// erased, recovery sees Unclosed and finishes the job.
func (h *Handle) empty(it *item) error {
	h.sphere.beginChange(h.e)
	it.control = control{Unclosed: true}
	it.fileControl(h.e)
	if err := h.e.Waitc(); err != nil {
		return err
	}
	it.erase(h.e, dataComponent)
	if err := h.e.Waitc(); err != nil {
		return err
	}
	h.sphere.endChange(h.e)
	h.refresh()
	if it == h.sphere.base() {
		h.changes = nil
		h.noteChange(nil, nil, nil)
		h.notifyWatcher()
	}
	return nil
}

// beginChange sends readers to the latch until endChange is called.
func (s *sphere) beginChange(e *ecb.ECB) {
	ecb.Internal(e).TouchLayer(kernel.VSAMRecordsResource, s.base().slot, true)
	s.ready = false
	s.version++
}

func (s *sphere) endChange(e *ecb.ECB) {
	ecb.Internal(e).TouchLayer(kernel.VSAMRecordsResource, s.base().slot, true)
	s.ready = true
}

// Close stores the statistics, if the handle could change records, and gives up
// the open.
func (h *Handle) Close(e *ecb.ECB) error {
	var err error
	if h.intent == Write {
		err = h.StoreStatistics(e)
	}
	h.Abandon(e)
	return err
}

// StoreStatistics brings the stored statistics up to date.
func (h *Handle) StoreStatistics(e *ecb.ECB) error {
	spare := &Handle{sphere: h.sphere} // another ECB may be in a request on h
	defer spare.release()
	return spare.latched(e, func() error {
		for _, it := range h.sphere.clusters {
			if it.Unclosed || (it == h.target || it == h.sphere.base()) && it.Areas > 0 {
				it.Unclosed = false
				it.fileControl(e)
			}
		}
		return e.Waitc()
	})
}

// Abandon gives up the open without a call.
func (h *Handle) Abandon(e *ecb.ECB) {
	if h.Closed() {
		return
	}
	h.Unlock(e)
	ecb.Internal(e).TouchLayer(kernel.VSAMOpensResource, h.sphere.base().slot, h.intent > Read)
	h.sphere.opens[h.intent]--
	h.owner.open = slices.DeleteFunc(h.owner.open, func(other *Handle) bool { return other == h })
	h.owner = nil
	h.release()
}

// Closed reports whether the handle was closed, or its ECB has ended.
func (h *Handle) Closed() bool { return h.owner == nil }

// lock locks the control interval of a base record for the handle (VS-90). The lock
// names the record, so that it follows the record through splits.
func (h *Handle) lock(ref []byte) {
	ecb.Internal(h.e).TouchLayer(kernel.VSAMOpensResource, h.sphere.base().slot, true)
	if h.locked == nil {
		h.sphere.lockers = append(h.sphere.lockers, h)
	}
	h.locked = ref
}

// Unlock gives up the handle's lock, if it has one.
func (h *Handle) Unlock(e *ecb.ECB) {
	if h.locked != nil {
		ecb.Internal(e).TouchLayer(kernel.VSAMOpensResource, h.sphere.base().slot, true)
		h.sphere.lockers = slices.DeleteFunc(h.sphere.lockers, func(other *Handle) bool { return other == h })
		h.locked = nil
	}
}

// checkUnlocked fails if another handle has locked the control interval where
// ref is, or belongs (VS-91).
func (h *Handle) checkUnlocked(ref []byte) error {
	ecb.Internal(h.e).TouchLayer(kernel.VSAMOpensResource, h.sphere.base().slot, false)
	if !slices.ContainsFunc(h.sphere.lockers, func(other *Handle) bool { return other != h }) {
		return nil
	}
	holds, err := h.base().sameInterval(ref)
	if err != nil {
		return err
	}
	for _, other := range h.sphere.lockers {
		if other != h && holds(other.locked) {
			return ErrLocked
		}
	}
	return nil
}
