package data

import (
	"cmp"
	"iter"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/pool"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint/global"
	"github.com/tpfsim/tpfsim/tpfdf"
	"github.com/tpfsim/tpfsim/vsam/bulk"
)

// A System is the contents of a running system, which must be at rest.
type System struct {
	*Schema
	// Parts returns the parts as they are now, since an IPL replaces them.
	Parts func() Parts
	// Do runs a program in a new ECB, to its end.
	Do func(ecb.Program) error
}

// Parts are those of a system that hold its data.
type Parts struct {
	Store   store.Store
	Disk    *disk.Disk
	Pools   *pool.Directories
	Globals *global.Table
	Machine *ecb.Machine
}

// DataSets lists the VSAM catalog.
func (s *System) DataSets() ([]bulk.Definition, error) { return inECB(s, bulk.Definitions) }

// inECB returns the result of a call that needs an ECB.
func inECB[T any](s *System, call func(*ecb.ECB) (T, error)) (result T, err error) {
	err = s.Do(func(e *ecb.ECB) (err error) {
		result, err = call(e)
		return err
	})
	return result, err
}

// Names lists all that items can be chosen by.
func (s *System) Names() (Names, error) {
	names := append(s.names(), Extents)
	dataSets, err := s.DataSets()
	for _, d := range dataSets {
		if d.IsBase() {
			names = append(names, d.Name)
		}
	}
	return names, err
}

// Items returns the items in [Order]: all, or only those that some names cover. It keeps
// no more than one subfile in memory. Progress, if set, is called with the fraction done.
func (s *System) Items(only Names, progress func(float64)) iter.Seq2[*Item, error] {
	return func(yield func(*Item, error) bool) {
		dataSets, err := s.DataSets()
		if err != nil {
			yield(nil, err)
			return
		}
		r := &reading{System: s, only: only, yield: yield, progress: progress, total: s.size(dataSets)}
		if r.sections(Fixed, s.Layout.Fixed) && r.pools() && r.sections(GDS, s.Layout.DataSets) && r.globals() && r.clusters(dataSets) && r.blocks() {
			r.give(nil, s.Parts().Store.Err())
		}
	}
}

// size counts the places that a reading passes.
func (s *System) size(dataSets []bulk.Definition) (n uint64) {
	for _, section := range slices.Concat(s.Layout.Fixed, s.Layout.DataSets) {
		n += section.Count
	}
	for _, p := range dasd.Pools() {
		n += s.Layout.Pool(p).Count - s.Parts().Pools.Available(p) - s.Parts().Pools.Released(p)
	}
	for _, d := range dataSets {
		if d.IsBase() {
			n += d.Records
		}
	}
	return n
}

// A reading is one pass over a system. Its methods report whether to go on.
type reading struct {
	*System
	only        Names
	yield       func(*Item, error) bool
	progress    func(float64)
	done, total uint64
	given       uint64
}

func (r *reading) give(item *Item, err error) bool {
	const every = 1024
	r.given++
	if r.progress != nil && r.given%every == 0 {
		r.progress(float64(r.done) / float64(r.total+1))
	}
	if err != nil {
		r.yield(nil, cmp.Or(r.Parts().Store.Err(), err))
		return false
	}
	return item == nil || r.only != nil && !r.only.Cover(item) || r.yield(item, nil)
}

// skips reports whether nothing in a section can be wanted.
func (r *reading) skips(name string) bool {
	return !r.only.Allow(name) && !slices.ContainsFunc(r.Declared.DBDefs, func(d tpfdf.DBDef) bool { return r.only.Has(d.Name) })
}

func (r *reading) sections(kind Kind, all []*layout.Section) bool {
	more := true
	for _, section := range slices.SortedFunc(slices.Values(all), func(a, b *layout.Section) int { return cmp.Compare(a.Name, b.Name) }) {
		start := r.done
		if more && section.Count > 0 && !r.skips(section.Name) {
			r.Parts().Disk.Scan(section.Base, section.Address(section.Count-1), func(a dasd.Address, stored store.Record) bool {
				record := make([]byte, section.Size)
				store.Expand(record, stored.Data)
				r.done = start + section.Ordinal(a)
				more = r.give(r.itemAt(kind, a, record, r.peek))
				return more
			})
		}
		r.done = start + section.Count
	}
	return more
}

func (r *reading) pools() bool {
	for a := range r.Parts().Pools.Committed() {
		r.done++
		if !r.skips(r.Layout.Section(a).Name) && !r.give(r.itemAt(Pool, a, r.peek(a), r.peek)) {
			return false
		}
	}
	return true
}

func (r *reading) globals() bool {
	for _, g := range r.allGlobals() {
		if len(store.Trim(g.Contents())) > 0 && !r.give(globalItem(g.Name, g.Contents()), nil) {
			return false
		}
	}
	return true
}

func (r *reading) clusters(all []bulk.Definition) bool {
	for _, d := range all {
		if d.IsBase() && r.only.Allow(d.Name) && !r.cluster(d.Name) {
			return false
		}
	}
	return true
}

func (r *reading) cluster(name string) bool {
	reader := bulk.Reader{Cluster: name}
	for {
		records, err := inECB(r.System, reader.Next)
		if len(records) == 0 {
			return r.give(nil, err)
		}
		for _, record := range records {
			r.done++
			if !r.give(vsamItem(name, record), nil) {
				return false
			}
		}
	}
}

// allGlobals lists the globals by name.
func (s *System) allGlobals() []*global.Record {
	all := s.Parts().Globals.All()
	slices.SortStableFunc(all, func(a, b *global.Record) int { return cmp.Compare(a.Name, b.Name) })
	return all
}

func globalItem(name string, image []byte) *Item {
	return &Item{Kind: Global, Name: name, Data: slices.Clone(image)}
}

// peek returns a copy of a record.
func (s *System) peek(a dasd.Address) []byte {
	record := make([]byte, s.Layout.Section(a).Size)
	s.Parts().Disk.Peek(a, record)
	return record
}

// Item returns what a fixed record holds, or a pool record that is in use.
func (s *System) Item(kind Kind, a dasd.Address) (*Item, error) {
	if kind == Pool && !s.Parts().Pools.InUse(a) {
		return nil, nil //nolint:nilnil // it is no item
	}
	return s.itemAt(kind, a, s.peek(a), s.peek)
}

// itemAt returns the item that a record is. That is nil if it is as new, or if it is a
// block within a subfile.
func (s *System) itemAt(kind Kind, a dasd.Address, record []byte, peek func(dasd.Address) []byte) (item *Item, err error) {
	section := s.Layout.Section(a)
	item = &Item{Kind: kind, Name: section.Name, Number: section.Ordinal(a), TypeID: section.ID}
	if kind != GDS && len(s.Declared.DBDefs) > 0 {
		item.Subfile, err = s.Catalog.Read(a, peek)
	}
	switch {
	case err != nil,
		item.Subfile != nil && s.Catalog.IsAsNew(a, item.Subfile),
		kind == Pool && s.Catalog.IsInner(record),
		kind != Pool && layout.IDOf(record) == section.ID && len(store.Trim(record)) <= 2:
		return nil, err
	case item.Subfile == nil:
		item.Data = record
	}
	return item, nil
}
