package report

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

const (
	screenWidth = 80
	labelWidth  = 11
)

// A Screen lays out text for a terminal of 80 columns.
type Screen struct{ strings.Builder }

// Blank writes an empty line.
func (s *Screen) Blank() { s.WriteByte('\n') }

// Paragraph writes wrapped text.
func (s *Screen) Paragraph(text string) { s.wrap("", text) }

// Item writes a label, and wrapped text beside it.
func (s *Screen) Item(label, text string) {
	for line := range strings.Lines(text) {
		s.wrap(fmt.Sprintf("%-*s ", labelWidth-1, label), line)
		label = ""
	}
}

// Lead writes what a result found, and then its warnings.
func (s *Screen) Lead(findings, warnings []string) {
	for _, finding := range findings {
		s.Paragraph(finding)
	}
	for _, warning := range warnings {
		s.Item("Warning", warning)
	}
}

func (s *Screen) wrap(label, text string) {
	line, empty := label, true
	for _, word := range words(text) {
		switch {
		case empty:
		case width(line)+1+width(word) > screenWidth:
			s.WriteString(line + "\n")
			line = strings.Repeat(" ", width(label))
		default:
			line += " "
		}
		line, empty = line+word, false
	}
	s.WriteString(line + "\n")
}

// words splits a text where a line may break, which is not before a unit.
func words(text string) (all []string) {
	for word := range strings.FieldsSeq(text) {
		if unit := strings.TrimRight(word, ",.;:"); len(all) > 0 && (unit == "ms" || unit == "s") {
			all[len(all)-1] += " " + word
		} else {
			all = append(all, word)
		}
	}
	return all
}

// Table writes rows of equal length, with some columns to the left and the
// others to the right. Its columns stand closer if they must.
func (s *Screen) Table(rows [][]string, left ...int) {
	widths, total := make([]int, len(rows[0])), 0
	for column := range widths {
		for _, row := range rows {
			widths[column] = max(widths[column], width(row[column]))
		}
		total += widths[column]
	}
	gap := "  "
	if total+len(gap)*(len(widths)-1) > screenWidth {
		gap = " "
	}
	for _, column := range left {
		widths[column] *= -1 // so fmt pads on the right
	}
	for _, row := range rows {
		line := ""
		for column, cell := range row {
			line += fmt.Sprintf("%*s", widths[column], cell) + gap
		}
		s.WriteString(strings.TrimRight(line, " ") + "\n")
	}
}

func width(text string) int { return utf8.RuneCountInString(text) }
