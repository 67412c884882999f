// Package bulk reads and loads whole data sets, with their definitions, for exports,
// imports and comparisons.
package bulk

import (
	"errors"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// A Definition is a catalog entry. Its JSON is part of the format of exports.
type Definition struct {
	catalog.Entry
	// Loaded says that a cluster has had records, or that an alternate index was built.
	Loaded  bool   `json:"loaded,omitzero"`
	Records uint64 `json:"-"`
}

// IsBase reports whether the entry is a cluster that has records of its own.
func (d *Definition) IsBase() bool { return d.Related == "" }

// Definitions lists the catalog by name, each entry after those that it depends on.
func Definitions(e *ecb.ECB) ([]Definition, error) {
	c, err := access.CatalogOf(e)
	if err != nil {
		return nil, err
	}
	var all []Definition
	for _, name := range c.Names() {
		d := Definition{Entry: *c.Lookup(name)}
		if d.Name != name {
			continue // it is a component's
		}
		if d.Kind != catalog.Path {
			state, err := c.Describe(e, name)
			if err != nil {
				return nil, err
			}
			d.Loaded, d.Records = state.Built || d.IsBase() && state.Areas > 0, state.Records
		}
		all = append(all, d)
	}
	late := []catalog.Kind{catalog.AlternateIndex, catalog.Path}
	slices.SortStableFunc(all, func(a, b Definition) int { return slices.Index(late, a.Kind) - slices.Index(late, b.Kind) })
	return all, nil
}

// A Naming says what tells the records of a cluster apart.
type Naming uint8

// The namings.
const (
	ByKey Naming = iota
	ByRBA
	ByRRN
)

// A Record is a record of a base cluster.
type Record struct {
	Naming Naming
	Key    []byte // under ByKey; a load takes it from Data
	Number uint64 // the RBA or the RRN
	Data   []byte
}

func namingOf(cluster *catalog.Entry) Naming {
	switch {
	case cluster.Kind == catalog.ESDS:
		return ByRBA
	case cluster.Kind.Numbered():
		return ByRRN
	}
	return ByKey
}

func recordOf(cluster *catalog.Entry, ref, data []byte) Record {
	r := Record{Naming: namingOf(cluster), Data: slices.Clone(data)}
	if r.Naming == ByKey {
		r.Key = slices.Clone(ref)
		return r
	}
	for _, b := range ref {
		r.Number = r.Number<<8 | uint64(b)
	}
	return r
}

// A Reader goes through a cluster in order, without counting in its statistics.
type Reader struct {
	Cluster string
	cursor  access.Cursor
}

// Next returns some more records, or none at the end. Each call may come from another ECB.
func (r *Reader) Next(e *ecb.ECB) (records []Record, err error) {
	c, err := access.CatalogOf(e)
	if err != nil {
		return nil, err
	}
	h, err := c.Open(e, r.Cluster, access.Read)
	if errors.Is(err, access.ErrNeverLoaded) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer h.Abandon(e)
	cluster := c.Lookup(r.Cluster)
	for size := 0; size < access.LoadBytes; {
		found, err := h.Peek(e, r.cursor, access.Forward)
		if errors.Is(err, access.ErrEndOfData) {
			break
		} else if err != nil {
			return nil, err
		}
		records = append(records, recordOf(cluster, found.Ref, found.Data))
		r.cursor = found.After
		size += len(found.Data) + access.RecordOverhead
	}
	return records, nil
}
