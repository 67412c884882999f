package access

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// The catalog is a row of slots, one block each, so that one write defines or
// deletes an entry. Block 0 counts the slots, and is held to change any.
const (
	catalogExtent ecb.Extent = 0
	// StreamExtent stores nothing: holds on its blocks are the locks of streams.
	StreamExtent ecb.Extent = 1

	slotSize = 2048
	// MaxEntries is the most clusters, alternate indexes and paths in a catalog.
	MaxEntries = 100_000
)

// Each slot has these extents to itself.
type component uint8

const (
	controlComponent component = iota
	dataComponent
	indexComponent
	workComponent // sort runs, during BLDINDEX
	components
)

// An item is a catalog entry in memory.
type item struct {
	*catalog.Entry
	slot uint64
	// sphere is that of the base cluster which the entry leads to.
	sphere *sphere
	// related is the base of an alternate index, or what a path leads to.
	related    *item
	dependents []*item
	control    // as last committed; a path has none
}

func (it *item) extent(c component) ecb.Extent {
	return ecb.Extent(it.slot*uint64(components) + uint64(c))
}

// A Catalog is a system's catalog, read into memory at its first use after a
// restart.
type Catalog struct {
	loaded bool
	slots  uint64
	free   []uint64
	byName map[string]*item // by each of its names
	// unreleased says that the DELETE of the last entry was cut short, so what is in the extents is still VSAM's.
	unreleased bool
}

// CatalogOf returns the catalog of the system that e runs in.
func CatalogOf(e *ecb.ECB) (*Catalog, error) {
	c := ecb.SharedOrNew[Catalog](e)
	ecb.Internal(e).TouchLayer(kernel.VSAMCatalogResource, 0, false)
	if c.loaded {
		return c, nil
	}
	nameSharedExtents(e)
	return c, c.latched(e, func() error {
		if c.loaded {
			return nil
		}
		return c.load(e)
	})
}

// latched runs f while no other ECB changes the catalog.
func (c *Catalog) latched(e *ecb.ECB, f func() error) error {
	if err := ecb.Internal(e).HoldBlock(catalogExtent, 0); err != nil {
		return err
	}
	err := f()
	ecb.Internal(e).UnholdBlock(catalogExtent, 0)
	return err
}

func (c *Catalog) load(e *ecb.ECB) error {
	block := make([]byte, slotSize)
	if err := ecb.Internal(e).FindBlock(catalogExtent, 0, block); err != nil {
		return err
	}
	*c = Catalog{byName: map[string]*item{}}
	if hasCatalog(e) {
		c.slots = binary.BigEndian.Uint64(block)
	}
	if c.slots > MaxEntries {
		return damaged("the catalog", "it claims %d entries%s", c.slots, ownBlocksHint)
	}
	for slot, beyond := range ecb.Internal(e).FiledBlocks(catalogExtent, c.slots+1) {
		if isEntry(beyond) {
			return damaged("the catalog", "it claims %d entries, and has entry %d", c.slots, slot)
		}
	}
	c.unreleased = bytes.Contains(block, []byte(catalogMark)) && !hasBlocks(e, catalogExtent, 1)
	var items []*item
	for slot := uint64(1); slot <= c.slots; slot++ {
		if err := ecb.Internal(e).FindBlock(catalogExtent, slot, block); err != nil {
			return err
		}
		encoded := bytes.TrimRight(block, "\x00")
		if len(encoded) == 0 {
			c.free = append(c.free, slot)
			continue
		}
		it := &item{Entry: new(catalog.Entry), slot: slot}
		if err := json.Unmarshal(encoded, it.Entry); err != nil {
			return damaged("the catalog", "entry %d: %v%s", slot, err, ownBlocksHint)
		}
		items = append(items, it)
	}
	slices.SortStableFunc(items, func(a, b *item) int { return rank(a.Kind) - rank(b.Kind) })
	for _, it := range items {
		if it.Related != "" && c.byName[it.Related] == nil {
			return damaged("the catalog", "%s depends on %s, which is missing", it.Name, it.Related)
		}
		c.enter(e, it)
	}
	ecb.Internal(e).TouchLayer(kernel.VSAMCatalogResource, 0, true)
	c.loaded = true
	return nil
}

// rank puts each kind after those that it can depend on.
func rank(k catalog.Kind) int {
	return slices.Index([]catalog.Kind{catalog.AlternateIndex, catalog.Path}, k)
}

func (c *Catalog) enter(e *ecb.ECB, it *item) {
	it.nameExtents(e)
	for _, name := range it.Names() {
		c.byName[name] = it
	}
	it.related = c.byName[it.Related]
	if it.related == nil {
		it.sphere = &sphere{clusters: []*item{it}}
		return
	}
	it.sphere = it.related.sphere
	it.related.dependents = append(it.related.dependents, it)
	if it.Kind == catalog.AlternateIndex {
		it.sphere.clusters = append(it.sphere.clusters, it)
		it.sphere.version++
	}
}

// Lookup returns the entry that has a name, as its own or a component's, or nil.
func (c *Catalog) Lookup(name string) *catalog.Entry {
	if it := c.byName[name]; it != nil {
		return it.Entry
	}
	return nil
}

// Names returns every name in the catalog, sorted.
func (c *Catalog) Names() []string { return slices.Sorted(maps.Keys(c.byName)) }

