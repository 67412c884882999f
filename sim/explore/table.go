package explore

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
)

// The size of a story as it is printed.
const (
	minColumnWidth = 24
	maxColumnWidth = 64
	columnsWidth   = 96 // of all columns, unless that would make them too narrow
	maxCellLines   = 3
	maxRows        = 80
	maxNotes       = 4
	rule           = " | "
)

// A table lays a story out in columns, one for each ECB.
type table struct {
	rows    []*row
	latest  map[event.ECB]*row
	columns []column
	source  func(file string, line int) string
	files   map[string][]string // their lines
}

type column struct {
	ecb     event.ECB
	name    string
	message string
	file    string // of its first line; lines of others say theirs
	width   int
}

func newTable(rows []*narrate.Row, marked map[*narrate.Row]bool, source func(string, int) string) *table {
	t := &table{latest: map[event.ECB]*row{}, source: source, files: map[string][]string{}}
	for _, told := range rows {
		t.render(told)
		if marked[told] {
			t.latest[told.ECB.ID].marked = true
		}
	}
	slices.SortFunc(t.columns, func(a, b column) int { return cmp.Compare(a.ecb, b.ecb) })
	return t
}

func (t *table) setMessage(id event.ECB, message string) {
	if i := t.columnOf(&row{ecb: id}); i >= 0 {
		t.columns[i].message = message
	}
}

func (t *table) columnOf(r *row) int {
	return slices.IndexFunc(t.columns, func(c column) bool { return c.ecb == r.ecb })
}

// heading names the column's ECB, with its message and, for Go or C, its file.
func (c column) heading() []rune {
	heading := "  " + c.name
	if c.message != "" {
		heading += " " + c.message
	}
	if isCompiled(c.file) {
		heading += " (" + filepath.Base(c.file) + ")"
	}
	return []rune(heading)
}

// fit sets the widths, and narrows the widest columns if there is too little room.
func (t *table) fit() {
	total := 0
	for i := range t.columns {
		c := &t.columns[i]
		c.width = len(c.heading())
		for _, r := range t.rows {
			if r.ecb == c.ecb {
				c.width = max(c.width, len(t.cell(r)))
			}
		}
		c.width = min(c.width, maxColumnWidth)
		total += c.width
	}
	for widest := maxColumnWidth; widest > minColumnWidth && total > columnsWidth; widest-- {
		for i := range t.columns {
			if t.columns[i].width == widest {
				t.columns[i].width--
				total--
			}
		}
	}
}

// wrap breaks a cell into lines of a width, at blanks where it can.
func wrap(cell []rune, width int) (lines []string) {
	const indent = "     "
	for len(cell) > width {
		if len(lines) == maxCellLines-1 {
			return append(lines, string(cell[:width-3])+"...")
		}
		end := width
		for end > width/2 && cell[end] != ' ' {
			end--
		}
		if cell[end] != ' ' {
			end = width
		}
		lines = append(lines, string(cell[:end]))
		cell = []rune(indent + strings.TrimLeft(string(cell[end:]), " "))
	}
	return append(lines, string(cell))
}

// writeCells writes one row of the table, on as many lines as its cells need.
func (t *table) writeCells(out *strings.Builder, cellOf func(column) []rune, notes string) {
	cells, height := make([][]string, len(t.columns)), 0
	for i, c := range t.columns {
		cells[i] = wrap(cellOf(c), c.width)
		height = max(height, len(cells[i]))
	}
	for n := range height {
		line := ""
		for i, c := range t.columns {
			piece := ""
			if n < len(cells[i]) {
				piece = cells[i][n]
			}
			line += fmt.Sprintf("%-*s%s", c.width, piece, rule)
		}
		out.WriteString(strings.TrimRight(line+notes, " ") + "\n")
		notes = ""
	}
}

func (t *table) String() string {
	var out strings.Builder
	t.fit()
	t.writeCells(&out, column.heading, "")
	skipped := 0
	for i, r := range t.rows {
		if !t.shown(i) {
			skipped++
			continue
		}
		if skipped > 0 {
			fmt.Fprintf(&out, "  ... %s\n", text.Count(skipped, "more line"))
		}
		skipped = 0
		t.writeRow(&out, r)
	}
	return out.String()
}

func (t *table) writeRow(out *strings.Builder, r *row) {
	notes := strings.Join(r.notes[:min(len(r.notes), maxNotes)], ", ")
	if len(r.notes) > maxNotes {
		notes += ", ..."
	}
	if r.ecb == 0 {
		out.WriteString("  ---- " + strings.TrimSuffix(r.text+": "+notes, ": ") + " ----\n")
		return
	}
	t.writeCells(out, func(c column) []rune {
		if c.ecb != r.ecb {
			return nil
		}
		return t.cell(r)
	}, notes)
}

// shown keeps, of a long story, the ends and what is near a mark.
func (t *table) shown(i int) bool {
	const near = 8
	return len(t.rows) <= maxRows || i < near || i >= len(t.rows)-2*near ||
		slices.ContainsFunc(t.rows[i-near:i+near], func(r *row) bool { return r.marked || r.ecb == 0 })
}

func (t *table) cell(r *row) []rune {
	cell := "  "
	if r.marked {
		cell = "* "
	}
	switch {
	case r.place.Line == 0:
		cell += r.text
	case r.place.File != t.columns[t.columnOf(r)].file:
		cell += r.place.String() + " " + r.text
	default:
		cell += fmt.Sprintf("%2d %s", r.place.Line, r.text)
	}
	return []rune(cell)
}
