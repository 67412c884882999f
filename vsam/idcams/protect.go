package idcams

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
)

// Three checks keep a job from losing records that z/OS would have kept. Each looks at
// another time, and [command.mayDiscard] makes them all before any records go:
//   - earlier work that was not run might have saved them (this file, VS-172);
//   - later work that cannot be run would load them back (lookahead.go, VS-174);
//   - they are a last copy, whose reload was bypassed or incomplete (copies.go, VS-174).

// A notRun is work that z/OS does and tpfsim cannot, which may be a backup or a reload.
type notRun struct {
	step string // empty outside a job
	what string
}

// notRunIn returns work of a step, which may be nil.
func notRunIn(s *jcl.Step, what string) *notRun {
	if s == nil {
		return &notRun{what: what}
	}
	return &notRun{stepName(s), what}
}

// A loss is a way in which a data set loses records.
type loss string

const (
	deleted     loss = "deleted"
	emptied     loss = "emptied"
	writtenOver loss = "written over"
)

// mayDiscard stops the run, rather than let a data set or a file lose records that z/OS
// would have kept somewhere.
func (c *command) mayDiscard(name string, how loss) error {
	var why string
	if work := c.protected[name]; work != nil {
		why = explain(work, "an earlier", "might have saved its records")
	} else if work := c.reloadsNotRun(name, how == deleted); work != nil {
		why = explain(work, "a later", "might bring its records back from their copy")
	} else if o := c.lastCopyIn(name, func(string) bool { return false }); o != nil && how != writtenOver {
		why = fmt.Sprintf("it has the last copy of the records of %s, which %s did not load back", o.name, o.missedReload)
	} else {
		return nil
	}
	c.stopped = true
	return c.errorf(fmt.Sprintf("STOPPED: %s IS NOT %s", name, strings.ToUpper(string(how))), "%s", why)
}

// explain says what some work would have done, and how to go on without that.
func explain(work []notRun, when, deed string) string {
	first := work[0]
	if first.step == "" {
		return fmt.Sprintf("%s command %s, but %s; if they are not needed, take that command out", when, deed, first.what)
	}
	var flags []string
	for _, l := range work {
		flags = append(flags, "--skip "+choose(strings.ContainsAny(l.step, " $#"), "'"+l.step+"'", l.step))
	}
	return fmt.Sprintf("step %s %s, but %s; if they are not needed, give %s", first.step, deed, first.what, strings.Join(slices.Compact(flags), " "))
}

// reachOf returns the names of the data sets that a step may read: all, or those that it names.
func (r *run) reachOf(s *jcl.Step, all bool) []string {
	if all {
		return []string{anyName}
	}
	return r.namesIn(s)
}

// protectStep protects all that a step which is not run might have read.
func (c *command) protectStep(what string, all bool) {
	c.protect(what, c.reachOf(c.exec, all))
	for _, dd := range slices.Concat(slices.Collect(maps.Values(c.exec.DDs))...) {
		if file, given := c.given(dd.DataSet); given && dd.Status == jcl.Old && hasData(file.Path) {
			c.protected[file.Path] = append(c.protected[file.Path], *notRunIn(c.exec, what))
		}
	}
}

// protectInput protects the input of a REPRO or an EXPORT that has failed. It may have
// lacked only what z/OS has, such as a keyword or its output.
func (c *command) protectInput() error {
	what, names := "EXPORT is not modelled", c.namesInParams(c.exec, c.Params)
	if c.Verb.Text == "REPRO" {
		what = "REPRO has failed"
		if a := c.actionOf(c.exec, c.Command); a.notRun != nil {
			what, names = a.notRun.what, a.names
		} else if a.from != nil {
			names = a.from
		}
	}
	c.protect(what, names)
	return nil
}

// namesInParams returns the data sets that a command names, by themselves or by a DD name.
func (r *run) namesInParams(s *jcl.Step, params []deck.Param) (names []string) {
	for params = slices.Clone(params); len(params) > 0; {
		p := params[0]
		params = append(params[1:], p.List...)
		names = append(append(names, p.Text), r.dataSetsOf(s, p.Text)...)
	}
	return names
}

