package scenarios_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

// The grid in the manual is what running the scenarios gives: an anomaly happens
// if some order of its scenario has a finding.
func TestIsolationGrid(t *testing.T) {
	anomalies := [][2]string{{"g0", "G0, write cycle"}, {"g1a", "G1a, aborted read"}, {"g1b", "G1b, intermediate read"},
		{"g1c", "G1c, circular information flow"}, {"otv", "OTV, observed transaction vanishes"}, {"pmp", "PMP, predicate many preceders"},
		{"p4", "P4, lost update"}, {"g_single", "G-single, read skew"}, {"g2_item", "G2-item, write skew"}, {"g2", "G2, write skew on a predicate"}}
	finding := regexp.MustCompile(`together, in one of its orders\n +(check|lost_update|write_skew): `)
	grid := "| Anomaly | No holds | Holds | A scope alone | A scope with holds | And holds to read |\n|---|---|---|---|---|---|\n"
	for _, anomaly := range anomalies {
		grid += "| " + anomaly[1] + " |"
		for _, style := range []string{"plain", "holds", "scope", "both", "strict"} {
			file, verdict := fmt.Sprintf("isolation/%s_%s.tpf", anomaly[0], style), "prevented"
			if finding.MatchString(transcript(t, file, "memory")) {
				verdict = "**happens**"
			}
			grid += fmt.Sprintf(" [%s](../../scenarios/%s) |", verdict, file)
		}
		grid += "\n"
	}
	page, err := os.ReadFile("../docs/guide/commit.md")
	if err != nil || !strings.Contains(string(page), grid) {
		t.Errorf("docs/guide/commit.md (%v) should have this grid:\n%s", err, grid)
	}
}
