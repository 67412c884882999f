package data

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// Declarations are what a system declares: all that is needed to read its records. A stored
// system and an export both hold them, so their keys are part of both formats.
type Declarations struct {
	CodePage     string   `toml:"codepage"`
	Applications []string `toml:"applications"`
	// RanIDCAMS says that a configuration's IDCAMS commands have been run.
	RanIDCAMS bool `toml:"ran_idcams"`
	dasd.Layout
	Globals []keypoint.Global `toml:"global"`
	DBDefs  []tpfdf.DBDef     `toml:"dbdef"`
	DSECTs  []dsect.DSECT     `toml:"dsect"`
}

// Declarations with the same name are of the same thing.

func fixedName(f dasd.Fixed) string       { return "record type " + strings.ToUpper(f.Type) }
func dataSetName(d dasd.DataSet) string   { return "data set " + strings.ToUpper(d.Name) }
func globalName(g keypoint.Global) string { return "global " + g.Name }
func fileName(d tpfdf.DBDef) string       { return "TPFDF file " + strings.ToUpper(d.Name) }

func (d Declarations) page() codepage.Page {
	page, _ := codepage.Parse(d.CodePage) // Compile reports a bad name
	return page
}

func (d Declarations) recordID(name dasd.IDName) dasd.RecordID {
	id, _ := name.Resolve(d.page().Encode) // likewise
	return id
}

// isEmpty reports whether nothing yet depends on the code page.
func (d Declarations) isEmpty() bool {
	return len(d.Fixed)+len(d.RIAT)+len(d.GDS)+len(d.Globals)+len(d.DBDefs) == 0
}

// Merge returns the declarations of both, and changes neither. Those of d keep their
// order, and so their file addresses. Where both declare a thing, the later one wins.
func (d Declarations) Merge(later Declarations) Declarations {
	all := Declarations{CodePage: cmp.Or(later.CodePage, d.CodePage), RanIDCAMS: d.RanIDCAMS || later.RanIDCAMS}
	all.Applications = mergeList(d.Applications, later.Applications, func(name string) string { return name })
	all.Fixed = mergeList(d.Fixed, later.Fixed, fixedName)
	all.GDS = mergeList(d.GDS, later.GDS, dataSetName)
	all.Globals = mergeList(d.Globals, later.Globals, globalName)
	all.DBDefs = mergeList(d.DBDefs, later.DBDefs, fileName)
	all.RIAT = mergeList(d.RIAT, later.RIAT, func(a dasd.Attributes) dasd.RecordID { return all.recordID(a.ID) })
	all.Pools, all.Fallback = mergeMap(d.Pools, later.Pools), mergeMap(d.Fallback, later.Fallback)
	all.DSECTs = all.mergeDSECTs(d.DSECTs, later.DSECTs)
	return all
}

func mergeList[T any, K comparable](earlier, later []T, name func(T) K) []T {
	all, unmatched := slices.Clone(earlier), map[K]int{}
	for i, declaration := range earlier {
		unmatched[name(declaration)] = i
	}
	for _, declaration := range later {
		if i, matches := unmatched[name(declaration)]; matches {
			all[i] = declaration
			delete(unmatched, name(declaration)) // so that a thing that is declared twice is still refused
		} else {
			all = append(all, declaration)
		}
	}
	return all
}

func mergeMap[V any](earlier, later map[dasd.Pool]V) map[dasd.Pool]V {
	all := map[dasd.Pool]V{}
	maps.Copy(all, earlier)
	maps.Copy(all, later)
	return all
}

// mergeDSECTs lets a later DSECT replace the earlier one of its records, and take over any
// of its fields' names that another had. The later ones come first.
func (d Declarations) mergeDSECTs(earlier, later []dsect.DSECT) []dsect.DSECT {
	records := func(of dsect.DSECT) string { return fmt.Sprint(d.recordID(of.ID), of.LREC) }
	described, named := map[string]bool{}, map[string]bool{}
	for _, given := range later {
		described[records(given)] = true
		for name := range given.Fields {
			named[strings.ToUpper(name)] = true
		}
	}
	all := slices.Clone(later)
	for _, old := range earlier {
		old.Fields = maps.Clone(old.Fields)
		maps.DeleteFunc(old.Fields, func(name, _ string) bool { return named[strings.ToUpper(name)] })
		if !described[records(old)] && len(old.Fields) > 0 {
			all = append(all, old)
		}
	}
	return all
}

// WithExport returns the declarations with those of an export that they lack. A new system
// takes the export's order too, and so its file addresses.
func (d Declarations) WithExport(export Declarations, isNew bool) (Declarations, error) {
	if hasPage := d.CodePage != "" || !isNew && !d.isEmpty(); hasPage && d.page() != export.page() {
		return d, fmt.Errorf("the export is in code page %v, but the system is in %v", export.page(), d.page())
	}
	d.CodePage = export.page().String()
	export.Applications, export.RanIDCAMS = nil, false // those hold only once its records are loaded
	all := export.Merge(d)
	if !isNew {
		all = d.Merge(all)
	}
	return all, nil
}

// WithConfig returns a stored system's declarations with those of a configuration. It
// refuses a change that could misread a stored record, and takes others, such as pool sizes.
func (d Declarations) WithConfig(given Declarations) (Declarations, error) {
	if given.CodePage != "" && given.page() != d.page() && !d.isEmpty() {
		return d, fmt.Errorf("the system is stored in code page %v, but the configuration has %v", d.page(), given.page())
	}
	// Without what the RIAT told recoup, that would take live records for lost.
	stored := map[dasd.RecordID]dasd.Attributes{}
	for _, a := range d.RIAT {
		stored[d.recordID(a.ID)] = a
	}
	given.RIAT = slices.Clone(given.RIAT)
	for i, a := range given.RIAT {
		if old := stored[d.recordID(a.ID)]; a.References == nil {
			given.RIAT[i].References, given.RIAT[i].KeepLost = old.References, a.KeepLost || old.KeepLost
		}
	}
	all := d.Merge(given)
	return all, cmp.Or(
		refuseChanges(d.Fixed, all.Fixed, fixedName, "duplicate"),
		refuseChanges(d.GDS, all.GDS, dataSetName),
		refuseChanges(d.Globals, all.Globals, globalName),
		refuseChanges(d.DBDefs, all.DBDefs, fileName))
}

// refuseChanges compares each stored declaration with its merged form, other than in the free keys.
func refuseChanges[T any](stored, merged []T, name func(T) string, free ...string) error {
	for i, declaration := range stored {
		was, now := settingsOf(declaration), settingsOf(merged[i])
		either := maps.Clone(was)
		maps.Copy(either, now)
		for _, key := range slices.Sorted(maps.Keys(either)) {
			if was[key] != now[key] && !slices.Contains(free, key) {
				return fmt.Errorf("%s is stored with %s, but the configuration has %s; use the stored layout, or another folder",
					name(declaration), cmp.Or(was[key], "no "+key), cmp.Or(now[key], "no "+key))
			}
		}
	}
	return nil
}

// settingsOf returns each setting of a declaration as one line of TOML, by its key.
func settingsOf(declaration any) map[string]string {
	lines := map[string]string{}
	for _, s := range settings.Of(declaration) {
		lines[s.Key] = s.Key + " = " + strings.Join(strings.Fields(s.Value), " ")
	}
	return lines
}
