package data

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/pool"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/vsam/bulk"
)

// A Scope says how much of its system an export has. With neither field set, that is not known.
type Scope struct {
	Whole bool
	Only  Names // that it was limited to
}

func (s Scope) known() bool { return s.Whole || s.Only != nil }

// A Heading is what an export says before its items.
type Heading struct {
	*Schema
	DataSets []Definition
	Scope    Scope
}

// A Definition is that of a VSAM data set, and its line.
type Definition struct {
	bulk.Definition
	Line int
}

// An Outline is the places of an export's items. A load needs them all before it puts
// any: to tell what the export lacks, and so that no overflow block takes an address first.
type Outline struct {
	system *System
	export Heading

	clusters  map[string]bulk.Definition // of the system and the export, for their keys
	groups    map[group]bool             // that it has any item of
	addresses pool.Set
	globals   map[string]bool
	records   map[string]map[string]bool // by cluster and place
	extents   map[ecb.Extent]bool
	poolIDs   map[dasd.RecordID]bool
	wanted    []wantedAddress
}

// A group is items of which an export has all or none, whatever names it was limited to.
type group struct {
	name string // of their record type, pool, data set or global
	file string // if they are subfiles
}

func groupOf(item *Item) group {
	g := group{name: strings.ToUpper(item.Name)}
	if item.Subfile != nil {
		g.file = strings.ToUpper(item.Subfile.File)
	}
	return g
}

// A wantedAddress is that of a pool item.
type wantedAddress struct {
	dasd.Address
	id   dasd.RecordID
	line int
}

// NewOutline starts the outline of an export.
func (l *Loader) NewOutline(export Heading) (*Outline, error) {
	o := &Outline{system: l.System, export: export, groups: map[group]bool{},
		clusters: map[string]bulk.Definition{}, addresses: pool.Set{}, globals: map[string]bool{},
		records: map[string]map[string]bool{}, extents: map[ecb.Extent]bool{}, poolIDs: map[dasd.RecordID]bool{}}
	all, err := l.DataSets()
	for _, d := range export.DataSets {
		all = append(all, d.Definition)
	}
	for _, d := range all {
		if _, known := o.clusters[d.Name]; !known {
			o.clusters[d.Name], o.records[d.Name] = d, map[string]bool{}
		}
	}
	return o, err
}

// Add notes an item's place, and refuses one that it has been given before.
func (o *Outline) Add(item *Item, line int) error {
	o.groups[groupOf(item)] = true
	switch item.Kind {
	case Global:
		if o.globals[item.Name] {
			return fmt.Errorf("the global %s is given twice", item.Name)
		}
		o.globals[item.Name] = true
	case VSAM:
		return o.addRecord(item)
	case Block:
		a, err := blockAddress(item)
		if err == nil && !o.addresses.Add(a) {
			err = fmt.Errorf("%s is given twice", o.system.Label(item))
		}
		o.extents[item.Extent] = true
		return err
	default:
		_, a, err := o.system.Locate(item.Kind, item.Name, item.Number)
		if err == nil {
			err = o.system.Once(o.addresses, a)
		}
		if err == nil && item.Kind == Pool {
			err = o.want(a, item, line)
		}
		return err
	}
	return nil
}

// addRecord passes over a record that has no place, for the load to add or to refuse.
func (o *Outline) addRecord(item *Item) error {
	d, known := o.clusters[item.Name]
	if end := d.KeyOffset + d.KeyLen; item.Naming == bulk.ByKey && d.KeyOffset >= 0 && d.KeyOffset < end && end <= len(item.Data) {
		item.Key = item.Data[d.KeyOffset:end]
	}
	switch place := placeOf(item); {
	case !known || place == "":
	case o.records[item.Name][place]:
		return fmt.Errorf("%s is given twice", o.system.Label(item))
	default:
		o.records[item.Name][place] = true
	}
	return nil
}

func placeOf(record *Item) string {
	if record.Naming == bulk.ByKey {
		return string(record.Key)
	}
	return string(binary.BigEndian.AppendUint64(nil, record.Number))
}

func (o *Outline) want(a dasd.Address, item *Item, line int) error {
	id := layout.IDOf(item.Data)
	if item.Subfile != nil {
		file, err := o.system.File(item.Subfile.File)
		if err != nil {
			return err
		}
		id = file.RecordID
	}
	o.poolIDs[id], o.wanted = true, append(o.wanted, wantedAddress{a, id, line})
	return nil
}

// has reports whether the export has an item in the place of one of the system's.
func (o *Outline) has(item *Item) bool {
	var a dasd.Address
	switch item.Kind { // an item that was read has a place
	case Global:
		return o.globals[item.Name]
	case VSAM:
		return o.records[item.Name][placeOf(item)]
	case Block:
		a, _ = blockAddress(item)
	default:
		_, a, _ = o.system.Locate(item.Kind, item.Name, item.Number)
	}
	return o.addresses.Has(a)
}

// Prepare makes a system ready for the items of an outline, as the loader's [Mode] says.
// It takes their pool addresses, and adds the data sets that the catalog lacks.
func (l *Loader) Prepare(o *Outline) error {
	if err := l.makeWay(o.kinds()); err != nil {
		return err
	}
	for _, w := range o.wanted {
		if err := l.reserve(w); err != nil {
			return &text.Error{Line: w.line, Err: err}
		}
	}
	for _, d := range o.export.DataSets {
		if err := l.vsam.Define(d.Definition); err != nil {
			return &text.Error{Line: d.Line, Err: err}
		}
	}
	return l.checkExtents(o)
}

// reserve refuses an address that some other kind of record is using.
func (l *Loader) reserve(w wantedAddress) error {
	if !l.Parts().Pools.InUse(w.Address) {
		l.Parts().Pools.Take(w.Address)
		l.taken.Add(w.Address)
		return nil
	}
	there := l.peek(w.Address)
	if layout.IDOf(there) == w.id && !l.Catalog.IsInner(there) {
		return nil
	}
	advice := "import these into a new system"
	if l.mode == Exact {
		advice += ", or give --replace"
	}
	return fmt.Errorf("%s is in use by another record, with the ID %s; pool records keep their addresses, so %s",
		l.Layout.Name(w.Address), l.Layout.IDName(layout.IDOf(there)), advice)
}

// checkExtents refuses blocks for an extent that VSAM is using.
func (l *Loader) checkExtents(o *Outline) error {
	vsam, err := bulk.UsedExtents(l.ECB)
	for _, x := range slices.Sorted(maps.Keys(o.extents)) {
		if vsam.Has(x) {
			return fmt.Errorf("in the export, extent %d has blocks that are not VSAM's, and here VSAM uses it; import into a new system", x)
		}
	}
	return err
}