// Dependents returns the alternate indexes and paths defined directly over name.
func (c *Catalog) Dependents(name string) []*catalog.Entry {
	var entries []*catalog.Entry
	if it := c.byName[name]; it != nil {
		for _, dependent := range it.dependents {
			entries = append(entries, dependent.Entry)
		}
	}
	return entries
}

// Define adds an entry, whose sizes have been worked out.
func (c *Catalog) Define(e *ecb.ECB, entry *catalog.Entry) error {
	return c.latched(e, func() error {
		ecb.Internal(e).TouchLayer(kernel.VSAMCatalogResource, 0, true)
		if err := c.checkNewEntry(entry); err != nil {
			return err
		}
		encoded, err := json.Marshal(entry)
		if err != nil {
			return err
		}
		if len(encoded) > slotSize {
			return fmt.Errorf("the entry takes %d bytes, and the catalog allows %d", len(encoded), slotSize)
		}
		it := &item{Entry: entry}
		it.slot, err = c.takeSlot(e)
		if err != nil {
			return err
		}
		it.erase(e, controlComponent) // what a DELETE that was cut short left
		if err := e.Waitc(); err != nil {
			return err
		}
		fileSlot(e, it.slot, encoded)
		ecb.Internal(e).TouchLayer(kernel.VSAMCatalogResource, 0, true)
		c.enter(e, it)
		return e.Waitc()
	})
}

// checkNewEntry returns an error if an entry cannot be added to the catalog.
func (c *Catalog) checkNewEntry(entry *catalog.Entry) error {
	names := entry.Names()
	for i, name := range names {
		if c.byName[name] != nil || slices.Contains(names[:i], name) {
			return fmt.Errorf("%s: %w", name, ErrDuplicateName)
		}
	}
	related := c.byName[entry.Related]
	switch {
	case entry.Related == "":
		return nil
	case related == nil:
		return fmt.Errorf("%s: %w", entry.Related, ErrNoDataSet)
	case related.Name != entry.Related || related.Kind == catalog.Path || related.Sequential():
		return fmt.Errorf("%s is not a cluster or an alternate index", entry.Related)
	case entry.Kind == catalog.AlternateIndex:
		return entry.CheckBase(related.Entry)
	}
	return nil
}

func (c *Catalog) takeSlot(e *ecb.ECB) (uint64, error) {
	slots := c.slots
	if len(c.free) == 0 {
		slots++
	}
	if slots > MaxEntries {
		return 0, fmt.Errorf("the catalog is full, at %d entries", MaxEntries)
	}
	if err := c.checkRoom(e, slots); err != nil {
		return 0, err
	}
	if slots > c.slots || len(c.byName) == 0 { // an emptied catalog of format 1 or 2 lacks the mark
		fileSlot(e, 0, append(binary.BigEndian.AppendUint64(nil, slots), catalogMark...))
	}
	c.slots = slots
	if last := len(c.free) - 1; last >= 0 {
		slot := c.free[last]
		c.free = c.free[:last]
		return slot, nil
	}
	return slots, nil
}

func fileSlot(e *ecb.ECB, slot uint64, contents []byte) {
	block := make([]byte, slotSize)
	copy(block, contents)
	ecb.Internal(e).FileBlock(catalogExtent, slot, block)
}

// erase discards a component and those after it.
func (it *item) erase(e *ecb.ECB, from component) {
	for c := from; c < components; c++ {
		ecb.Internal(e).EraseExtent(it.extent(c))
	}
}

// Delete removes an entry and all that depends on it (VS-160), and returns them
// in that order: dependents first, so that an IPL leaves none without its base.
func (c *Catalog) Delete(e *ecb.ECB, name string) (deleted []*catalog.Entry, err error) {
	err = c.latched(e, func() error {
		it := c.byName[name]
		if it == nil {
			return fmt.Errorf("%s: %w", name, ErrNoDataSet)
		}
		h, err := it.sphere.open(e, it, exclusive)
		if err != nil {
			return err
		}
		if !it.sphere.ready { // leave no intent record that names a freed extent
			err = it.sphere.redo(e)
		}
		if err == nil || errors.Is(err, ErrDamaged) {
			err = c.remove(e, it, &deleted)
		}
		h.Abandon(e)
		if err == nil && len(c.byName) == 0 {
			c.releaseExtents(e)
		}
		return err
	})
	return deleted, err
}

func (c *Catalog) remove(e *ecb.ECB, it *item, deleted *[]*catalog.Entry) error {
	for len(it.dependents) > 0 {
		if err := c.remove(e, it.dependents[0], deleted); err != nil {
			return err
		}
	}
	fileSlot(e, it.slot, nil)
	ecb.Internal(e).TouchLayer(kernel.VSAMCatalogResource, 0, true)
	for _, name := range it.Names() {
		delete(c.byName, name)
	}
	if it.related != nil {
		same := func(other *item) bool { return other == it }
		it.related.dependents = slices.DeleteFunc(it.related.dependents, same)
		it.sphere.clusters = slices.DeleteFunc(it.sphere.clusters, same)
	}
	c.free, *deleted = append(c.free, it.slot), append(*deleted, it.Entry)
	if err := e.Waitc(); err != nil {
		return err
	}
	it.erase(e, controlComponent)
	return e.Waitc()
}
