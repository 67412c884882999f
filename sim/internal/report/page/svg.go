package page

import (
	"cmp"
	"fmt"
	"html"
	"html/template"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// The measures of a chart, in the units of its view box. The style sheet has the rest.
const (
	chartWidth = 525
	above      = 20 // the plot, for the marks' labels
	below      = 42 // for the ticks and the axis's name
	beside     = 24 // on the right, for half of the last tick's label
	runeWidth  = 7  // at the most, for the usual ones
)

func textWidth(text string) float64 { return runeWidth * float64(utf8.RuneCountInString(text)) }

// A drawing is a chart's SVG as it is written.
type drawing struct {
	strings.Builder
	x, y axis
}

// SVG draws the chart.
func (c Chart) SVG() template.HTML {
	d := &drawing{x: c.xAxis(), y: c.yAxis()}
	for _, t := range d.y.ticks {
		d.x.start = max(d.x.start, textWidth(t.label)+8)
	}
	d.x.end, d.y.start, d.y.end = chartWidth-beside, c.height-below, above
	fmt.Fprintf(d, `<svg viewBox="0 0 %d %g" role="img" aria-label="%s">`, chartWidth, c.height, html.EscapeString(c.Title))
	if c.band != nil {
		from, to := d.x.place(c.band.from), d.x.place(c.band.to)
		fmt.Fprintf(d, `<rect class="band" x="%.1f" y="%d" width="%.1f" height="%g"/>`, from, above, max(to-from, 1), d.y.start-above)
	}
	d.axes(c.xLabel)
	d.marks(c.marks)
	for _, limit := range c.limits {
		y := d.y.place(limit.at)
		d.path("mark", limit.shade, fmt.Sprintf("M%.1f %.1fH%.1f", d.x.start, y, d.x.end))
		d.text(d.x.end, y-5, "end", limit.shade, limit.label)
	}
	for _, one := range c.Curves {
		d.curve(one)
	}
	// Every text in it has been escaped.
	return template.HTML(d.String() + "</svg>")
}

func (d *drawing) path(class string, s shade, commands string) {
	fmt.Fprintf(d, `<path class="%s" stroke="%s" d="%s"/>`, class, s.CSS(), commands)
}

func (d *drawing) text(x, y float64, anchor string, s shade, text string) {
	fmt.Fprintf(d, `<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s">%s</text>`, x, y, anchor, s.CSS(), html.EscapeString(text))
}

// centre returns the middle of a label that is as near a place as the chart's edges let it be.
func centre(at float64, label string) float64 {
	half := textWidth(label) / 2
	return min(max(at, half), chartWidth-half)
}

func (d *drawing) axes(xLabel string) {
	for _, t := range d.y.ticks {
		y := d.y.place(t.value)
		d.path("grid", grey, fmt.Sprintf("M%.1f %.1fH%.1f", d.x.start, y, d.x.end))
		d.text(d.x.start-6, y+4, "end", soft, t.label)
	}
	line := fmt.Sprintf("M%.1f %.1fH%.1f", d.x.start, d.y.start, d.x.end)
	for _, t := range d.x.ticks {
		x := d.x.place(t.value)
		line += fmt.Sprintf("M%.1f %.1fv4", x, d.y.start)
		d.text(centre(x, t.label), d.y.start+18, "middle", soft, t.label)
	}
	d.path("axis", grey, line)
	d.text((d.x.start+d.x.end)/2, d.y.start+37, "middle", soft, xLabel)
}

// marks leaves out a label that would overlap the one before.
func (d *drawing) marks(all []mark) {
	free := 0.0
	for _, m := range slices.SortedStableFunc(slices.Values(all), func(a, b mark) int { return cmp.Compare(a.at, b.at) }) {
		x := d.x.place(m.at)
		d.path("mark", m.shade, fmt.Sprintf("M%.1f %.1fV%d", x, d.y.start, above-4))
		if middle, half := centre(x, m.label), textWidth(m.label)/2; middle-half >= free {
			d.text(middle, above-8, "middle", m.shade, m.label)
			free = middle + half + 4
		}
	}
}

func (d *drawing) curve(c curve) {
	var line, bars, dots strings.Builder
	isGap := func(i int) bool { return i < 0 || i == len(c.points) || math.IsNaN(c.points[i].y) }
	for i, p := range c.points {
		if isGap(i) {
			continue
		}
		x, y, command := d.x.place(p.x), d.y.place(p.y), 'L'
		if isGap(i - 1) {
			command = 'M'
		}
		fmt.Fprintf(&line, "%c%.1f %.1f", command, x, y)
		if c.dotted || isGap(i-1) && isGap(i+1) {
			fmt.Fprintf(&dots, "M%.1f %.1fh0", x, y)
		}
		if p.margin > 0 {
			fmt.Fprintf(&bars, "M%.1f %.1fh8m-4 0V%.1fm-4 0h8", x-4, d.y.place(p.y-p.margin), d.y.place(p.y+p.margin))
		}
	}
	d.path("curve", c.Shade, line.String())
	d.path("bars", c.Shade, bars.String())
	d.path("dots", c.Shade, dots.String())
}
