package page

import (
	"io"
	"math"

	"github.com/tpfsim/tpfsim/sim/internal/report"
	"github.com/tpfsim/tpfsim/sim/internal/report/compare"
)

// Compare is the page of `tpfsim compare`.
type Compare struct{ *compare.Result }

// Write draws the page.
func (p Compare) Write(w io.Writer) error { return write(w, "compare.html", p) }

// Sides returns A and B.
func (p Compare) Sides() []compare.Side { return []compare.Side{p.A, p.B} }

// A Row is a difference, with the bar of its confidence interval.
type Row struct {
	compare.Difference
	Class       string // good or bad, if it is more than slight
	Left, Width string // empty if there is no bar
}

// Rows returns a point's differences, with their bars on one scale.
func (p Compare) Rows(point compare.Point) (rows []Row) {
	const widest = 2 // a change of 200%, so that one figure does not flatten the rest
	reach := 0.0
	for _, d := range point.Differences {
		reach = max(reach, min(math.Abs(float64(d.Relative.Mean))+float64(d.Relative.Margin), widest))
	}
	place := func(change report.Figure) report.Share {
		return report.Share(min(max(0.5+float64(change)/reach/2, 0), 1))
	}
	for _, d := range point.Differences {
		row := Row{Difference: d, Class: map[compare.Verdict]string{compare.Better: "good", compare.Worse: "bad"}[d.Verdict]}
		if r := d.Relative; r.Mean != 0 || r.Margin != 0 {
			left, right := place(r.Mean-r.Margin), place(r.Mean+r.Margin)
			row.Left, row.Width = percent(left), percent(right-left)
		}
		rows = append(rows, row)
	}
	return rows
}
