package timeline

import (
	"cmp"
	"unicode/utf8"
)

// drawFrame draws the headings, and each lane's title and lifeline.
func (d *drawer) drawFrame() {
	const heading = headerHeight / 2
	d.Labels = append(d.Labels,
		Label{Class: "heading time", Text: "ms", X: gutterWidth - 12, Y: heading},
		Label{Class: "heading", Text: "System and DASD", X: d.system.lifeline() - 4, Y: heading})
	d.Lines = append(d.Lines, Line{Class: "rule", X2: d.Width, Y1: headerHeight - 4, Y2: headerHeight - 4},
		Line{Class: "lifeline", X1: d.system.lifeline(), X2: d.system.lifeline(), Y1: headerHeight, Y2: d.Height})
	for _, c := range d.columns {
		x := c.lifeline()
		for _, l := range c.lanes {
			d.Lines = append(d.Lines, Line{Class: "lifeline", X1: x, X2: x, Y1: d.y(l.from), Y2: d.y(l.to)})
			y := d.y(l.from)
			if l.from < d.omitted {
				y = heading
			}
			title := l.title()
			d.Boxes = append(d.Boxes, Box{Class: "lane", X: x - 10, Y: y - 10, Width: textWidth(utf8.RuneCountInString(title)) + 20, Height: 20})
			d.Labels = append(d.Labels, Label{Class: "lane", Text: title, Tip: l.name(), X: x, Y: y})
		}
	}
}

func (d *drawer) drawBar(b *bar) {
	c := d.of[b.lane]
	if c == nil {
		return // its ECB did nothing in the rows shown
	}
	top, bottom := d.y(b.from), d.y(b.to)
	box := Box{Class: string(b.style), Tip: b.label}
	switch b.style {
	case scopeBar, rolledBackBar:
		inset := 3 * min(b.slot, 3)
		box.X, box.Width = c.left+inset, c.right()-c.left-8-2*inset
		top, bottom = top-rowHeight/2+1, bottom+rowHeight/2-1
	case holdBar:
		box.X, box.Width = c.holdX(b), 5
		top, bottom = top-5, bottom+5
	default:
		box.X, box.Width = c.lifeline()-3, 6
	}
	box.Y, box.Height = top, min(bottom, d.Height)-top
	d.Boxes = append(d.Boxes, box)
}

func (d *drawer) drawRow(number int, r *row) {
	y, c, words := d.y(number), d.of[r.lane], d.words(r)
	if i := number - d.omitted; i == 0 || clockText(d.rows[i-1].at) != clockText(r.at) {
		d.Labels = append(d.Labels, Label{Class: "time", Text: clockText(r.at), X: gutterWidth - 12, Y: y})
	}
	switch {
	case words == "": // the lane's title is here
		return
	case r.style.isBanner():
		room := int(float64(d.Width-gutterWidth-24) / charWidth)
		d.Boxes = append(d.Boxes, Box{Class: string(r.style), X: gutterWidth, Y: y - 10, Width: d.Width - gutterWidth - 1, Height: 20})
		d.Labels = append(d.Labels, Label{Class: string(r.style), Text: clip(words, room), Tip: r.detail, X: gutterWidth + 12, Y: y})
		return
	}
	label := Label{Class: string(r.style), Text: clip(words, r.maxChars()), Tip: r.detail, X: c.lifeline() + 14, Y: y}
	if label.Text != words {
		label.Tip = cmp.Or(r.detail, words)
	}
	d.Labels = append(d.Labels, label)
	d.Dots = append(d.Dots, Label{Class: string(r.style), X: c.lifeline(), Y: y})
	if source := d.source(r); source != "" {
		d.Labels = append(d.Labels, Label{Class: "source", Text: source, X: d.system.right(), Y: y})
	}
	if r.holder != nil {
		d.drawArrow(r, label)
	}
}

func (d *drawer) drawArrow(r *row, label Label) {
	from, to := d.of[r.lane], d.of[r.holder.lane]
	if to == nil {
		return
	}
	arrow := Line{Tip: r.holder.lane.title() + " " + r.holder.label, Y1: label.Y, Y2: label.Y}
	if to.left < from.left {
		arrow.X1, arrow.X2 = from.lifeline()-6, to.holdX(r.holder)+7
	} else {
		arrow.X1, arrow.X2 = label.X+textWidth(utf8.RuneCountInString(label.Text))+6, to.holdX(r.holder)-2
	}
	d.Arrows = append(d.Arrows, arrow)
}
