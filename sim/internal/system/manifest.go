package system

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// A manifest is all that is needed to read a stored system. It is stored as
// TOML, and is part of the stored format.
type manifest struct {
	CodePage     string   `toml:"codepage"`
	Applications []string `toml:"applications"`
	// RanIDCAMS says that a configuration's IDCAMS commands have been run.
	RanIDCAMS bool `toml:"ran_idcams"`
	dasd.Layout
	Globals []keypoint.Global `toml:"global"`
	DBDefs  []tpfdf.DBDef     `toml:"dbdef"`
	DSECTs  []dsect.DSECT     `toml:"dsect"`
}

func manifestOf(c Config) manifest {
	m := manifest{CodePage: c.CodePage, Layout: c.Layout, Globals: c.Globals, DBDefs: c.DBDefs, DSECTs: c.DSECTs}
	if c.Application != "" {
		m.Applications = []string{c.Application}
	}
	return m
}

// apply gives a configuration with the manifest's declarations.
func (m manifest) apply(c Config) Config {
	c.CodePage, c.Layout, c.Globals, c.DBDefs = m.CodePage, m.Layout, m.Globals, m.DBDefs
	c.DSECTs = m.DSECTs
	return c
}

// Applications lists each [Config.Application] that the system was ever opened with.
func (s *System) Applications() []string { return slices.Clone(s.manifest.Applications) }

func (s *System) saveManifest() {
	if s.options.Dir != "" {
		s.Store.Put(layout.ManifestArea.Address(0), store.Record{Data: []byte(settings.Format(s.manifest))})
	}
}

// reconcile gives what a store has declared, with what is new in a configuration.
func reconcile(stored store.Store, c Config) (manifest, error) {
	given := manifestOf(c)
	record, found := stored.Get(layout.ManifestArea.Address(0))
	if !found {
		return given, stored.Err()
	}
	var m manifest
	document, err := settings.Parse("the stored layout is damaged", string(record.Data))
	if err == nil {
		err = document.Bind(&m)
	}
	if err == nil {
		err = m.readOlderDSECTs(stored)
	}
	if err == nil {
		err = m.add(given)
	}
	return m, err
}

func hasManifest(s store.Store) bool {
	_, found := s.Get(layout.ManifestArea.Address(0))
	return found
}

// add takes in new declarations after the old, which so keep their addresses.
// Settings that cannot misread a record, such as pool sizes, are replaced.
func (m *manifest) add(given manifest) error {
	if err := cmp.Or(
		m.addCodePage(given.CodePage),
		union(&m.Fixed, given.Fixed, func(f dasd.Fixed) string { return "record type " + strings.ToUpper(f.Type) }, "duplicate"),
		union(&m.GDS, given.GDS, func(d dasd.DataSet) string { return "data set " + strings.ToUpper(d.Name) }),
		union(&m.Globals, given.Globals, func(g keypoint.Global) string { return "global " + g.Name }),
		union(&m.DBDefs, given.DBDefs, func(d tpfdf.DBDef) string { return "TPFDF file " + strings.ToUpper(d.Name) }),
	); err != nil {
		return err
	}
	m.Pools, m.Fallback = overlay(m.Pools, given.Pools), overlay(m.Fallback, given.Fallback)
	m.addRIAT(given.RIAT)
	m.DSECTs = mergeDSECTs(m.DSECTs, given.DSECTs, m.page())
	m.addApplications(given.Applications)
	return nil
}

func (m *manifest) addApplications(names []string) {
	for _, name := range names {
		if !slices.Contains(m.Applications, name) {
			m.Applications = append(m.Applications, name)
		}
	}
}

func (m *manifest) declaresAny() bool {
	return len(m.Fixed)+len(m.RIAT)+len(m.GDS)+len(m.Globals)+len(m.DBDefs) > 0
}

func (m *manifest) idOf(a dasd.Attributes) dasd.RecordID {
	id, _ := a.ID.Resolve(m.page().Encode)
	return id
}

// page gives the code page of a manifest that has been checked.
func (m *manifest) page() codepage.Page {
	page, _ := codepage.Parse(m.CodePage)
	return page
}

func (m *manifest) addCodePage(name string) error {
	if name == "" {
		return nil
	}
	was := m.page()
	m.CodePage = name
	if was != m.page() && m.declaresAny() {
		return fmt.Errorf("the system is stored in code page %v, but the configuration has %v", was, m.page())
	}
	return nil
}

// addRIAT replaces entries, but keeps what they told recoup unless the new ones give
// references of their own. Without that, recoup would take live records for lost.
func (m *manifest) addRIAT(given []dasd.Attributes) {
	id := m.idOf
	given = slices.Clone(given)
	for i := range given {
		a := &given[i]
		old := slices.IndexFunc(m.RIAT, func(old dasd.Attributes) bool { return id(old) == id(*a) })
		if old >= 0 && a.References == nil {
			a.References = m.RIAT[old].References
			a.KeepLost = a.KeepLost || m.RIAT[old].KeepLost
		}
	}
	m.RIAT = append(slices.DeleteFunc(m.RIAT, func(old dasd.Attributes) bool {
		return slices.ContainsFunc(given, func(a dasd.Attributes) bool { return id(a) == id(old) })
	}), given...)
}

func overlay[V any](old, given map[dasd.Pool]V) map[dasd.Pool]V {
	all := map[dasd.Pool]V{}
	maps.Copy(all, old)
	maps.Copy(all, given)
	return all
}

// union appends the declarations that are new. One that is already stored must
// be the same, other than in the keys that are free to change.
func union[T any](stored *[]T, given []T, name func(T) string, free ...string) error {
	for _, declaration := range given {
		i := slices.IndexFunc(*stored, func(old T) bool { return name(old) == name(declaration) })
		if i < 0 {
			*stored = append(*stored, declaration)
			continue
		}
		was, now := keysOf((*stored)[i]), keysOf(declaration)
		all := maps.Clone(was)
		maps.Copy(all, now)
		for _, key := range slices.Sorted(maps.Keys(all)) {
			if was[key] != now[key] && !slices.Contains(free, key) {
				return fmt.Errorf("%s is stored with %s, but the configuration has %s; use the stored layout, or another folder",
					name(declaration), setting(key, was[key]), setting(key, now[key]))
			}
		}
		(*stored)[i] = declaration // it may carry Go functions, which are not stored
	}
	return nil
}

func keysOf[T any](declaration T) map[string]string {
	keys := map[string]string{}
	for _, s := range settings.Of(declaration) {
		keys[s.Key] = strings.Join(strings.Fields(s.Value), " ")
	}
	return keys
}

func setting(key, value string) string {
	if value == "" {
		return "no " + key
	}
	return key + " = " + value
}

func inFolder(dir string, err error) error {
	if err == nil || dir == "" {
		return err
	}
	return fmt.Errorf("%s: %w", dir, err)
}
