package tabular

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"

	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// Write writes a row for each record of a fixed type that is not as new, or for each
// LREC of one ID. It returns how many it left out, which a row cannot describe.
func Write(to io.Writer, s *data.System, name string, progress func(float64)) (omitted int, err error) {
	of, err := subjectOf(s.Schema, name)
	if err != nil {
		return 0, err
	}
	w := &writer{subject: of, page: s.Layout.Page, out: csv.NewWriter(to)}
	only, header := data.Names{name}, []string{ordinalColumn}
	if of.file != nil {
		only, header = data.Names{of.file.Name}, []string{ordinalColumn, lrecColumn}
		if of.file.Type == "" {
			header = []string{poolColumn, ordinalColumn, lrecColumn}
		}
	}
	for _, f := range of.fields {
		header = append(header, f.Name)
	}
	if err := w.out.Write(header); err != nil {
		return 0, err
	}
	for item, err := range s.Items(only, progress) {
		if err == nil {
			err = w.item(item)
		}
		if err != nil {
			return 0, err
		}
	}
	w.out.Flush()
	return w.omitted, w.out.Error()
}

type writer struct {
	*subject
	page    codepage.Page
	out     *csv.Writer
	omitted int
}

func (w *writer) item(item *data.Item) error {
	if w.file == nil {
		if item.Subfile != nil || layout.IDOf(item.Data) != w.section.ID {
			w.omitted++
			return nil
		}
		return w.row(item.Data, strconv.FormatUint(item.Number, 10))
	}
	if item.Subfile == nil {
		return nil
	}
	ordinal, fixed := w.file.Ordinal(item)
	place := []string{strconv.FormatUint(ordinal, 10)}
	if w.file.Type == "" {
		place = []string{item.Name, strconv.FormatUint(item.Number, 10)}
	}
	n := 0
	for _, lrec := range item.Subfile.LRECs {
		if lrec.ID() != w.lrec {
			continue
		}
		n++
		if !fixed && (w.file.Type != "" || item.Kind != data.Pool) {
			w.omitted++ // it is in a copy
		} else if err := w.row(lrec, append(place, fmt.Sprint(n))...); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) row(record []byte, cells ...string) error {
	for _, f := range w.fields {
		cell := cellOf(w.page, f, record)
		if _, end := f.Span(); cell == "" && end == len(record) && w.file != nil && w.file.LRECSize == 0 {
			cell = hexOf(f, record) // an LREC ends with its last cell that is not empty
		}
		cells = append(cells, cell)
	}
	return w.out.Write(cells)
}
