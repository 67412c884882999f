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
	"github.com/tpfsim/tpfsim/vsam/bulk"
)

// A Change is an item before and after. Either is nil if there was no item.
type Change struct{ Before, After *Item }

// A Journal finds the items that work has changed, in time that does not depend on how
// many the system has. It must be made to hear the system's events.
type Journal struct {
	system  *System
	watched *ecb.Machine // an IPL replaces it

	images  map[dasd.Address][]byte // of the records filed, from before
	wasUsed map[dasd.Address]bool   // of the pool addresses dispensed or released
	globals map[string]*Item
	vsam    map[vsamPlace]*Change
	emptied []string
}

type vsamPlace struct {
	cluster, key string
	number       uint64
}

// NewJournal starts from what a system holds now.
func (s *System) NewJournal() *Journal {
	j := &Journal{system: s, images: map[dasd.Address][]byte{}, wasUsed: map[dasd.Address]bool{}, globals: map[string]*Item{}, vsam: map[vsamPlace]*Change{}}
	j.changedGlobals()
	j.watchVSAM()
	return j
}

// Hear implements [event.Listener]. A record is published just before it changes.
func (j *Journal) Hear(e *event.Event) {
	switch e.Kind {
	case event.Publish:
		if j.images[e.Address] == nil && j.system.Layout.Section(e.Address) != nil {
			j.images[e.Address] = j.system.peek(e.Address)
		}
	case event.PoolGet, event.PoolRelease:
		if _, known := j.wasUsed[e.Address]; !known {
			j.wasUsed[e.Address] = e.Kind == event.PoolRelease
		}
	default:
	}
}

func (j *Journal) watchVSAM() {
	if j.watched == j.system.Parts().Machine {
		return
	}
	j.watched = j.system.Parts().Machine
	j.watched.Share(bulk.Watcher(j.vsamChanged, func(cluster string) { j.emptied = append(j.emptied, cluster) }))
}

func (j *Journal) vsamChanged(cluster string, before, after *bulk.Record) {
	r := cmp.Or(after, before)
	place := vsamPlace{cluster, string(r.Key), r.Number}
	change := j.vsam[place]
	if change == nil {
		change = new(Change)
		j.vsam[place] = change
		if before != nil {
			change.Before = vsamItem(cluster, *before)
		}
	}
	change.After = nil
	if after != nil {
		change.After = vsamItem(cluster, *after)
	}
}

// Take gives, in [Order], the items that may have changed since it was last called. It
// gives as sentences what is no change of an item: a cluster emptied, a subfile damaged.
func (j *Journal) Take() (changes []Change, others []string) {
	for a := range j.wasUsed {
		if j.images[a] == nil {
			j.images[a] = j.system.peek(a)
		}
	}
	// TPFDF counts each change of a subfile in its prime block, so that is among these.
	for _, a := range slices.Sorted(maps.Keys(j.images)) {
		change, err := j.changeAt(a)
		if err != nil {
			others = append(others, fmt.Sprintf("damaged: %v", err))
		} else {
			changes = append(changes, change)
		}
	}
	for _, cluster := range j.emptied {
		others = append(others, cluster+" emptied")
	}
	for _, change := range j.vsam {
		changes = append(changes, *change)
	}
	changes = slices.DeleteFunc(append(changes, j.changedGlobals()...), func(c Change) bool { return c == Change{} })
	slices.SortFunc(changes, func(a, b Change) int { return Order(cmp.Or(a.After, a.Before), cmp.Or(b.After, b.Before)) })
	j.images, j.wasUsed, j.vsam, j.emptied = map[dasd.Address][]byte{}, map[dasd.Address]bool{}, map[vsamPlace]*Change{}, nil
	j.watchVSAM()
	return changes, others
}

func (j *Journal) changeAt(a dasd.Address) (change Change, err error) {
	s, kind := j.system, j.system.kindOf(a)
	existed, known := j.wasUsed[a]
	if !known {
		existed = kind != Pool || s.Parts().Pools.InUse(a)
	}
	if existed {
		change.Before, err = s.itemAt(kind, a, j.images[a], j.peekBefore)
	}
	if err == nil {
		change.After, err = s.Item(kind, a)
	}
	return change, err
}

func (j *Journal) peekBefore(a dasd.Address) []byte {
	if image := j.images[a]; image != nil {
		return bytes.Clone(image)
	}
	return j.system.peek(a)
}

func (j *Journal) changedGlobals() (changes []Change) {
	for _, g := range j.system.allGlobals() {
		if old := j.globals[g.Name]; old == nil || !bytes.Equal(old.Data, g.Contents()) {
			j.globals[g.Name] = globalItem(g)
			changes = append(changes, Change{old, j.globals[g.Name]})
		}
	}
	return changes
}
