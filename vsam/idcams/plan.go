package idcams

import (
	"cmp"
	"errors"
	"slices"
	"sort"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
)

// A transfer is a copy of records, by the names of its input and its output.
type transfer struct {
	from, to []string
	whole    bool // it leaves no record out
}

// An action is what a command or a step will do with data sets, as far as its text tells:
// a transfer, or work that tpfsim cannot run, or a DEFINE, which has only names.
type action struct {
	place int // the line of a command, or the number of a step
	transfer
	notRun *notRun
	names  []string // which may be generic
	// unreadable says that its text is wrong or not yet there, so it may be any transfer.
	unreadable bool
}

// inputs returns the data sets whose records the action might store elsewhere.
func (a action) inputs() []string {
	switch {
	case a.unreadable:
		return []string{anyName}
	case a.notRun != nil:
		return a.names
	case a.to != nil && cmp.Or(a.to...) == "": // SYSOUT or DUMMY
		return nil
	}
	return a.from
}

// A plan is the actions of a deck, or of all the steps, in order. It takes no account of
// conditions.
type plan struct {
	actions   []action
	byName    map[string][]int // indexes of actions
	anyNotRun bool
}

// anyName stands in a plan's index for every generic name.
const anyName = "**"

func newPlan(actions []action) *plan {
	p := &plan{actions: actions, byName: map[string][]int{}}
	for i, a := range actions {
		p.anyNotRun = p.anyNotRun || a.notRun != nil
		for _, name := range slices.Concat(a.from, a.to, a.names) {
			name = choose(isGeneric(name), anyName, name)
			p.byName[name] = append(p.byName[name], i)
		}
	}
	return p
}

// follow shows a lookahead the actions that concern it, from some place on.
func (p *plan) follow(o *lookahead, place int) {
	at := sort.Search(len(p.actions), func(i int) bool { return p.actions[i].place >= place })
	for !o.settled() {
		next := len(p.actions)
		for _, name := range slices.Concat(o.own, o.copies, []string{anyName}) {
			if i, _ := slices.BinarySearch(p.byName[name], at); i < len(p.byName[name]) {
				next = min(next, p.byName[name][i])
			}
		}
		if next == len(p.actions) {
			return
		}
		o.see(p.actions[next])
		at = next + 1
	}
}

// planSteps returns the plan of all the run's steps.
func (r *run) planSteps() *plan {
	var actions []action
	for _, job := range r.parsed {
		for i, s := range job.Steps {
			for _, a := range r.actionsOfStep(s, job.Steps[i+1:]) {
				a.place = r.numbers[s]
				actions = append(actions, a)
			}
		}
	}
	return newPlan(actions)
}

func (r *run) actionsOfStep(s *jcl.Step, later []*jcl.Step) []action {
	switch {
	case r.isLeftOut(s):
		return nil
	case r.whySkipped(s, later) != "":
		return []action{{notRun: notRunIn(s, programOf(s)+" is not run"), names: r.reachOf(s, hidesDataSets(s))}}
	case s.Program != "IDCAMS":
		return []action{{transfer: transfer{r.dataSetsOf(s, "SYSUT1"), r.dataSetsOf(s, "SYSUT2"), true}}}
	}
	inLibrary := false
	_, cards, err := r.sysin(s, readDeck, func(statement jcl.DD) (string, []deck.Card, error) {
		inLibrary = statement.Unmodelled != ""
		return "", nil, errors.ErrUnsupported // an earlier step may yet write it
	})
	if err != nil && inLibrary {
		return []action{{notRun: notRunIn(s, unreadCommands), names: r.reachOf(s, true)}}
	} else if err != nil {
		return []action{{unreadable: true}}
	}
	return r.actionsOfDeck(s, r.parse(slices.Clone(cards)))
}

// actionsOfDeck returns the actions of the commands of a step, which may be nil.
func (r *run) actionsOfDeck(s *jcl.Step, statements []deck.Statement) (actions []action) {
	for _, statement := range statements {
		switch statement := statement.(type) {
		case deck.If:
			actions = append(append(actions, r.actionsOfDeck(s, statement.Then)...), r.actionsOfDeck(s, statement.Else)...)
		case deck.Malformed:
			actions = append(actions, action{place: statement.LastLine(), unreadable: true})
		case deck.Command:
			a := r.actionOf(s, statement)
			a.place = statement.Verb.Line
			actions = append(actions, a)
		}
	}
	return actions
}

func (r *run) actionOf(s *jcl.Step, c deck.Command) (a action) {
	switch verb := c.Verb.Text; {
	case slices.Contains(strings.Fields(unmodelledVerbs), verb):
		return action{notRun: notRunIn(s, verb+" is not modelled"), names: r.namesInParams(s, c.Params)}
	case verb == "DEFINE" || verb == "DEF":
		return action{names: r.namesInParams(s, c.Params)}
	case verb != "REPRO":
		return action{unreadable: function(verb) == nil}
	}
	args, err := deck.Bind(c.Params, reproKeywords())
	if err != nil || !args.Has(inputGroup) || !args.Has(outputGroup) {
		return action{unreadable: true}
	}
	a.transfer = transfer{r.namesOfArg(s, args[inputGroup]), r.namesOfArg(s, args[outputGroup]), !isBounded(args)}
	a.unreadable = a.from == nil // it has no such DD name
	if lacking := unmodelledOutput(s, args); lacking != "" && !slices.ContainsFunc(r.DD, func(dd DD) bool { return slices.Contains(a.to, dd.Path) }) {
		return action{notRun: notRunIn(s, "REPRO cannot write to "+lacking), names: a.from}
	}
	return a
}

// namesOfArg returns the names that a keyword such as INFILE or OUTDATASET leads to.
func (r *run) namesOfArg(s *jcl.Step, arg *deck.Arg) []string {
	name := arg.List[0].Text
	if strings.HasSuffix(arg.Name, "FILE") {
		return r.dataSetsOf(s, name)
	}
	return append(r.dataSetsOf(nil, name), name)
}
