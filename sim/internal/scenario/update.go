package scenario

import (
	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// noteUpdate notes what could be written on a step's line, without weakening it.
func (r *run) noteUpdate(st *step.Step, result step.Result, failure *Failure) {
	if !r.KeepGoing || r.afterFinding || st.File != r.Path || st.Kind == step.Waiting {
		return
	}
	switch outcome, ok := calls.Table().Update(st.Want, result, r.session.System.Layout.Page); {
	case ok && failure != nil:
		failure.replacement = outcome
	case ok && st.Want.Text == "" && outcome != "ok":
		r.report.additions[st.Line] = outcome
	}
}

// update writes the outcomes of a run that kept going into the file, in place of
// those that failed and, with fill, on steps that have none. All else stays as it
// was, down to the encoding and line ends. It counts the lines that it changed,
// and returns the failures that are left.
func (f *File) update(report Report, fill bool) (changed int, left []*Failure, err error) {
	lines := map[int]string{}
	write := func(line int, outcome string) {
		if outcome == "ok" {
			outcome = "" // which means the same
		}
		lines[line] = step.WithOutcome(f.Lines[line-1], outcome)
	}
	for _, failure := range report.Failures {
		switch {
		case failure.Got == "":
			left = append(left, failure)
		case failure.replacement == "":
			failure.Details = append(failure.Details, "--update leaves this line, since what was seen would test less; change it by hand")
			left = append(left, failure)
		default:
			write(failure.Line, failure.replacement)
		}
	}
	if fill {
		for line, outcome := range report.additions {
			write(line, outcome)
		}
	}
	if len(lines) == 0 {
		return 0, left, nil
	}
	original, err := text.ReadBytes(f.Path)
	if err == nil {
		err = output.WriteBytes(f.Path, text.ReplaceLines(original, lines))
	}
	if err != nil {
		return 0, report.Failures, err
	}
	return len(lines), left, nil
}
