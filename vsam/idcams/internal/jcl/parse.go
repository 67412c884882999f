package jcl

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
)

// Limits of z/OS.
const (
	maxSymbolLen = 255
	maxIfDepth   = 15
	maxSteps     = 255
)

type parser struct {
	scope
	jobs []*Job
	// These are of the last job.
	procedures map[string]procedure
	bypass     []test
	ended      bool // statements count for nothing, up to the next JOB
}

// A scope is a job, or one call of a procedure, as far as it has been read.
type scope struct {
	reader
	symbols       map[string]string
	branches      []branch // the IFs that are open
	outerBranches int      // how many of those the callers opened
	caller        string   // the name of the job's own EXEC that led here
	depth         int
	dds           ddTarget
}

// Parse reads the jobs in cards. Its error is an [*Error].
func Parse(cards []deck.Card) ([]*Job, error) {
	p := &parser{scope: scope{reader: reader{cards}}}
	p.startJob("", "")
	if err := p.statements(); err != nil {
		return nil, err
	}
	for _, job := range p.jobs {
		if err := job.resolve(); err != nil {
			return nil, err
		}
	}
	jobs := slices.DeleteFunc(p.jobs, func(j *Job) bool { return len(j.Steps) == 0 })
	if len(jobs) == 0 {
		return nil, &Error{1, "the job has no EXEC statement outside a procedure"}
	}
	return jobs, nil
}

func (p *parser) lastJob() *Job { return p.jobs[len(p.jobs)-1] }

// statements reads to the end of the scope's cards.
func (p *parser) statements() error {
	for p.skipComments() {
		if err := p.next(); err != nil {
			return err
		}
	}
	return p.checkClosed()
}

func (p *parser) checkClosed() error {
	if len(p.branches) > p.outerBranches {
		return &Error{p.branches[p.outerBranches].line, "this IF has no ENDIF"}
	}
	return nil
}

func (p *parser) next() error {
	if !strings.HasPrefix(p.peek(), "//") {
		return p.strayData()
	}
	s, err := p.statement()
	switch {
	case err != nil || p.ended && s.operation != "JOB":
		return err
	case s.operation == "PROC": // its symbols are replaced when it is called
		return p.define(s)
	}
	s.operands = p.substitute(s.operands)
	return p.control(s)
}

func (p *parser) control(s statement) error {
	switch s.operation {
	case "JOB":
		return p.job(s)
	case "DD":
		return p.dd(s)
	case "INCLUDE":
		member := cmp.Or(keywords(s.operands)["MEMBER"], "?")
		return p.addStep(s, &Step{Include: member}, cmp.Or(s.name, member))
	case "EXEC":
		return p.exec(s)
	case "SET":
		return p.set(s, keywords(s.operands))
	case "IF", "ELSE", "ENDIF":
		return p.branch(s)
	case "":
		p.ended = true
		if s.name != "" {
			return s.errorf("//%s has no operation, such as EXEC or DD", s.name)
		}
	case "JCLLIB", "PEND", "OUTPUT", "EXPORT", "COMMAND", "NOTIFY", "SCHEDULE":
	default:
		return s.errorf("%s is not a JCL statement%s", s.operation,
			text.DidYouMean(s.operation, []string{"JOB", "EXEC", "DD", "SET", "IF", "ELSE", "ENDIF", "PROC", "PEND"}))
	}
	return nil
}

// strayData reads data that no DD statement announced. As on z/OS, it is SYSIN.
func (p *parser) strayData() error {
	line, indented := p.cards[0].Line, strings.HasPrefix(strings.TrimSpace(p.peek()), "//")
	cards := p.data("/*", true)
	switch {
	case p.ended:
	case indented:
		return &Error{line, "a JCL statement starts with // in column 1"}
	case p.dds.step != nil && (p.dds.step.written["SYSIN"] == nil || p.dds.called != nil && p.dds.name != "SYSIN"):
		return p.dds.add(statement{line: line, name: "SYSIN"}, ddStatement{line: line, values: keywords("*"), cards: cards})
	default:
		return &Error{line, "this line is no JCL statement, and no DD * comes before it; /* in column 1 ends in-stream data, even if it starts a comment"}
	}
	return nil
}

