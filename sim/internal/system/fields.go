package system

import (
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/sim/dsect"
)

// Fields checks the configuration's DSECTs, and gives their fields.
func (c Config) Fields() (*dsect.Table, error) {
	return dsect.Compile(c.DSECTs, c.Layout, c.DBDefs, c.CodePage)
}

// Fields gives the named fields: the configuration's, and those that a stored
// system remembers.
func (s *System) Fields() *dsect.Table { return s.fields }

// readOlderDSECTs adds to a manifest the DSECTs that an older release stored in a record beside it.
// That record is out of date once the manifest has any.
func (m *manifest) readOlderDSECTs(from store.Store) error {
	record, found := from.Get(layout.ManifestArea.Address(1))
	if !found || len(m.DSECTs) > 0 {
		return from.Err()
	}
	var older manifest
	document, err := settings.Parse("the stored field names are damaged", string(record.Data))
	if err == nil {
		err = document.Bind(&older)
	}
	m.DSECTs = older.DSECTs
	return err
}

// mergeDSECTs may change the older DSECTs. A name cannot misread a record, so a given
// DSECT replaces the older one of its records, and takes over any of its names that
// another had.
func mergeDSECTs(older, given []dsect.DSECT, page codepage.Page) []dsect.DSECT {
	all := slices.Clone(given)
	for _, old := range older {
		oldID, _ := old.ID.Resolve(page.Encode)
		for _, d := range given {
			id, _ := d.ID.Resolve(page.Encode)
			if id == oldID && d.LREC == old.LREC {
				clear(old.Fields)
			}
			for name := range d.Fields {
				maps.DeleteFunc(old.Fields, func(oldName, _ string) bool { return strings.EqualFold(oldName, name) })
			}
		}
		if len(old.Fields) > 0 {
			all = append(all, old)
		}
	}
	return all
}
