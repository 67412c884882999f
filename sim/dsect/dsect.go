// Package dsect names and types the fields of records and LRECs.
//
// A [DSECT] declares them, in sim.Config or as [[dsect]] in TOML. A system's
// [Table] then finds a [Field] by its name, or all those of a record:
//
//	balance, _ := system.Fields().Lookup("balance")
//	n, err := balance.Int(record)
package dsect

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// A DSECT names the fields of the records, or the LRECs, of one kind. Fields may overlap.
type DSECT struct {
	// ID is the record ID; for LRECs, that of their TPFDF file.
	ID dasd.IDName `toml:"id"`
	// LREC, if it is not 0, is the ID of the LRECs that have these fields.
	LREC byte `toml:"lrec"`
	// Fields gives each name an offset and a type, such as "16 F". The types are
	// H, F, FD, CLn, XLn and PLn. An offset in an LREC counts the size field, as
	// TPFDF's keys do, so the data of a variable-length LREC starts at 3.
	Fields map[string]string `toml:"fields"`
}

// A Table is a set of checked DSECTs. It never changes.
type Table struct {
	byName map[string]Field // in lower case
	byKind map[kind][]Field
}

type kind struct {
	id   dasd.RecordID
	lrec byte
}

// Compile checks DSECTs against the records and files that they describe.
func Compile(declared []DSECT, records dasd.Layout, files []tpfdf.DBDef, codePage string) (*Table, error) {
	page, err := codepage.Parse(codePage)
	if err != nil {
		return nil, err
	}
	t := &Table{byName: map[string]Field{}, byKind: map[kind][]Field{}}
	for i, d := range declared {
		s, err := shapeOf(d, records, files, page)
		if err == nil {
			err = t.add(d, s)
		}
		if err != nil {
			return nil, text.Within(fmt.Sprintf("dsect[%d]", i), err)
		}
	}
	for _, fields := range t.byKind {
		slices.SortFunc(fields, func(a, b Field) int {
			return cmp.Or(a.Offset-b.Offset, b.Length-a.Length, cmp.Compare(a.Name, b.Name))
		})
	}
	return t, nil
}

// A shape is what the fields of one DSECT must lie in.
type shape struct {
	kind
	page      codepage.Page
	sizeField int // bytes before an LREC's ID
	size      int
}

func shapeOf(d DSECT, records dasd.Layout, files []tpfdf.DBDef, page codepage.Page) (shape, error) {
	id, err := d.ID.Resolve(page.Encode)
	if err != nil {
		return shape{}, &text.KeyError{Key: "id", Err: err}
	}
	hasID := func(name dasd.IDName) bool {
		other, err := name.Resolve(page.Encode)
		return err == nil && other == id
	}
	s := shape{kind: kind{id, d.LREC}, page: page, size: int(dasd.L4)}
	if d.LREC == 0 {
		// Pool records of any size may share the ID of a fixed type, if the RIAT has it.
		var largest dasd.Size
		for _, f := range records.Fixed {
			if hasID(f.ID) {
				largest = max(largest, f.Size)
			}
		}
		if largest > 0 && !slices.ContainsFunc(records.RIAT, func(a dasd.Attributes) bool { return hasID(a.ID) }) {
			s.size = int(largest)
		}
		return s, nil
	}
	i := slices.IndexFunc(files, func(f tpfdf.DBDef) bool { return hasID(f.ID) })
	switch {
	case i < 0:
		return s, text.KeyErrorf("id", "no [[dbdef]] has the ID %s, so it has no LRECs", d.ID)
	case files[i].LRECSize > 0:
		s.size = files[i].LRECSize
	default:
		s.sizeField = 2
	}
	return s, nil
}

var fieldName = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`) // a counted repeat takes milliseconds to compile

const maxNameLength = 64

func (t *Table) add(d DSECT, s shape) error {
	if len(d.Fields) == 0 {
		return text.KeyErrorf("fields", `a DSECT needs some, such as { balance = "16 F" }`)
	}
	for _, name := range slices.Sorted(maps.Keys(d.Fields)) {
		f, err := parseField(d.Fields[name])
		_, taken := t.Lookup(name)
		switch {
		case !fieldName.MatchString(name) || utf8.RuneCountInString(name) > maxNameLength:
			err = errors.New("a field's name is up to 64 letters, digits and _, and does not start with a digit")
		case err != nil:
		case taken:
			err = errors.New("another field has this name; each is unique in a configuration, in any letter case")
		case f.Offset < s.sizeField:
			err = errors.New("it lies in the LREC's size field; the ID is at 2, and the data starts at 3")
		case f.Offset+f.Length > s.size:
			err = fmt.Errorf("it ends at %d, but there are only %d bytes", f.Offset+f.Length, s.size)
		}
		if err != nil {
			return &text.KeyError{Key: "fields." + name, Err: err}
		}
		f.Name, f.ID, f.LREC, f.sizeField, f.page = name, s.id, s.lrec, s.sizeField, s.page
		t.byName[strings.ToLower(name)] = f
		t.byKind[s.kind] = append(t.byKind[s.kind], f)
	}
	return nil
}

// Lookup returns the field with a name, in any letter case.
func (t *Table) Lookup(name string) (Field, bool) {
	f, ok := t.byName[strings.ToLower(name)]
	return f, ok
}

// Names lists every field's name, in order.
func (t *Table) Names() []string {
	var names []string
	for _, f := range t.byName {
		names = append(names, f.Name)
	}
	slices.Sort(names)
	return names
}

// OfRecord returns the fields of the records with an ID, by offset. The list must not be changed.
func (t *Table) OfRecord(id dasd.RecordID) []Field { return t.byKind[kind{id, 0}] }

// OfLREC returns the fields of some LRECs of the file with a record ID, by offset.
// The list must not be changed.
func (t *Table) OfLREC(file dasd.RecordID, lrec byte) []Field {
	if lrec == 0 {
		return nil
	}
	return t.byKind[kind{file, lrec}]
}

// Describe returns the values of the fields that lie within a record or an LREC, as in
// "balance=100 holder=C'SHOP'".
func Describe(fields []Field, record []byte) string {
	var shown []string
	for _, f := range fields {
		if _, err := f.Bytes(record); err == nil {
			shown = append(shown, f.Name+"="+f.Show(record))
		}
	}
	return strings.Join(shown, " ")
}
