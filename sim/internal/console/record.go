package console

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/operator"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// A record is what was typed, with its outcomes, as the lines of a scenario.
type record struct {
	head    string
	entries []entry
	steps   int
	saved   []string // the files that this console has written
}

type entry struct {
	line string
	// resumed is the label whose call the console itself saw end. A typed
	// `resumes` takes the place of such an entry.
	resumed string
}

func (r *record) comment(line string) { r.entries = append(r.entries, entry{line: line}) }

func (r *record) add(line string, st *step.Step, result step.Result, met bool, page codepage.Page) {
	switch {
	case st.Kind == step.Waiting && !result.Waits, st.Kind == step.Resumes && result.Waits:
		return // no outcome makes such a line pass
	case st.Kind != step.Waiting && (st.Want.Text == "" || !met):
		line = step.WithOutcome(line, outcomeOf(result, page))
	}
	for i := range r.entries {
		if e := &r.entries[i]; e.resumed == st.Who && st.Kind == step.Resumes {
			r.entries = slices.Delete(r.entries, i, i+1)
			r.steps--
			break
		} else if e.resumed == st.Who {
			e.resumed = ""
		}
	}
	r.entries = append(r.entries, entry{line: line})
	r.steps++
}

func (r *record) resumed(who string, result step.Result, page codepage.Page) {
	r.entries = append(r.entries, entry{line: step.WithOutcome(who+": resumes", outcomeOf(result, page)), resumed: who})
	r.steps++
}

// idleRow matches a row of zeros, and one with a place, which a file has elsewhere.
var idleRow = regexp.MustCompile(`^[0-9A-F]{8}  [0 ]+\.+$| at ` + fileName + `:\d`)

// outcomeOf returns what a scenario should expect of a result: nothing for a plain
// success, and for a response its last line that says something.
func outcomeOf(r step.Result, page codepage.Page) string {
	if response, ok := r.Value.Response(); ok && r.OK() {
		lines := strings.Split(strings.TrimSuffix(strings.TrimSpace(response), "\nEND OF DISPLAY"), "\n")
		for _, line := range slices.Backward(lines) {
			if !idleRow.MatchString(line) {
				return `contains "` + strings.ReplaceAll(strings.TrimSpace(operator.CutHeader(line)), `"`, `""`) + `"`
			}
		}
	}
	if outcome := calls.Table().Outcome(r, page); outcome != "ok" {
		return outcome
	}
	return ""
}

// lines returns the whole scenario.
func (r *record) lines() []string {
	lines := append(strings.Split(strings.TrimSpace(r.head), "\n"), "---")
	for _, e := range r.entries {
		lines = append(lines, e.line)
	}
	return lines
}
