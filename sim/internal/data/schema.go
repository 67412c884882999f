// Package data sees a system's contents as a list of items: records, subfiles, globals
// and VSAM records. It reads them in order, loads them, and tells which have changed.
// The packages under it give items their written forms.
package data

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint/global"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// A Schema is checked declarations: what is needed to name items, and to show them.
type Schema struct {
	Declared Declarations
	Layout   *layout.Map
	Catalog  *tpfdf.Catalog
	Fields   *dsect.Table
}

// Compile checks declarations.
func Compile(d Declarations) (*Schema, error) {
	s := &Schema{Declared: d}
	page, err := codepage.Parse(d.CodePage)
	if err == nil {
		s.Layout, err = layout.Compile(d.Layout, page)
	}
	if err == nil {
		s.Catalog, err = tpfdf.NewCatalog(d.DBDefs, s.Layout)
	}
	if err == nil {
		s.Fields, err = dsect.Compile(d.DSECTs, d.Layout, d.DBDefs, d.CodePage)
	}
	if err == nil {
		_, err = global.Compile(d.Globals)
	}
	return s, err
}

// Section returns the fixed record type, the pool or the general data set with a name.
func (s *Schema) Section(kind Kind, name string) (*layout.Section, error) {
	switch kind {
	case Pool:
		p, err := dasd.ParsePool(name)
		if err != nil {
			return nil, err
		}
		return s.Layout.Pool(p), nil
	case GDS:
		if i := s.Layout.DataSet(name); i >= 0 {
			return s.Layout.DataSets[i], nil
		}
		return nil, fmt.Errorf("no general data set is named %.40q", name)
	default:
		if section := s.Layout.Type(name); section != nil {
			return section, nil
		}
		return nil, fmt.Errorf("no fixed record type is named %.40q%s", name, text.DidYouMean(name, s.Layout.TypeNames()))
	}
}

// Locate returns the section and the address of a record.
func (s *Schema) Locate(kind Kind, name string, ordinal uint64) (*layout.Section, dasd.Address, error) {
	section, err := s.Section(kind, name)
	if err != nil {
		return nil, 0, err
	}
	if ordinal >= section.Count {
		return nil, 0, fmt.Errorf("there is no %s %d: it has %s, from ordinal 0", section.Name, ordinal, text.Count(section.Count, "record"))
	}
	return section, section.Address(ordinal), nil
}

// A File is a TPFDF file.
type File struct {
	tpfdf.DBDef
	RecordID dasd.RecordID
	// SizeField is how many bytes an offset counts before an LREC's ID.
	SizeField int
}

// File returns the TPFDF file with a name or an ID.
func (s *Schema) File(name string) (*File, error) {
	d, err := s.Catalog.Lookup(name)
	if err != nil {
		return nil, err
	}
	f := &File{DBDef: d}
	if d.LRECSize == 0 {
		f.SizeField = 2
	}
	f.RecordID, err = d.ID.Resolve(s.Layout.Page.Encode)
	return f, err
}

// Ordinal returns the ordinal in the file of an item's subfile, if that is one of the
// file's fixed ones.
func (f *File) Ordinal(item *Item) (uint64, bool) {
	return item.Number - f.BaseOrdinal, item.Kind == Fixed && strings.EqualFold(item.Name, f.Type) && item.Number >= f.BaseOrdinal
}

// names lists the record types, pools, general data sets, TPFDF files and globals.
func (s *Schema) names() []string {
	names := s.Layout.TypeNames()
	for _, p := range dasd.Pools() {
		names = append(names, p.String())
	}
	for _, d := range s.Declared.GDS {
		names = append(names, d.Name)
	}
	for _, d := range s.Declared.DBDefs {
		names = append(names, d.Name)
	}
	for _, g := range s.Declared.Globals {
		names = append(names, g.Name)
	}
	return names
}

// Names is a choice of record types, pools, data sets, files and globals.
type Names []string

// Has reports whether a name is among them, in any letter case.
func (n Names) Has(name string) bool {
	return slices.ContainsFunc(n, func(chosen string) bool { return strings.EqualFold(chosen, name) })
}

// Allow is [Names.Has] for a limit, where nil allows every name.
func (n Names) Allow(name string) bool { return n == nil || n.Has(name) }

// Cover reports whether they name an item's type, pool, data set, global or file.
func (n Names) Cover(item *Item) bool {
	return n.Has(item.Name) || item.Subfile != nil && n.Has(item.Subfile.File)
}

// Check refuses a name that is not among those known.
func (n Names) Check(known Names) error {
	for _, name := range n {
		if !known.Has(name) {
			return fmt.Errorf("no record type, pool, TPFDF file, global or data set is named %.44q%s", name, text.DidYouMean(name, known))
		}
	}
	return nil
}
