package data

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/tpfdf"
	"github.com/tpfsim/tpfsim/vsam/bulk"
)

// A Mode says what becomes of a system's items that an export lacks, if they are of a
// kind that it declares.
type Mode uint8

// The modes.
const (
	Exact   Mode = iota // the load is refused
	Merge               // they stay
	Replace             // they go
)

// kinds are the kinds of item of which an export has all that its system had.
type kinds struct {
	*Outline
	// names has the record types, data sets, files and globals that it declares, in upper case.
	names map[string]bool
	// files names the system's TPFDF files by the IDs of their blocks.
	files map[dasd.RecordID]string
	// declaresAll says that it declares all that the system does, so no other pool record has an owner.
	declaresAll bool
}

func (o *Outline) kinds() *kinds {
	k := &kinds{Outline: o, names: map[string]bool{}, files: map[dasd.RecordID]string{}}
	for _, name := range o.export.names() {
		k.names[strings.ToUpper(name)] = true
	}
	for _, d := range o.export.DataSets {
		k.names[d.Name] = true
	}
	k.declaresAll = !slices.ContainsFunc(o.system.names(), func(name string) bool { return !k.names[strings.ToUpper(name)] })
	for _, a := range o.export.Declared.RIAT {
		o.poolIDs[o.export.Declared.recordID(a.ID)] = true
	}
	for _, d := range o.system.Declared.DBDefs {
		file, _ := o.system.File(d.Name)
		if k.files[file.RecordID] == "" {
			k.files[file.RecordID] = file.Name
		}
		if nodes, err := o.system.File(d.Nodes); err == nil {
			k.files[nodes.RecordID] = file.Name
		}
	}
	return k
}

func (k *kinds) declares(name string) bool { return k.names[strings.ToUpper(name)] }

func (k *kinds) chose(name string) bool { return k.export.Scope.Only.Allow(name) }

func (k *kinds) cover(item *Item) bool {
	switch {
	case item.Subfile != nil:
		return k.declares(item.Subfile.File) && (k.chose(item.Subfile.File) || k.chose(item.Name))
	case item.Kind == Pool:
		return k.chose(item.Name) && (k.declaresAll || k.poolIDs[layout.IDOf(item.Data)])
	case item.Kind == Block:
		return k.extents[item.Extent]
	}
	return k.declares(item.Name) && k.chose(item.Name)
}

// makeWay does what the loader's mode says with the system's items of some kinds.
func (l *Loader) makeWay(k *kinds) (err error) {
	if l.mode == Exact || l.mode == Replace && !k.export.Scope.known() {
		err = l.checkLacks(k)
	}
	if l.mode == Replace && err == nil {
		err = l.clear(k)
	}
	return err
}

// scopeAdvice tells the user what to do with an export that may be partial.
const scopeAdvice = `add "whole":true to its first line, or "only":["NAME"] with the names that --only was given`

// checkLacks refuses to mix an export with what its system has gained since, or to remove
// what it may lack only because that was left out.
func (l *Loader) checkLacks(k *kinds) error {
	read := Names{Extents}
	for name := range k.names {
		if k.chose(name) {
			read = append(read, name)
		}
	}
	lacked, absent := new(tally), new(tally) // the latter are in groups of which it has no item at all
	for item, err := range l.Items(read, nil) {
		switch {
		case err != nil && l.mode == Replace:
			return fmt.Errorf("%w; the export may be partial, so before --replace %s", err, scopeAdvice)
		case err != nil:
			return fmt.Errorf("%w; give --replace to load the export in its place", err)
		case k.cover(item) && !k.has(item):
			lacked.add(item)
			if !k.groups[groupOf(item)] {
				absent.add(item)
			}
		}
	}
	switch {
	case absent.total > 0 && !k.export.Scope.known():
		return fmt.Errorf("the system has %v of kinds that the export has none of, and the export may be partial; "+
			"give --merge to keep them, or before --replace %s", absent, scopeAdvice)
	case lacked.total > 0 && l.mode == Exact:
		return fmt.Errorf("the system has %v that the export lacks, such as %s; give --replace to remove them, or --merge to keep them", lacked, l.Label(lacked.first))
	}
	return nil
}

// A tally counts items by their record types, files and so on.
type tally struct {
	first  *Item
	total  int
	names  []string
	counts map[string]int
}

func (t *tally) add(item *Item) {
	name := item.Name
	if item.Subfile != nil {
		name = item.Subfile.File
	}
	if t.total == 0 {
		t.first, t.counts = item, map[string]int{}
	}
	if t.counts[name] == 0 {
		t.names = append(t.names, name)
	}
	t.total++
	t.counts[name]++
}

func (t *tally) String() string {
	var parts []string
	for _, name := range t.names {
		parts = append(parts, text.Number(t.counts[name])+" in "+name)
	}
	return fmt.Sprintf("%s (%s)", text.Count(t.total, "record"), text.Some(parts))
}

// clear removes every item of some kinds. It goes by blocks, so that a broken chain does
// not stop it.
func (l *Loader) clear(k *kinds) error {
	for _, a := range l.places() {
		if err := l.clearRecord(k, a); err != nil {
			return err
		}
	}
	for _, g := range l.allGlobals() {
		if item := (&Item{Kind: Global, Name: g.Name}); k.cover(item) && len(store.Trim(g.Contents())) > 0 {
			if err := l.putGlobal(item); err != nil {
				return err
			}
		}
	}
	vsam, err := bulk.UsedExtents(l.ECB)
	if err != nil {
		return err
	}
	for _, x := range slices.Sorted(maps.Keys(k.extents)) {
		if !vsam.Has(x) {
			ecb.Internal(l.ECB).EraseExtent(x)
			l.Pause()
		}
	}
	return l.vsam.Empty(func(cluster string) bool { return k.cover(&Item{Kind: VSAM, Name: cluster}) })
}

// places lists the records that have been filed, and the pool records in use.
func (l *Loader) places() []dasd.Address {
	var all []dasd.Address
	for _, section := range slices.Concat(l.Layout.Fixed, l.Layout.DataSets) {
		if section.Count > 0 {
			l.Parts().Disk.Scan(section.Base, section.Address(section.Count-1), func(a dasd.Address, _ store.Record) bool {
				all = append(all, a)
				return true
			})
		}
	}
	return slices.AppendSeq(all, l.Parts().Pools.Committed())
}

func (l *Loader) clearRecord(k *kinds, a dasd.Address) error {
	l.Pause()
	section := l.Layout.Section(a)
	item := &Item{Kind: l.kindOf(a), Name: section.Name, Data: l.peek(a)}
	file := k.files[layout.IDOf(item.Data)]
	if item.Kind != GDS && file != "" {
		item.Subfile = &tpfdf.SubfileData{File: file}
	}
	if !k.cover(item) {
		return nil
	}
	if item.Subfile != nil && !k.chose(file) { // only the subfiles that start in this section go
		if l.Catalog.IsInner(item.Data) {
			return nil
		}
		if there, err := l.Item(item.Kind, a); err != nil {
			return err
		} else if there != nil && there.Subfile != nil {
			if err := l.Catalog.Write(l.ECB, a, item.Subfile, true); err != nil {
				return err
			}
		}
	}
	if item.Kind == Pool {
		l.Parts().Pools.Free(a)
	}
	return l.write(a, NewRecord(section))
}