func (p *parser) job(s statement) (err error) {
	if err := p.checkClosed(); err != nil {
		return err
	}
	values := keywords(s.operands)
	p.startJob(s.name, values["USER"])
	p.bypass, _, err = parseCond(s, values["COND"], p.stepNamed)
	return err
}

func (p *parser) startJob(name, user string) {
	*p = parser{jobs: append(p.jobs, &Job{Name: name}), procedures: map[string]procedure{},
		scope: scope{reader: p.reader, symbols: map[string]string{"SYSUID": cmp.Or(user, "TPFSIM")}}}
}

// stepNamed returns the full name of a step that a condition refers to.
func (p *parser) stepNamed(name string) string { return p.lastJob().qualify(p.caller, name) }

func (p *parser) exec(s statement) error {
	values := keywords(s.operands)
	step := &Step{Program: values["PGM"], Parm: values["PARM"]}
	if step.Program == "" {
		step.Procedure = cmp.Or(values["PROC"], split(s.operands)[0])
		if step.Procedure == "" || strings.Contains(step.Procedure, "=") {
			return s.errorf("EXEC takes PGM=program, or the name of a procedure")
		}
		if _, ok := p.procedures[step.Procedure]; ok {
			return p.call(s, step.Procedure, values)
		}
	}
	p.dds = ddTarget{step: step}
	return cmp.Or(p.addStep(s, step, s.name), p.setCond(s, step, values["COND"]))
}

func (p *parser) addStep(s statement, step *Step, name string) error {
	job := p.lastJob()
	if len(job.Steps) == maxSteps {
		return s.errorf("a job has at most %d steps", maxSteps)
	}
	step.Name, step.ownName, step.Line = strings.Trim(p.caller+"."+name, "."), name, s.line
	step.written, step.branches = map[string][]ddStatement{}, slices.Clone(p.branches)
	job.Steps = append(job.Steps, step)
	return nil
}

func (p *parser) setCond(s statement, step *Step, cond string) error {
	own, only, err := parseCond(s, cond, p.stepNamed)
	step.bypass, step.onlyDump = slices.Concat(p.bypass, own), only
	return err
}

func (p *parser) set(s statement, values map[string]string) error {
	for _, value := range values {
		if len(value) > maxSymbolLen {
			return s.errorf("a symbol has at most %d characters", maxSymbolLen)
		}
	}
	maps.Copy(p.symbols, values)
	return nil
}

var symbolPattern = regexp.MustCompile(`&&?[A-Z$#@][A-Z0-9$#@]{0,7}\.?`)

// substitute replaces &SYSUID and the symbols that SET or a procedure gave. Others stay.
func (p *parser) substitute(text string) string {
	return symbolPattern.ReplaceAllStringFunc(text, func(symbol string) string {
		if value, ok := p.symbols[strings.TrimSuffix(symbol[1:], ".")]; ok {
			return value
		}
		return symbol
	})
}

func (p *parser) branch(s statement) error {
	last := len(p.branches) - 1
	p.dds = ddTarget{}
	switch {
	case s.operation == "IF" && len(p.branches) == maxIfDepth:
		return s.errorf("IFs nest at most %d deep", maxIfDepth)
	case s.operation == "IF":
		holds, err := parseExpression(s, p.stepNamed)
		p.branches = append(p.branches, branch{&choice{s.line, holds}, true})
		return err
	case last < p.outerBranches || s.operation == "ELSE" && !p.branches[last].taken:
		return s.errorf("%s belongs to no IF", s.operation)
	case s.operation == "ELSE":
		p.branches[last].taken = false
	default:
		p.branches = p.branches[:last]
	}
	return nil
}
