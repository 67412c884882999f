package tabular

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/dasd/pool"
	"github.com/tpfsim/tpfsim/internal/sheet"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// A load is one table on its way into a system.
type load struct {
	*data.Loader
	*subject
	rows    *sheet.Reader
	keyAt   map[string]int // the columns that say which record a row is
	columns []column
	cells   []string // of the latest row

	given pool.Set // fixed records
	open  *openSubfile
}

type column struct {
	dsect.Field
	at int
}

// Load sets the fields that a table has columns for, in the records that it has rows
// for. All other bytes stay as they are.
func Load(loader *data.Loader, name string, file io.Reader, into string) error {
	of, err := subjectOf(loader.Schema, into)
	if err != nil {
		return err
	}
	l := &load{Loader: loader, subject: of, keyAt: map[string]int{}, given: pool.Set{}}
	if err := l.readHeader(name, file); err != nil {
		return err
	}
	put := l.putRecord
	if of.file != nil {
		put = l.putLREC
	}
	for {
		l.cells, err = l.rows.Next()
		if errors.Is(err, io.EOF) {
			return l.closeSubfile()
		} else if err != nil {
			return err
		}
		l.Pause()
		l.Records++
		err = put()
		if _, placed := errors.AsType[*text.Error](err); placed {
			return err
		} else if err != nil {
			return l.rows.Errorf("%w", err)
		}
	}
}

func (l *load) readHeader(name string, file io.Reader) (err error) {
	keys := data.Names(l.keys())
	l.rows, err = sheet.NewReader(name, file, func(heading string) bool {
		_, err := data.FieldNamed(strings.TrimSpace(heading), l.fields)
		return err == nil || keys.Has(strings.TrimSpace(heading))
	})
	if errors.Is(err, sheet.ErrNoHeader) {
		return fmt.Errorf("%w, such as %s and %s", sheet.ErrNoHeader, ordinalColumn, l.fields[0].Name)
	} else if err != nil {
		return err
	}
	for i, heading := range l.rows.Header {
		heading = strings.ToLower(strings.TrimSpace(heading))
		if _, seen := l.keyAt[heading]; keys.Has(heading) && !seen {
			l.keyAt[heading] = i
			continue
		}
		f, err := data.FieldNamed(heading, l.fields)
		if err != nil {
			return l.rows.Errorf("column %d: %w", i+1, err)
		}
		if slices.ContainsFunc(l.columns, func(c column) bool { return c.Name == f.Name }) {
			return l.rows.Errorf("two columns are named %s", f.Name)
		}
		l.columns = append(l.columns, column{f, i})
	}
	switch {
	case l.has(algColumn) && len(l.keyAt) > 1:
		return l.rows.Errorf("the column %s names the subfile by itself, and each row adds an LREC; leave out %s, %s and %s", algColumn, poolColumn, ordinalColumn, lrecColumn)
	case !l.has(algColumn) && !l.has(ordinalColumn):
		return l.rows.Errorf("no column is named %s, so nothing says which record a row is", ordinalColumn)
	}
	return nil
}

func (l *load) has(key string) bool {
	_, found := l.keyAt[key]
	return found
}

// key returns the row's cell in a key column, or "" if there is no such column.
func (l *load) key(name string) string {
	if !l.has(name) {
		return ""
	}
	return l.cells[l.keyAt[name]]
}

func (l *load) number(column int, cell string) (string, error) {
	number, err := l.rows.Number(column, strings.TrimSpace(cell))
	return whole(number), err
}

// count returns the number in a key column.
func (l *load) count(name string) (uint64, error) {
	digits, err := l.number(l.keyAt[name], unmarked(l.key(name)))
	if err != nil && !errors.Is(err, sheet.ErrNotNumber) {
		return 0, fmt.Errorf("%s: %w", name, err)
	}
	n, err := strconv.ParseUint(digits, 10, 63)
	if err != nil {
		return 0, fmt.Errorf("the %s is %.40q, but must be a whole number, from 0", name, l.key(name))
	}
	return n, nil
}

func (l *load) putRecord() error {
	ordinal, err := l.count(ordinalColumn)
	if err != nil {
		return err
	}
	_, a, err := l.Locate(data.Fixed, l.section.Name, ordinal)
	if err == nil {
		err = l.Once(l.given, a)
	}
	if err != nil {
		return err
	}
	item := &data.Item{Kind: data.Fixed, Name: l.section.Name, Number: ordinal, Data: make([]byte, l.section.Size)}
	l.Parts().Disk.Peek(a, item.Data)
	if err := l.fill(item.Data); err != nil {
		return err
	}
	return l.Put(item, l.rows.Line())
}

// fill stores the row in a record. A cell that says what the record already holds
// changes no byte, and nor does an empty one, unless it is for text.
func (l *load) fill(record []byte) error {
	var values []data.Value
	before := bytes.Clone(record)
	for _, c := range l.columns {
		cell := l.cells[c.at]
		if cell == cellOf(l.Layout.Page, c.Field, before) || cell == "" && c.Type != dsect.Character {
			continue
		}
		err := store(l.Layout.Page, c.Field, record, cell, func(cell string) (string, error) { return l.number(c.at, cell) })
		if err != nil {
			return err
		}
		values = append(values, data.ValueOf(c.Field, record))
	}
	return data.CheckOverlaps(values, record)
}
