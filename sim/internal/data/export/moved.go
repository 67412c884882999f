package export

import (
	"encoding/binary"
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// moves are the fixed record types that have other file addresses in a system than in an
// export. Nothing says which bytes of a record are an address, so none can be corrected,
// and an item is refused if any might be.
type moves struct {
	export *data.Schema
	// types has the system's section for each of the export's.
	types map[*layout.Section]*layout.Section
}

func movedTypes(r *Reader, system *layout.Map) moves {
	m := moves{export: r.Schema, types: map[*layout.Section]*layout.Section{}}
	for _, was := range r.Layout.Fixed {
		if now := system.Type(was.Name); now != nil && now.Base != was.Base && !r.NoPointers {
			m.types[was] = now
		}
	}
	return m
}

// check refuses an item that may point to a record which has moved.
func (m moves) check(item *data.Item) error {
	if len(m.types) == 0 {
		return nil
	}
	a, was := m.pointerIn(item.Data)
	if item.Subfile != nil {
		a, was = m.pointerIn(item.Subfile.Extension)
		for i := 0; was == nil && i < len(item.Subfile.LRECs); i++ {
			a, was = m.pointerIn(item.Subfile.LRECs[i])
		}
	}
	if was == nil {
		return nil
	}
	return fmt.Errorf(`%s holds %v, the file address of %s in the export, but %s starts at %v here and not at %v; `+
		`import into a new system whose record types lie as in the export or, if no record points to one that has moved, add "no_pointers":true to the first line`,
		m.export.Label(item), a, m.export.Layout.Name(a), was.Name, m.types[was].Base, was.Base)
}

// pointerIn returns the first 4 or 8 bytes that are the address of a moved record, and its type.
func (m moves) pointerIn(record []byte) (dasd.Address, *layout.Section) {
	for ; len(record) >= 4; record = record[1:] {
		short := dasd.Address(binary.BigEndian.Uint32(record))
		long := short
		if len(record) >= 8 {
			long = dasd.Address(binary.BigEndian.Uint64(record))
		}
		for _, a := range [...]dasd.Address{short, long} {
			if was := m.export.Layout.Section(a); m.types[was] != nil {
				return a, was
			}
		}
	}
	return 0, nil
}
