package timeline

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// A Drawing is a timeline as shapes, in pixels. Its texts are not escaped.
type Drawing struct {
	Width, Height int
	LeastWidth    int // that it may be shrunk to, before it scrolls
	Omitted       int // rows left off the start
	Boxes         []Box
	Lines         []Line
	Arrows        []Line // from a waiter to its holder
	Dots          []Label
	Labels        []Label
}

// A Box is a rectangle.
type Box struct {
	Class, Tip          string
	X, Y, Width, Height int
}

// A Line joins two points.
type Line struct {
	Class, Tip     string
	X1, Y1, X2, Y2 int
}

// A Label is text that starts at a point.
type Label struct {
	Class, Text, Tip string
	X, Y             int
}

// Measures, in pixels. The text is monospaced.
const (
	rowHeight      = 24
	headerHeight   = 36
	gutterWidth    = 92
	charWidth      = 7.3
	holdPitch      = 8
	maxHoldBars    = 6 // side by side; more lie on the last
	maxChars       = 48
	maxSystemChars = 72
	ownColumns     = 4 // with more lanes than this, a column is used again
)

// A column is where lanes are drawn: their holds, then the lifeline, then text.
type column struct {
	lanes        []*lane
	holds, chars int
	left         int
}

func (c *column) lifeline() int { return c.left + 22 + c.holds*holdPitch }

func (c *column) right() int { return c.lifeline() + 14 + textWidth(c.chars) + 18 }

func (c *column) holdX(b *bar) int { return c.lifeline() - 16 - min(b.slot, c.holds-1)*holdPitch }

func textWidth(chars int) int { return int(float64(chars) * charWidth) }

type drawer struct {
	*Timeline
	Drawing
	system  column
	columns []*column
	of      map[*lane]*column
	files   map[string]bool
}

// Draw lays out what has been recorded.
func (t *Timeline) Draw() *Drawing {
	t.narrator.Flush()
	t.trim()
	d := &drawer{Timeline: t, of: map[*lane]*column{}, files: map[string]bool{}}
	d.of[nil] = &d.system
	d.arrange()
	d.measure()
	d.Omitted, d.Height = t.omitted, headerHeight+len(t.rows)*rowHeight+8
	d.LeastWidth = d.Width * 4 / 5
	d.drawFrame()
	for _, b := range t.bars {
		d.drawBar(b)
	}
	for i, r := range t.rows {
		d.drawRow(t.omitted+i, r)
	}
	return &d.Drawing
}

// arrange gives each lane a column.
func (d *drawer) arrange() {
	var lanes []*lane
	for _, r := range d.rows {
		if r.lane != nil && !slices.Contains(lanes, r.lane) {
			lanes = append(lanes, r.lane)
		}
		if r.place.Line > 0 {
			d.files[r.place.File] = true
		}
	}
	slices.SortStableFunc(lanes, func(a, b *lane) int { return a.from - b.from })
	for _, l := range lanes {
		i := slices.IndexFunc(d.columns, func(c *column) bool {
			previous := c.lanes[len(c.lanes)-1]
			return previous.to != open && previous.to < l.from && (len(lanes) > ownColumns || previous.Program == l.Program)
		})
		if i < 0 {
			i, d.columns = len(d.columns), append(d.columns, new(column))
		}
		c := d.columns[i]
		c.lanes, c.holds, d.of[l] = append(c.lanes, l), max(c.holds, min(len(l.holds), maxHoldBars), 1), c
		c.chars = max(c.chars, utf8.RuneCountInString(l.title()))
	}
}

// measure gives each column the width that it needs.
func (d *drawer) measure() {
	for _, r := range d.rows {
		if c := d.of[r.lane]; !r.style.isBanner() {
			c.chars = max(c.chars, utf8.RuneCountInString(clip(d.words(r), r.maxChars())))
		}
	}
	d.Width = gutterWidth
	d.system.chars = max(d.system.chars, len("System and DASD"))
	for _, c := range append(d.columns, &d.system) {
		c.left = d.Width
		d.Width = c.right()
	}
	places := 0
	for _, r := range d.rows {
		places = max(places, utf8.RuneCountInString(d.source(r)))
	}
	d.Width += textWidth(places) + 16
}

func (l *lane) name() string { return strings.TrimSpace(l.Program + " " + l.Message) }

func (l *lane) title() string {
	return fmt.Sprintf("%s · ECB %d", clip(l.name(), maxChars-12), l.ID)
}

func (r *row) maxChars() int {
	if r.lane == nil {
		return maxSystemChars
	}
	return maxChars
}

// source returns a row's place, without the file if there is only one.
func (d *drawer) source(r *row) string {
	switch {
	case r.place.Line == 0:
		return ""
	case len(d.files) == 1:
		return fmt.Sprint("line ", r.place.Line)
	}
	return clip(r.place.String(), maxChars)
}

// words returns all that a row says.
func (d *drawer) words(r *row) string {
	var names []string
	for _, a := range r.records {
		if name := d.layout.Name(a); !strings.Contains(r.text+" ", name+" ") {
			names = append(names, name)
		}
	}
	words, list := r.text, strings.Join(names, ", ")
	if list != "" && r.quoted && strings.Contains(words, " ") { // it has operands of its own
		list = "(" + list + ")"
	}
	words = strings.TrimSpace(words + " " + list)
	if r.result != "" {
		words += " => " + r.result
	}
	return words
}

// clip returns a text's first line, cut to a length.
func clip(text string, maxRunes int) string {
	text, _, _ = strings.Cut(text, "\n")
	if runes := []rune(text); len(runes) > maxRunes {
		return string(runes[:maxRunes-1]) + "…"
	}
	return text
}

// y returns the middle of a row. Rows that are not shown lie at the edges.
func (d *drawer) y(row int) int {
	switch {
	case row == open || row > d.last():
		return d.Height
	case row < d.omitted:
		return headerHeight
	}
	return headerHeight + (row-d.omitted)*rowHeight + rowHeight/2
}

// clockText keeps microseconds, since that is what a call costs.
func clockText(t time.Duration) string {
	return fmt.Sprintf("%.3f", float64(t)/float64(time.Millisecond))
}
