// Package sheet reads CSV as people save it: with any common separator, encoding
// and line end, with a title above the header, and with blank rows. It streams,
// so a file may be of any length.
package sheet

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

// MaxRowLen is the most bytes that a row may have.
const MaxRowLen = 1 << 20

// ErrNoHeader is the error of a file in which no row names a known column.
var ErrNoHeader = errors.New("no row near the top names the columns")

// A Reader returns the rows below a header.
type Reader struct {
	// Header has the names of the columns, as they were written.
	Header []string

	name      string
	separator rune
	marks     []byte // the decimal mark of each column, or 0 if the first rows do not show it
	source    *rowLimit
	rows      *csv.Reader
	skipped   int // lines above the header
	line      int
}

// NewReader finds the header, which is the row near the top in which known
// accepts the most cells. Errors show name as the file.
func NewReader(name string, file io.Reader, known func(heading string) bool) (*Reader, error) {
	raw := bufio.NewReader(file)
	if err := checkStart(raw); err != nil {
		return nil, text.FileError(name, err)
	}
	buffered := bufio.NewReaderSize(text.NewReader(raw), sampleLen)
	sample, err := buffered.Peek(sampleLen)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, text.FileError(name, err)
	}
	d, found := findDialect(string(sample), known)
	switch {
	case !found && slices.Contains(sample, 0):
		return nil, &text.Error{File: name, Err: text.ErrZeroByte}
	case !found:
		return nil, &text.Error{File: name, Err: ErrNoHeader}
	}
	r := &Reader{name: name, separator: d.separator, skipped: d.line, marks: d.decimalMarks(string(sample[d.offset:]))}
	_, _ = buffered.Discard(d.offset) // which has been peeked
	r.source = &rowLimit{Reader: buffered}
	r.rows = d.reader(r.source)
	r.rows.ReuseRecord = true
	header, err := r.read()
	r.Header = slices.Clone(withoutBlankEnd(header))
	return r, err
}

// Next returns the next row, which is valid until the call after, or [io.EOF]. It
// has a cell for each column, without the blanks at its end. Blank rows, comments
// and repeats of the header are passed over.
func (r *Reader) Next() ([]string, error) {
	for {
		cells, err := r.read()
		if err != nil {
			return nil, err
		}
		filled := withoutBlankEnd(cells)
		isComment := len(cells) == 1 && len(r.Header) > 1 && strings.HasPrefix(cells[0], "#")
		switch {
		case len(filled) == 0 || isComment || slices.Equal(filled, r.Header):
		case len(filled) > len(r.Header):
			return nil, r.Errorf("the row has %s, but the header has %d; put a cell that holds %q in quotes",
				text.Count(len(filled), "cell"), len(r.Header), r.separator)
		case len(cells) < len(r.Header):
			return nil, r.Errorf("the row has %s, but the header has %d, with %q between them", text.Count(len(cells), "cell"), len(r.Header), r.separator)
		default:
			return cells[:len(r.Header)], nil
		}
	}
}

// Line returns the line on which the latest row starts, counted from 1.
func (r *Reader) Line() int { return r.line }

// Errorf returns an error at the latest row.
func (r *Reader) Errorf(format string, args ...any) error {
	return &text.Error{File: r.name, Line: r.line, Err: fmt.Errorf(format, args...)}
}

func (r *Reader) read() ([]string, error) {
	r.source.rowStart = r.rows.InputOffset()
	cells, err := r.rows.Read()
	if err != nil {
		return nil, r.explain(err)
	}
	line, _ := r.rows.FieldPos(0)
	r.line = r.skipped + line
	if r.rows.InputOffset()-r.source.rowStart > MaxRowLen {
		return nil, r.Errorf("%w", errLongRow)
	}
	for i, cell := range cells {
		if strings.IndexByte(cell, 0) >= 0 {
			return nil, r.Errorf("cell %d has the byte X'00', which is not text", i+1)
		}
		cells[i] = clean(cell)
	}
	return cells, nil
}

func (r *Reader) explain(err error) error {
	fault, malformed := errors.AsType[*csv.ParseError](err)
	switch {
	case errors.Is(err, io.EOF):
		return io.EOF
	case malformed:
		r.line = r.skipped + fault.StartLine
		return r.Errorf(`a quote is out of place or not closed; put the whole cell in quotes, and write "" for a quote inside it`)
	case errors.Is(err, errLongRow):
		r.line++
		return r.Errorf("%w", err)
	}
	return text.FileError(r.name, err)
}

// clean drops a cell's trailing blanks, and the marks that are left where two files were joined.
func clean(cell string) string {
	return strings.TrimRight(strings.TrimPrefix(cell, "\uFEFF"), " \t\u00A0\x1A")
}

func withoutBlankEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

var errLongRow = fmt.Errorf("the row is over the limit of %d MB; is a quote not closed?", MaxRowLen>>20)

// A rowLimit keeps a row that never ends from filling the memory.
type rowLimit struct {
	io.Reader
	offset, rowStart int64
}

func (l *rowLimit) Read(p []byte) (int, error) {
	if l.offset-l.rowStart > MaxRowLen {
		return 0, errLongRow
	}
	n, err := l.Reader.Read(p)
	l.offset += int64(n)
	return n, err
}
