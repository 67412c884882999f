package sweep

import (
	"cmp"
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/sim/internal/report"
)

// WriteCSV writes a heading, and a row for each point.
func (r *Result) WriteCSV(w io.Writer) error {
	figures := []string{"throughput", "mean_ms", "p50_ms", "p99_ms", "writes_per_message", "lost_files"}
	if r.P99Under > 0 {
		figures = append(figures, "highest_rate")
	}
	heading := append(Keys(r.Vary), "seeds")
	for _, name := range figures {
		heading = append(heading, name, name+"_ci95")
	}
	heading = append(heading, "failed", "bottleneck", "bottleneck_use", "saturated", "knee", "checks")
	if len(r.Require) > 0 {
		heading = append(heading, "passed", "smallest", "missed")
	}
	programs := r.ProgramNames()
	if len(programs) == 1 { // whose figures are the point's
		programs = nil
	}
	for _, name := range programs {
		heading = append(heading, name+".mean_ms", name+".mean_ms_ci95", name+".p99_ms", name+".p99_ms_ci95")
	}
	rows := [][]string{heading}
	for _, p := range r.Points {
		row := append(slices.Clone(p.Values), strconv.Itoa(r.Seeds))
		row = appendEstimates(row, []Estimate{p.Throughput, p.Mean, p.P50, p.P99, p.Writes, p.LostFiles, p.Rate}[:len(figures)]...)
		row = append(row, strconv.FormatInt(p.Failed, 10), p.Bottleneck.Name, Cell(report.Figure(p.Bottleneck.Use)),
			strconv.FormatBool(p.Saturated), strconv.FormatBool(p.Knee), cmp.Or(strings.Join(p.FailedChecks, "; "), report.CheckOK))
		if len(r.Require) > 0 {
			row = append(row, strconv.FormatBool(p.Passed), strconv.FormatBool(p.Smallest), strings.Join(p.Missed, "; "))
		}
		for _, name := range programs {
			row = appendEstimates(row, p.Program(name).Mean, p.Program(name).P99)
		}
		rows = append(rows, row)
	}
	return WriteRows(w, rows)
}

func appendEstimates(row []string, estimates ...Estimate) []string {
	for _, e := range estimates {
		row = append(row, Cell(e.Mean), Cell(e.Margin))
	}
	return row
}

// Cell returns a figure for CSV.
func Cell(f report.Figure) string { return strconv.FormatFloat(float64(f), 'f', -1, 32) }

// WriteRows writes CSV, with an apostrophe before each cell that a spreadsheet would take for a formula.
func WriteRows(w io.Writer, rows [][]string) error {
	for _, row := range rows {
		for i, cell := range row {
			if _, err := strconv.ParseFloat(cell, 64); err != nil && strings.IndexAny(cell, "=+-@\t\r") == 0 {
				row[i] = "'" + cell
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
