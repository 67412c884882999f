package tpfdf

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/tpfdf/internal/algorithm"
	"github.com/tpfsim/tpfsim/tpfdf/internal/block"
)

// A Catalog holds the checked DBDEFs of a system. It never changes. Package sim
// builds it and shares it with every ECB; programs have no use for it.
type Catalog struct {
	layout *layout.Map
	defs   []*definition
	byName map[string]*definition
	byID   map[dasd.RecordID]*definition
}

// A definition is a checked DBDef, with its defaults filled in.
type definition struct {
	DBDef
	number    int // among the DBDEFs, for errors
	id        dasd.RecordID
	format    block.Format
	algorithm algorithm.Algorithm
	fixed     *layout.Section // nil for a pool file
	// The file has parts partitions or interleaves, of subfiles subfiles each.
	parts, subfiles uint64

	keySets   keySets     // the default keys, those for reads included
	collation *collation  // nil without default keys
	tree      *treeFormat // nil without a B+Tree
	nodesOf   *definition // the file whose B+Tree nodes this one holds
	paths     []*path     // that lead to this file
	entries   []*path     // whose index LRECs this file holds
}

// NewCatalog checks DBDEFs against a system's records. It is how package sim
// assembles a system.
func NewCatalog(defs []DBDef, records *layout.Map) (*Catalog, error) {
	c := &Catalog{layout: records, byName: map[string]*definition{}, byID: map[dasd.RecordID]*definition{}}
	for i, def := range defs {
		c.defs = append(c.defs, &definition{DBDef: def, number: i})
	}
	// Each step may rely on the earlier ones having been done for every file.
	steps := []func(*definition) error{
		c.checkName, c.checkID, c.resolveBlocks, c.resolveSubfiles, checkLimits, c.borrowWorkFile,
		c.linkPaths, c.checkPaths, c.checkLevels, compileDefaultKeys, compileEntryKeys, c.linkTree,
	}
	for _, step := range steps {
		for _, d := range c.defs {
			if err := step(d); err != nil {
				return nil, err
			}
		}
	}
	return c, nil
}

// Lookup returns the DBDEF, with its defaults filled in, of the file with a name or
// a file ID.
func (c *Catalog) Lookup(nameOrID string) (DBDef, error) {
	d := c.byName[referenceName(nameOrID)]
	if id, err := dasd.IDName(nameOrID).Resolve(c.layout.Page.Encode); d == nil && err == nil {
		d = c.byID[id]
	}
	if d == nil {
		return DBDef{}, c.unknown(nameOrID)
	}
	return d.DBDef, nil
}

// RIAT returns a record ID attribute table with what the DBDEFs imply added to it: a
// pool for each file ID that has none.
func (c *Catalog) RIAT(declared []dasd.Attributes) []dasd.Attributes {
	riat := slices.Clone(declared)
	for _, d := range c.defs {
		i := slices.IndexFunc(riat, func(a dasd.Attributes) bool {
			id, err := a.ID.Resolve(c.layout.Page.Encode)
			return err == nil && id == d.id
		})
		if i < 0 {
			i = len(riat)
			riat = append(riat, dasd.Attributes{ID: d.ID})
		}
		riat[i].Pool = cmp.Or(riat[i].Pool, d.OverflowPool)
	}
	return riat
}

func (c *Catalog) unknown(name string) error {
	var names []string
	for _, d := range c.defs {
		names = append(names, d.Name)
	}
	return fmt.Errorf("%w: %s%s", ErrUnknownFile, name, text.DidYouMean(name, names))
}

// toOpen returns the file that an open names, by its reference name or a [FileID].
func (c *Catalog) toOpen(ref string, o *options) (*definition, error) {
	named, id := c.byName[ref[:min(len(ref), nameLen)]], dasd.RecordID(o.number)
	switch {
	case named == nil && (!o.has(hasFileID) || c.byID[id] == nil):
		return nil, c.unknown(ref)
	case named == nil:
		return c.byID[id], nil
	case o.has(hasFileID) && named.id != id && named.Kind != temporaryFile:
		return nil, fmt.Errorf("%w: the file ID of %s is %s, not %s", ErrUnknownFile, named.Name, c.layout.IDName(named.id), c.layout.IDName(id))
	}
	return named, nil
}

// find returns the file that a DBDEF names under a key.
func (c *Catalog) find(from *definition, key, name string) (*definition, error) {
	if d := c.byName[referenceName(name)]; d != nil {
		return d, nil
	}
	return nil, from.keyError(key, "%v", c.unknown(name))
}

// locate returns the location of a fixed or pool record, or zero.
func (c *Catalog) locate(a dasd.Address) dasd.Location {
	at, _ := c.layout.Locate(a)
	return at
}

// owner returns the file to which the record at a location belongs, or nil.
func (c *Catalog) owner(at dasd.Location, id dasd.RecordID) *definition {
	if at.Pool != 0 {
		return nil // what a pool record holds may be stale
	}
	var found *definition
	for _, d := range c.defs {
		if _, ok := d.ordinalAt(at); ok && (found == nil || d.id == id) {
			found = d
		}
	}
	return found
}

func (d *definition) keyError(key, format string, args ...any) error {
	return text.KeyErrorf(text.Element("dbdef", d.number, key), format, args...)
}
