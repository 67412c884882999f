package timeline_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/internal/report/timeline"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
)

// Each row lies in boxes of just the scopes whose fate it shares.
func TestScopesAreDrawnByWhatBecameOfTheirWork(t *testing.T) {
	const undone, kept = "scope undone", "scope"
	for file, rows := range map[string]map[string][]string{
		"suspended_work.tpf": {"put D1 16 F'1'": {undone}, "put D1 16 F'2'": {undone, undone}, "put D4 16 F'3'": nil},
		"crash_points.tpf":   {"A: a scope that is not in the log": {undone}, "commit 1 is in the log": {kept}, "restart redoes commit 1: #ACCT 1": nil},
	} {
		f, err := scenario.ReadFile("../../../../scenarios/commit/"+file, nil)
		if err != nil {
			t.Fatal(err)
		}
		report, err := f.Run(scenario.Options{Timeline: true})
		if err != nil {
			t.Fatal(err)
		}
		d := report.Timeline.Draw()
		for text, want := range rows {
			i := slices.IndexFunc(d.Labels, func(l timeline.Label) bool { return strings.HasPrefix(l.Text, text) })
			if i < 0 {
				t.Fatalf("%s has no row %q", file, text)
			}
			var got []string
			for _, b := range d.Boxes {
				if y := d.Labels[i].Y; strings.HasPrefix(b.Class, kept) && b.Y <= y && y <= b.Y+b.Height {
					got = append(got, b.Class)
				}
			}
			if !slices.Equal(got, want) {
				t.Errorf("%s: %q lies in %q, not %q", file, text, got, want)
			}
		}
	}
}
