package export

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/vsam/bulk"
)

// maxExactDigits is how many digits a reader that uses floating point keeps.
const maxExactDigits = 15

var kindKeys = [...]string{data.Fixed: "fixed", data.Pool: "pool", data.GDS: "gds", data.Global: "global", data.VSAM: "vsam"}

// Write exports a system: all its declarations, and the items that some names cover, or
// with none all of them. Equal contents give equal bytes.
func Write(to io.Writer, s *data.System, only data.Names, progress func(float64)) error {
	w := &writer{Schema: s.Schema, out: bufio.NewWriterSize(to, 64<<10)}
	dataSets, err := s.DataSets()
	if err == nil {
		err = w.heading(dataSets, only)
	}
	if err != nil {
		return err
	}
	for item, err := range s.Items(only, progress) {
		if err == nil {
			err = w.item(item)
		}
		if err != nil {
			return err
		}
	}
	w.line.raw("end", "true")
	_ = w.send() // the flush gives the same error
	return w.out.Flush()
}

type writer struct {
	*data.Schema
	out  *bufio.Writer // which keeps its first error
	line object
}

func (w *writer) send() error {
	_, err := w.out.Write(append(w.line, "}\n"...))
	w.line = w.line[:0]
	return err
}

func (w *writer) heading(dataSets []bulk.Definition, only data.Names) error {
	w.line.number("tpfsim_export", Version)
	if only != nil { // so that an import takes nothing else for missing
		names, _ := json.Marshal(slices.Compact(slices.Sorted(slices.Values(only)))) // strings cannot fail
		w.line.raw("only", string(names))
	} else {
		w.line.raw("whole", "true")
	}
	_ = w.send()
	declared := w.Declared
	declared.CodePage = w.Layout.Page.String()
	if only != nil { // a part of an application's data is not that application's
		declared.Applications, declared.RanIDCAMS = nil, false
	}
	objects, err := declarations(declared)
	if err != nil {
		return err
	}
	for _, object := range objects {
		w.line.raw("declare", object)
		_ = w.send()
	}
	for _, d := range dataSets {
		if only != nil && !only.Has(d.Name) && !only.Has(d.Related) {
			continue
		}
		if only != nil {
			only = append(slices.Clip(only), d.Name) // for the paths over an index
		}
		object, err := json.Marshal(d)
		if err != nil {
			return err
		}
		w.line.raw("define", string(object))
		_ = w.send()
	}
	return nil
}

func (w *writer) item(item *data.Item) error {
	if item.Subfile != nil {
		return w.subfile(item)
	}
	if item.Kind != data.Block {
		w.line.text(kindKeys[item.Kind], item.Name)
	}
	var fields []dsect.Field
	skip := 0
	switch item.Kind {
	case data.Fixed, data.Pool:
		w.line.number("ordinal", item.Number)
		id := layout.IDOf(item.Data)
		if id != item.TypeID {
			w.line.text("id", w.Layout.IDName(id))
		}
		fields, skip = w.Fields.OfRecord(id), 2
	case data.GDS:
		w.line.number("ordinal", item.Number)
	case data.VSAM:
		if item.Naming != bulk.ByKey {
			w.line.number([...]string{bulk.ByRBA: "rba", bulk.ByRRN: "rrn"}[item.Naming], item.Number)
		}
		w.line.number("size", uint64(len(item.Data)))
	case data.Block:
		w.line.number("extent", uint64(item.Extent))
		w.line.number("block", item.Number)
		w.line.number("size", uint64(len(item.Data)))
	case data.Global:
	}
	w.contents(item.Data, fields, skip, 0)
	return w.send()
}

func (w *writer) subfile(item *data.Item) error {
	file, err := w.File(item.Subfile.File)
	if err != nil {
		return err
	}
	w.line.text("subfile", file.Name)
	w.line.text(kindKeys[item.Kind], item.Name)
	w.line.number("ordinal", item.Number)
	if rcc := item.Subfile.RCC; rcc != 0 {
		w.line.number("rcc", uint64(rcc))
	}
	w.line.text("extension", data.Disassemble(w.Layout.Page, item.Subfile.Extension, 0))
	err = w.send()
	for _, lrec := range item.Subfile.LRECs {
		w.line.text("lrec", fmt.Sprintf("%02X", lrec.ID()))
		if file.SizeField > 0 {
			w.line.number("size", uint64(file.SizeField+len(lrec)))
		}
		w.contents(lrec, w.Fields.OfLREC(file.RecordID, lrec.ID()), 1, file.SizeField)
		err = w.send()
	}
	return err
}

// contents writes each field whose value gives its bytes back, and then the bytes that
// are left, but for the ID. A field of zeros that has no such value is left out.
func (w *writer) contents(record []byte, fields []dsect.Field, idLen, origin int) {
	rest := bytes.Clone(record)
	var values object
	var written []dsect.Field
	for _, f := range fields {
		from, to := f.Span()
		value, err := f.Text(record)
		if err != nil {
			continue
		}
		exact := f.SetText(rest, value) == nil && bytes.Equal(rest[from:to], record[from:to])
		copy(rest[from:to], record[from:to])
		if !exact {
			continue
		}
		values.key(f.Name)
		if f.Numeric() && len(value) <= maxExactDigits {
			values = append(values, value...)
		} else {
			values = appendString(values, value)
		}
		written = append(written, f)
	}
	for _, f := range written {
		from, to := f.Span()
		clear(rest[from:to])
	}
	if len(values) > 0 {
		w.line.raw("fields", string(values)+"}")
	}
	clear(rest[:idLen])
	w.line.text("data", data.Disassemble(w.Layout.Page, store.Trim(rest), origin))
}
