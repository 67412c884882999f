package scenario

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Failure is a line whose outcome did not hold.
type Failure struct {
	File string
	Line int
	Step string
	// Want and Got are outcomes. Got is empty if no outcome could make the line pass.
	Want, Got string
	// Details say more: the dump or the response, and who holds and waits for what.
	Details []string

	replacement string // the outcome that would take the failure away, if one can without testing less
}

// Summary says in one line what failed.
func (f *Failure) Summary() string {
	if f.Got == "" {
		return fmt.Sprintf("%s:%d: %s", f.File, f.Line, f.Step)
	}
	return fmt.Sprintf("%s:%d: %s: wanted %s, got %s", f.File, f.Line, f.Step, f.Want, f.Got)
}

func (f *Failure) String() string {
	var report strings.Builder
	fmt.Fprintf(&report, "%s:%d: %s", f.File, f.Line, f.Step)
	if f.Got != "" {
		fmt.Fprintf(&report, "\n  wanted  %s\n  got     %s", f.Want, f.Got)
	}
	for _, detail := range f.Details {
		report.WriteString("\n  " + strings.ReplaceAll(detail, "\n", "\n  "))
	}
	return report.String()
}

// judge describes a step's failure, if it has one. After a fatal one, no further
// step can be trusted.
func (s *Session) judge(st *step.Step, result step.Result, err error) (failure *Failure, fatal bool) {
	if err == nil && s.Meets(st, result) {
		return nil, false
	}
	failure = &Failure{File: st.File, Line: st.Line, Step: st.String()}
	switch {
	case err != nil:
		failure.Details = []string{err.Error()}
	case st.Kind == step.Waiting:
		failure.Details = []string{st.Who + " no longer waits: its call came to " + s.Outcome(result)}
	case st.Kind == step.Resumes && result.Waits:
		failure.Details = []string{st.Who + " still waits"}
	default:
		failure.Want, failure.Got = st.Want.String(), s.Outcome(result)
	}
	if detail := result.Detail(); detail != "" && err == nil {
		failure.Details = append(failure.Details, detail)
	}
	if result.Fields != "" {
		failure.Details = append(failure.Details, result.Fields)
	}
	if !errors.Is(err, system.ErrRunaway) { // which names the ECBs itself
		failure.Details = append(failure.Details, s.involved()...)
	}
	return failure, failure.Got == ""
}

// involved says who holds and waits for what.
func (s *Session) involved() (sentences []string) {
	const shown = 20
	for _, status := range s.System.Statuses() {
		if status.Involved() {
			sentences = append(sentences, status.String())
		}
	}
	if more := len(sentences) - shown; more > 0 {
		sentences = append(sentences[:shown], "and "+text.Count(more, "more ECB"))
	}
	return sentences
}
