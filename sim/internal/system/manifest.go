package system

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

var (
	// manifestAddress is that of a stored system's declarations, as TOML.
	manifestAddress = layout.ManifestArea.Address(0)
	// olderDSECTAddress is where older releases stored the DSECTs. That record is out of
	// date once the manifest has any.
	olderDSECTAddress = layout.ManifestArea.Address(1)
)

func (c Config) declarations() data.Declarations {
	d := data.Declarations{CodePage: c.CodePage, Layout: c.Layout, Globals: c.Globals, DBDefs: c.DBDefs, DSECTs: c.DSECTs}
	if c.Application != "" {
		d.Applications = []string{c.Application}
	}
	return d
}

func (c Config) withDeclarations(d data.Declarations) Config {
	c.CodePage, c.Layout, c.Globals, c.DBDefs, c.DSECTs = d.CodePage, d.Layout, d.Globals, d.DBDefs, d.DSECTs
	return c
}

// Applications lists each [Config.Application] that the system was ever opened with.
func (s *System) Applications() []string { return slices.Clone(s.declared.Applications) }

func (s *System) saveManifest() {
	if s.options.Dir != "" {
		s.Store.Put(manifestAddress, store.Record{Data: []byte(settings.Format(s.declared))})
	}
}

func hasManifest(s store.Store) bool {
	_, found := s.Get(manifestAddress)
	return found
}

// mergeStored returns what a store has declared, with what is new in a configuration.
func mergeStored(stored store.Store, c Config) (d data.Declarations, err error) {
	if !hasManifest(stored) {
		return c.declarations(), stored.Err()
	}
	read := func(a dasd.Address, ifDamaged string) error {
		record, _ := stored.Get(a) // a missing one declares nothing
		document, err := settings.Parse(ifDamaged, string(record.Data))
		if err != nil {
			return err
		}
		return document.Bind(&d)
	}
	err = read(manifestAddress, "the stored layout is damaged")
	if err == nil && len(d.DSECTs) == 0 {
		err = read(olderDSECTAddress, "the stored field names are damaged")
	}
	if err := cmp.Or(err, stored.Err()); err != nil {
		return d, err
	}
	return d.WithConfig(c.declarations())
}

func inFolder(dir string, err error) error {
	if err == nil || dir == "" {
		return err
	}
	return fmt.Errorf("%s: %w", dir, err)
}
