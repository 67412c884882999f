// Package traffic says when messages arrive: it reads recorded ones from CSV, a row at
// a time, and integrates a rate that varies.
package traffic

import (
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/tpfsim/tpfsim/internal/sheet"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A Row is one recorded message.
type Row struct {
	At      time.Duration // after the first row
	Program string
	Message string
}

// A column is one that a file may have.
type column int

const (
	timeColumn column = iota
	programColumn
	messageColumn
	dateColumn // which goes with a time of day
	columns
)

// headings are the names of each column, the usual one first.
var headings = [columns][]string{
	timeColumn:    {"time", "timestamp", "datetime", "arrival", "arrivaltime", "seconds"},
	programColumn: {"program", "programname", "programme"},
	messageColumn: {"message", "messagetext", "msg", "text"},
	dateColumn:    {"date"},
}

// unitSuffix matches the end of a heading such as "time (ms)" or "time_s".
var unitSuffix = regexp.MustCompile(`[ _(\[]+(days|s|sec|seconds|ms|us|µs|ns|utc|(?:y+mmdd)?hhmm[a-z]*)[)\]]?$`)

// parseHeading returns the column that a heading names, or -1, and its unit.
func parseHeading(heading string) (c column, unit string) {
	name := strings.ToLower(heading)
	if match := unitSuffix.FindStringSubmatch(name); match != nil {
		name, unit = strings.TrimSuffix(name, match[0]), match[1]
	}
	name = strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "")
	return column(slices.IndexFunc(headings[:], func(names []string) bool { return slices.Contains(names, name) })), unit
}

// A Reader returns the rows of a file, in order.
type Reader struct {
	*sheet.Reader
	places [columns]int // -1 for a column that is missing
	clock  clock
}

// NewReader reads the header. Errors call the file by name.
func NewReader(name string, file io.ReaderAt) (*Reader, error) {
	rows, err := sheet.NewReader(name, io.NewSectionReader(file, 0, math.MaxInt64), func(heading string) bool {
		c, _ := parseHeading(heading)
		return c >= 0
	})
	if errors.Is(err, sheet.ErrNoHeader) {
		return nil, &text.Error{File: name, Err: errors.New("no row near the top names the columns; start with the row time,program,message")}
	} else if err != nil {
		return nil, err
	}
	r := &Reader{Reader: rows, places: [columns]int{-1, -1, -1, -1}}
	r.clock.number = func(cell string) (string, error) { return rows.Number(r.places[timeColumn], cell) }
	r.clock.fileFits = func(l digitLayout) bool { return fitsLayout(name, file, l) }
	return r, r.findColumns()
}

func (r *Reader) findColumns() error {
	others := false
	for place, heading := range r.Header {
		c, unit := parseHeading(heading)
		switch {
		case c < 0:
			others = others || heading != ""
			continue
		case r.places[c] >= 0:
			return r.Errorf("%q and %q both name the column %s; rename one", r.Header[r.places[c]], heading, headings[c][0])
		case c == timeColumn && slices.Contains(digitLayouts, digitLayout(unit)):
			r.clock.layout = digitLayout(unit)
		case c == timeColumn && strings.Contains(unit, "hhmm"):
			return r.Errorf("%q names no way to write a time; those with digits alone are %s", heading, digitLayouts)
		case c == timeColumn:
			r.clock.unit = units[unit]
		}
		r.places[c] = place
	}
	// Messages need no text, but another column may be the text under a name of its own.
	for c, needed := range []bool{timeColumn: true, programColumn: true, messageColumn: others} {
		if needed && r.places[c] < 0 {
			return r.Errorf("no column is named %s; the header has %.200q, and needs time, program and message", headings[c][0], r.Header)
		}
	}
	return nil
}

// Next returns the next row, or [io.EOF].
func (r *Reader) Next() (Row, error) {
	cells, err := r.Reader.Next()
	if err != nil {
		return Row{}, err
	}
	row := Row{Program: strings.TrimSpace(r.cell(cells, programColumn)), Message: r.cell(cells, messageColumn)}
	row.At, err = r.clock.read(r.timeOf(cells))
	if err != nil {
		return Row{}, r.Errorf("%w", err)
	}
	if row.Program == "" {
		return Row{}, r.Errorf("the row names no program")
	}
	return row, nil
}

func (r *Reader) cell(cells []string, c column) string {
	if r.places[c] < 0 {
		return ""
	}
	return cells[r.places[c]]
}

func (r *Reader) timeOf(cells []string) (date, cell string) {
	return strings.TrimSpace(r.cell(cells, dateColumn)), strings.TrimSpace(r.cell(cells, timeColumn))
}
