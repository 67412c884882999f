package idcams

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
)

const jclError = "IEFC452I JOB NOT RUN - JCL ERROR"

// jobs runs JCL. If any of it cannot be read, none of it runs.
func (r *run) jobs(cards []deck.Card) (highest outcome) {
	jobs, err := jcl.Parse(cards)
	if fault, ok := errors.AsType[*jcl.Error](cmp.Or(err, r.checkSkip(jobs))); ok {
		return r.listing.report(Failed, r.Name, &deck.Error{Line: fault.Line, Message: jclError, Detail: fault.Detail})
	}
	r.parsed, r.numbers, r.stepsPlan = jobs, map[*jcl.Step]int{}, sync.OnceValue(r.planSteps)
	for _, parsed := range jobs {
		for _, s := range parsed.Steps {
			r.numbers[s] = len(r.numbers)
		}
	}
	for _, parsed := range jobs {
		j := &job{run: r, steps: parsed.Steps, name: cmp.Or(parsed.Name, r.Name)}
		j.runSteps()
		highest.raise(j.highest)
	}
	return highest
}

// checkSkip returns an error that says which of the steps to skip is in no job.
func (r *run) checkSkip(jobs []*jcl.Job) error {
	var steps []*jcl.Step
	var names []string
	for _, job := range jobs {
		for _, s := range job.Steps {
			steps, names = append(steps, s), append(names, stepName(s))
		}
	}
	for _, name := range r.Skip {
		if !slices.ContainsFunc(steps, func(s *jcl.Step) bool { return isCalled(s, name) }) {
			return &jcl.Error{Line: 1, Detail: fmt.Sprintf("there is no step %s to skip%s", name, text.DidYouMean(strings.ToUpper(name), names))}
		}
	}
	return nil
}

// A job is one job as it runs.
type job struct {
	*run
	name     string
	steps    []*jcl.Step
	progress jcl.Progress
	highest  outcome
	failed   bool // a step could not have its data sets
}

// runSteps runs the steps that tpfsim has the programs for, and lists what became of
// every step.
func (j *job) runSteps() {
	var summaries []string
	for i, s := range j.steps {
		summaries = append(summaries, fmt.Sprintf("  %-8s  %-13s  %s", stepName(s), programOf(s), j.runStep(s, j.steps[i+1:])))
	}
	j.keepLastCopies()
	j.dropPassed()
	if err := j.removeTemporary(); err != nil {
		j.highest.raise(outcome{Severe, err})
	}
	j.listing.printLine("JOB %s ENDED. MAXIMUM CONDITION CODE WAS %d", j.name, j.highest.code)
	for _, summary := range summaries {
		j.listing.printLine("%s", summary)
	}
}

// runStep returns what became of a step.
func (j *job) runStep(s *jcl.Step, later []*jcl.Step) (summary string) {
	switch {
	case j.stopped || j.failed:
		j.noteUnfinished(s, j.actionsOfStep(s, later)...)
		return "not run: the job was stopped"
	case !j.progress.Runs(s):
		j.noteBypassed(s, j.actionsOfStep(s, later)...)
		return "bypassed because of condition codes"
	case j.isLeftOut(s):
		j.skip(s)
		return "skipped: as asked"
	}
	if why := j.whySkipped(s, later); why != "" {
		j.skip(s)
		j.highest.raise(j.within(s, func(c *command) error {
			c.protectStep(programOf(s)+" is not run", hidesDataSets(s))
			return nil
		}))
		return "skipped: " + why
	}
	j.listing.printLine("STEP %s", stepName(s))
	result := j.withDataSets(s, func() outcome { return j.runProgram(s) })
	if j.failed {
		j.noteUnfinished(s, j.actionsOfStep(s, later)...)
	}
	j.listing.printLine("")
	j.highest.raise(result)
	j.progress.End(s, int(result.code))
	return fmt.Sprint("condition code ", result.code)
}

// isLeftOut reports whether the user has asked to skip a step.
func (r *run) isLeftOut(s *jcl.Step) bool {
	return slices.ContainsFunc(r.Skip, func(name string) bool { return isCalled(s, name) })
}

// whySkipped returns why tpfsim cannot run a step, or "".
func (r *run) whySkipped(s *jcl.Step, later []*jcl.Step) string {
	switch s.Program {
	case "":
		return "it is in a library, and not in the job"
	case "IDCAMS", "IEFBR14":
		return ""
	case "IEBGENER", "ICEGENER":
		return r.whyNoPlainCopy(s, later)
	}
	return "only IDCAMS, IEBGENER and IEFBR14 are run"
}

func (r *run) runProgram(s *jcl.Step) outcome {
	switch s.Program {
	case "IDCAMS":
		return r.idcams(s)
	case "IEFBR14": // its DD statements are all that it does
		return outcome{}
	}
	result := r.within(s, (*command).iebgener)
	if result.code >= Skipped {
		r.noteMissedReads(s, r.dataSetsOf(s, "SYSUT1"))
	}
	if result.code == Failed {
		result.raise(r.within(s, func(c *command) error {
			c.protect("its copy has failed", r.dataSetsOf(s, "SYSUT1"))
			return nil
		}))
	}
	return result
}

// within runs f in an ECB, as work of a step that is no IDCAMS command.
func (r *run) within(s *jcl.Step, f func(*command) error) outcome {
	c := &command{step: &step{run: r, exec: s, file: r.Name}, Command: deck.Command{Verb: deck.Param{Line: s.Line, Text: s.Program}}}
	c.execute(f)
	return c.outcome
}

// skip ends a step with 0, and remembers the data sets that it might have made.
func (j *job) skip(s *jcl.Step) {
	if s.Include == "" {
		j.progress.End(s, int(Done))
	}
	for _, statements := range s.DDs {
		for _, statement := range statements {
			j.skipped[statement.DataSet] = s
		}
	}
}

func stepName(s *jcl.Step) string { return cmp.Or(s.Name, fmt.Sprint("line ", s.Line)) }

// isCalled reports whether the user's name for a step means s.
func isCalled(s *jcl.Step, name string) bool {
	return name != "" && (s.Is(strings.ToUpper(name)) || strings.EqualFold(stepName(s), name))
}

func programOf(s *jcl.Step) string {
	switch {
	case s.Procedure != "":
		return "PROC=" + s.Procedure
	case s.Include != "":
		return "INCLUDE " + s.Include
	}
	return "PGM=" + s.Program
}
