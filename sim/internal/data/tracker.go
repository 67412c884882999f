package data

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint/global"
	"github.com/tpfsim/tpfsim/vsam/bulk"
)

// A Change is an item before and after. Either is nil if there was no item.
type Change struct{ Before, After *Item }

// A Tracker finds the items that work has changed, in time that does not depend on how
// many the system has. The caller must pass the system's events to [Tracker.Hear].
type Tracker struct {
	system  *System
	watched *ecb.Machine // an IPL replaces it

	images  map[dasd.Address][]byte // of the records filed, from before
	wasUsed map[dasd.Address]bool   // of the pool addresses dispensed or released
	globals func() []Change
	vsam    map[vsamPlace]*Change
	emptied []string
}

type vsamPlace struct {
	cluster, key string
	number       uint64
}

// NewTracker starts from what a system holds now.
func (s *System) NewTracker() *Tracker {
	t := &Tracker{system: s, images: map[dasd.Address][]byte{}, wasUsed: map[dasd.Address]bool{}, vsam: map[vsamPlace]*Change{}}
	t.globals = s.WatchGlobals((*global.Record).Contents)
	t.watchVSAM()
	return t
}

// Hear implements [event.Listener]. A record is published just before it changes.
func (t *Tracker) Hear(e *event.Event) {
	switch e.Kind {
	case event.Publish:
		if t.images[e.Address] == nil && t.system.Layout.Section(e.Address) != nil {
			t.images[e.Address] = t.system.peek(e.Address)
		}
	case event.PoolGet, event.PoolRelease:
		if _, known := t.wasUsed[e.Address]; !known {
			t.wasUsed[e.Address] = e.Kind == event.PoolRelease
		}
	default:
	}
}

func (t *Tracker) watchVSAM() {
	if t.watched == t.system.Parts().Machine {
		return
	}
	t.watched = t.system.Parts().Machine
	t.watched.Share(bulk.Watcher(t.vsamChanged, func(cluster string) { t.emptied = append(t.emptied, cluster) }))
}

func (t *Tracker) vsamChanged(cluster string, before, after *bulk.Record) {
	r := cmp.Or(after, before)
	place := vsamPlace{cluster, string(r.Key), r.Number}
	change := t.vsam[place]
	if change == nil {
		change = new(Change)
		t.vsam[place] = change
		if before != nil {
			change.Before = vsamItem(cluster, *before)
		}
	}
	change.After = nil
	if after != nil {
		change.After = vsamItem(cluster, *after)
	}
}

// Take returns, in [Order], the items that may have changed since it was last called. Others
// describes what no item can show, such as an emptied cluster or a damaged subfile.
func (t *Tracker) Take() (changes []Change, others []string) {
	for a := range t.wasUsed {
		if t.images[a] == nil {
			t.images[a] = t.system.peek(a)
		}
	}
	// TPFDF counts each change of a subfile in its prime block, so that is among these.
	for _, a := range slices.Sorted(maps.Keys(t.images)) {
		change, err := t.changeAt(a)
		if err != nil {
			others = append(others, fmt.Sprintf("damaged: %v", err))
		} else {
			changes = append(changes, change)
		}
	}
	for _, cluster := range t.emptied {
		others = append(others, cluster+" emptied")
	}
	for _, change := range t.vsam {
		changes = append(changes, *change)
	}
	changes = slices.DeleteFunc(append(changes, t.globals()...), func(c Change) bool { return c == Change{} })
	slices.SortFunc(changes, func(a, b Change) int { return Order(cmp.Or(a.After, a.Before), cmp.Or(b.After, b.Before)) })
	t.images, t.wasUsed, t.vsam, t.emptied = map[dasd.Address][]byte{}, map[dasd.Address]bool{}, map[vsamPlace]*Change{}, nil
	t.watchVSAM()
	return changes, others
}

func (t *Tracker) changeAt(a dasd.Address) (change Change, err error) {
	s, kind := t.system, t.system.kindOf(a)
	existed, known := t.wasUsed[a]
	if !known {
		existed = kind != Pool || s.Parts().Pools.InUse(a)
	}
	if existed {
		change.Before, err = s.itemAt(kind, a, t.images[a], t.peekBefore)
	}
	if err == nil {
		change.After, err = s.Item(kind, a)
	}
	return change, err
}

func (t *Tracker) peekBefore(a dasd.Address) []byte {
	if image := t.images[a]; image != nil {
		return bytes.Clone(image)
	}
	return t.system.peek(a)
}

// WatchGlobals returns a function that lists the globals whose image, such as their copy on
// DASD, has changed since it was last called.
func (s *System) WatchGlobals(imageOf func(*global.Record) []byte) func() []Change {
	latest := map[string]*Item{}
	changed := func() (changes []Change) {
		for _, g := range s.allGlobals() {
			if old, image := latest[g.Name], imageOf(g); old == nil || !bytes.Equal(old.Data, image) {
				latest[g.Name] = globalItem(g.Name, image)
				changes = append(changes, Change{old, latest[g.Name]})
			}
		}
		return changes
	}
	changed()
	return changed
}