// protect keeps the records that some names, which may be generic, now lead to.
// What says why they were not read.
func (c *command) protect(what string, names []string) {
	c.noteMissedReads(c.exec, names)
	l := *notRunIn(c.exec, what)
	reached, all := map[string]bool{}, c.catalog.Names()
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		reached[name] = true
		for _, o := range c.originals[name] {
			// A && copy does not outlast the job, so to read it is as good as to read the original.
			if _, holds := o.holders[o.name]; holds && isTemporary(name) {
				reached[o.name] = true
			}
		}
		for i := 0; isGeneric(name) && i < len(all); i++ {
			reached[all[i]] = reached[all[i]] || matches(name, all[i])
		}
	}
	for _, name := range all {
		base := c.catalog.BaseOf(name)
		if !reached[name] || slices.Contains(c.protected[base], l) {
			continue
		}
		// One that cannot be described may have records too.
		if d, err := c.catalog.Describe(c.e, base); err != nil || d.Records > 0 {
			c.protected[base] = append(c.protected[base], l)
		}
	}
}

// hidesDataSets reports whether a step may read data sets that the job does not name.
func hidesDataSets(s *jcl.Step) bool {
	callsScript := func(card deck.Card) bool { return scriptCall.MatchString(card.Text) }
	inLibrary := func(dd jcl.DD) bool { return dd.Kind == jcl.DataSet || slices.ContainsFunc(dd.Cards, callsScript) }
	switch s.Program {
	case "ADRDSSU", "IKJEFT01", "IKJEFT1A", "IKJEFT1B": // their commands need no DD statements
		return slices.ContainsFunc(slices.Concat(s.DDs["SYSIN"], s.DDs["SYSTSIN"]), inLibrary)
	}
	return s.Program == ""
}

// scriptCall matches a TSO command that runs a CLIST or a REXX exec.
var scriptCall = regexp.MustCompile(`(?i)^ *(%|EX |EXEC )`)

// namePattern matches what may be a data set name, generic or not, in free text. A
// lone asterisk, or a row of them, is more likely to be a comment.
var namePattern = regexp.MustCompile(`[*%.]*[A-Z$#@][A-Z0-9$#@*%.-]*|\(\*\*\)`)

// namesIn returns the names of data sets in a step's DD statements, PARM and in-stream data.
func (r *run) namesIn(s *jcl.Step) (names []string) {
	lines := []string{s.Parm}
	for _, ddName := range s.DDNames {
		names = append(names, r.dataSetsOf(s, ddName)...)
		for _, dd := range s.DDs[ddName] {
			for _, card := range dd.Cards {
				lines = append(lines, strings.ToUpper(card.Unnumbered()))
			}
		}
	}
	// Operator commands and CICS definitions name data sets, and read none.
	if slices.Contains([]string{"SDSF", "ISFAFD", "DFHCSDUP"}, s.Program) {
		return names
	}
	for _, line := range lines {
		if strings.Contains(line, "CEMT ") {
			continue
		}
		for _, name := range namePattern.FindAllString(line, -1) {
			names = append(names, strings.Trim(name, "().-"))
		}
	}
	return names
}

// dataSetsOf returns the names that a DD name of a step, which may be nil, leads to.
func (r *run) dataSetsOf(s *jcl.Step, ddName string) (names []string) {
	if dd, ok := r.givenFor(s, ddName); ok {
		names = append(names, dd.Path)
	}
	if s == nil {
		return names
	}
	for _, statement := range s.DDs[ddName] {
		names = append(names, statement.DataSet)
		if dd, ok := r.given(statement.DataSet); ok {
			names = append(names, dd.Path)
		}
	}
	return names
}

// unmodelledOutput returns what a command's output is, if tpfsim has no such thing.
func unmodelledOutput(s *jcl.Step, args deck.Args) string {
	if !args.Has(outputGroup) {
		return ""
	}
	p := args[outputGroup].List[0]
	if s != nil && args.Has("OUTFILE") && s.DDs[p.Text] != nil {
		return s.DDs[p.Text][0].Unmodelled
	}
	return choose(p.HasList || strings.Contains(p.Text, "("), "a library or a generation data group", "")
}
