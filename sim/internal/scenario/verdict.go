package scenario

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A Verdict is how one scenario went, or one TPF_TESTCASE.
type Verdict struct {
	Path string
	Case *CaseReport // nil for a scenario
	Report
	Err     error // why it could not be run
	Updated int   // outcomes that were written into the file
	Took    time.Duration
}

// Name returns the test's path, and then its case if it is one.
func (v Verdict) Name() string {
	if v.Case != nil {
		return v.Path + " " + v.Case.Name
	}
	return v.Path
}

// Failed reports whether the test failed, or could not be run.
func (v Verdict) Failed() bool { return v.Err != nil || len(v.Failures) > 0 }

// skipped reports whether a case asked to be ignored, and did not fail.
func (v Verdict) skipped() bool { return v.Case != nil && len(v.Case.Skipped) > 0 && !v.Failed() }

// Problems returns the error or the failures as text, or "" if there are none.
func (v Verdict) Problems() string {
	if v.Err != nil {
		return v.Err.Error()
	}
	var failures []string
	for _, failure := range v.Failures {
		failures = append(failures, failure.String())
	}
	return strings.Join(failures, "\n")
}

// String returns a line that marks the test as ok, FAIL or skip, and then what it has
// to say. For a file that could not be run, the caller must show Err.
func (v Verdict) String() string {
	if v.Case == nil && v.Err != nil {
		return "FAIL  " + v.Path + " (not run)"
	}
	mark, about, log, last := "ok", v.extent(), []string(nil), v.Caveats
	if v.Case != nil {
		about, log = v.Case.Description, v.Case.Log
	}
	switch {
	case v.Failed():
		mark, last = "FAIL", []string{v.Problems()}
	case v.skipped():
		mark, last = "skip", v.Case.Skipped
	}
	head := strings.TrimSuffix(fmt.Sprintf("%-5s %s (%s)", mark, v.Name(), about), " ()")
	return strings.Join(slices.Concat([]string{head}, log, last), "\n")
}

// extent says how much of a scenario was run, such as "8 steps, 1 order, 2 IPLs".
func (v Verdict) extent() string {
	parts := []string{text.Count(v.Steps, "step")}
	if v.Covered.Fair {
		parts = append(parts, text.Count(v.Covered.Orders, "fair order"))
	} else if v.Covered.Orders > 0 {
		parts = append(parts, text.Count(v.Covered.Orders, "order"))
	}
	if v.Covered.Crashes > 0 {
		parts = append(parts, text.Count(v.Covered.Crashes, "IPL"))
	}
	if len(v.Caveats) > 0 {
		parts = append(parts, "no proof")
	}
	if v.Updated > 0 {
		parts = append(parts, text.Count(v.Updated, "outcome")+" updated")
	}
	return strings.Join(parts, ", ")
}

// A Tally counts verdicts. Each is counted once.
type Tally struct{ Passed, Failed, NotRun, Skipped int }

// Count returns the tally of some verdicts.
func Count(verdicts []Verdict) (t Tally) {
	for _, v := range verdicts {
		switch {
		case v.Err != nil:
			t.NotRun++
		case v.Failed():
			t.Failed++
		case v.skipped():
			t.Skipped++
		default:
			t.Passed++
		}
	}
	return t
}

// String counts the tests that could not be run among those that failed.
func (t Tally) String() string {
	summary := fmt.Sprintf("%d passed, %d failed", t.Passed, t.Failed+t.NotRun)
	if t.Skipped > 0 {
		summary += fmt.Sprintf(", %d skipped", t.Skipped)
	}
	return summary
}
