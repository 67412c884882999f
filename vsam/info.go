package vsam

import (
	"errors"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// A Type is a kind of data set, as __vsamtype gives it.
type Type string

// The types.
const (
	ESDS     Type = "ESDS"
	KSDS     Type = "KSDS"
	RRDS     Type = "RRDS"
	ESDSPath Type = "ESDS_PATH"
	KSDSPath Type = "KSDS_PATH"
	// Sequential is a data set that a job has made. It is read and written as an ESDS is.
	Sequential Type = "NOTVSAM"
)

// Info is the fldata_t structure.
type Info struct {
	Name string // of the cluster or path
	Base string // the cluster that has the records
	Type Type
	// KeyLen and KeyOffset place the key, or a path's alternate key, in a record.
	KeyLen, KeyOffset int
	// MaxRecordLen does not count the key before the records of an RRDS.
	MaxRecordLen int
	// Mode is the positional part of the open mode, such as "rb+".
	Mode string
	// Record says that the stream was opened with type=record.
	Record bool
}

// Fldata describes the stream and its data set.
func (f *File) Fldata() Info {
	f.callWithoutIO("fldata", func() {})
	info := describe(f.opened, f.ordering, f.records)
	info.Mode, info.Record = f.mode.name, f.mode.record
	return info
}

func describe(opened, ordering, records *catalog.Entry) Info {
	info := Info{Name: opened.Name, Base: records.Name, Type: KSDS, KeyLen: ordering.KeyLen, KeyOffset: ordering.KeyOffset, MaxRecordLen: records.MaxLen}
	switch kind, isPath := records.Kind, ordering != records; {
	case kind == catalog.AlternateIndex:
		info.KeyOffset = catalog.AIXHeaderLen
	case records.Sequential():
		info.Type = Sequential
	case kind.Numbered():
		info.Type = RRDS
	case kind == catalog.ESDS && isPath:
		info.Type = ESDSPath
	case kind == catalog.ESDS:
		info.Type = ESDS
	case isPath:
		info.Type = KSDSPath
	}
	return info
}

// DataSets describes the clusters, paths and sequential data sets in the catalog, in
// the order of their names, without opening them.
func DataSets(e *ecb.ECB) (all []Info, _ error) {
	c, err := access.CatalogOf(e)
	if err != nil {
		return nil, err
	}
	for _, name := range c.Names() {
		if entry := c.Lookup(name); entry.Name == name && entry.Kind != catalog.AlternateIndex {
			all = append(all, describe(entry, c.Target(name), c.Lookup(c.BaseOf(name))))
		}
	}
	return all, nil
}

// Audit checks every cluster in the catalog: each control interval, the index,
// the counts, and that each alternate index matches its base unless it is known
// to be stale. It returns the number of clusters, and an error for each fault.
func Audit(e *ecb.ECB) (clusters int, err error) {
	c, err := access.CatalogOf(e)
	if err != nil {
		return 0, err
	}
	for _, name := range c.Names() {
		if entry := c.Lookup(name); entry != nil && entry.Name == name && entry.Related == "" {
			clusters, err = clusters+1, errors.Join(err, c.Audit(e, name))
		}
	}
	return clusters, err
}
