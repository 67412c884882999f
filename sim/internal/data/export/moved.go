package export

import (
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// maxMoveNotes bounds the notes on what may be pointers. The rest are counted.
const maxMoveNotes = 10

// moves are the fixed record types that have other file addresses in a system than in an
// export. No address is corrected. A known pointer to such a record is refused, and other
// bytes that read as one get a note.
type moves struct {
	export *data.Schema
	system *data.Loader
	// types has the system's section for each of the export's.
	types map[*layout.Section]*layout.Section
	// replay refuses nothing, since a saved failure must run as it did.
	replay   bool
	suspects int // places that may be pointers
}

func movedTypes(export *data.Schema, l *data.Loader, replay bool) *moves {
	m := &moves{export: export, system: l, types: map[*layout.Section]*layout.Section{}, replay: replay}
	for _, was := range export.Layout.Fixed {
		if now := l.Layout.Type(was.Name); now != nil && now.Base != was.Base {
			m.types[was] = now
		}
	}
	return m
}

func (m *moves) moved(a dasd.Address) bool { return m.types[m.export.Layout.Section(a)] != nil }

// check refuses an item that points to a record which has moved, and notes one that may.
func (m *moves) check(item *data.Item) error {
	if len(m.types) == 0 {
		return nil
	}
	for _, a := range m.pointers(item) {
		if m.moved(a) && !m.replay {
			return fmt.Errorf("%s holds %s; import into a new system whose record types lie as in the export", m.export.Label(item), m.describe(a))
		}
	}
	if item.Subfile == nil {
		m.scan(item, "", item.Data, 0, 4)
		return nil
	}
	file, err := m.export.File(item.Subfile.File)
	if err != nil {
		return err
	}
	m.scan(item, " of its header extension", item.Subfile.Extension, 0, 4)
	for i, lrec := range item.Subfile.LRECs { // which have no alignment
		m.scan(item, fmt.Sprint(" of LREC ", i+1), lrec, file.SizeField, 1)
	}
	return nil
}

// pointers returns what an item is known to point to: by its index LRECs, or by the
// references of its RIAT entry, or else by the chain fields of its header.
func (m *moves) pointers(item *data.Item) (found []dasd.Address) {
	if item.Subfile != nil {
		return m.export.Catalog.Indexed(item.Subfile)
	}
	if item.Kind != data.Fixed && item.Kind != data.Pool {
		return nil
	}
	if riat := m.system.Layout.Attributes(layout.IDOf(item.Data)); riat != nil && len(riat.References) > 0 {
		for _, r := range riat.References {
			found = append(found, data.AddressAt(item.Data, r.At, r.Header))
		}
		return found
	}
	h := m.export.Header(item)
	return []dasd.Address{data.AddressAt(item.Data, h.ForwardAt(), h), data.AddressAt(item.Data, h.BackwardAt(), h)}
}

// scan notes the places, step bytes apart, where a part of an item reads as the address of a
// moved record. Offsets count from start.
func (m *moves) scan(item *data.Item, part string, contents []byte, start, step int) {
	for at := 0; at < len(contents); at += step {
		a := data.AddressAt(contents, at, dasd.Header4)
		if long := data.AddressAt(contents, at, dasd.Header8); long.Wide() && m.moved(long) {
			a = long
		}
		if !m.moved(a) {
			continue
		}
		m.suspects++
		if m.suspects <= maxMoveNotes {
			m.system.Note(fmt.Sprintf("%s has at offset %d%s %s; if that is a pointer and not a number, correct it",
				m.export.Label(item), start+at, part, m.describe(a)))
		}
	}
}

// noteRest counts the places that had no note of their own.
func (m *moves) noteRest() {
	if rest := m.suspects - maxMoveNotes; rest > 0 {
		m.system.Note("the address of a record that has moved may also be in " + text.Count(rest, "more place"))
	}
}

func (m *moves) describe(a dasd.Address) string {
	was := m.export.Layout.Section(a)
	return fmt.Sprintf("%v, the file address of %s in the export, but %s starts at %v here and not at %v",
		a, m.export.Layout.Name(a), was.Name, m.types[was].Base, was.Base)
}
