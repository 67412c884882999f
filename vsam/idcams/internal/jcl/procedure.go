package jcl

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
)

const (
	maxProcedureDepth      = 15 // as on z/OS
	maxProcedureStatements = 10_000
)

// A procedure is what stands between PROC and PEND. Each call reads it afresh.
type procedure struct {
	defaults string // the operands of PROC
	cards    []deck.Card
}

// define reads an in-stream procedure, whose PROC statement is s.
func (p *parser) define(s statement) error {
	if p.depth > 0 {
		return s.errorf("a procedure cannot be defined inside another")
	}
	p.dds = ddTarget{}
	body := p.cards
	for n := 0; p.skipComments(); n++ {
		if n > maxProcedureStatements {
			return s.errorf("a procedure has at most %d statements", maxProcedureStatements)
		}
		if !strings.HasPrefix(p.peek(), "//") {
			p.data("/*", true)
			continue
		}
		read := len(body) - len(p.cards)
		inner, err := p.statement()
		if err != nil {
			return err
		}
		switch inner.operation {
		case "DD":
			p.inStream(keywords(inner.operands))
		case "JOB", "":
			return s.errorf("this PROC has no PEND before its job ends")
		case "PEND":
			p.procedures[s.name] = procedure{s.operands, body[:read]}
			return nil
		}
	}
	return s.errorf("this PROC has no PEND, so no EXEC statement after it is outside a procedure")
}

// call adds the steps of a procedure to the job, for the EXEC statement s.
func (p *parser) call(s statement, name string, values map[string]string) error {
	if p.depth == maxProcedureDepth {
		return s.errorf("procedures nest at most %d deep", maxProcedureDepth)
	}
	called, job, outer := p.procedures[name], p.lastJob(), p.scope
	first := len(job.Steps)
	symbols := keywords(p.substitute(called.defaults))
	maps.Copy(symbols, values)
	p.scope = scope{reader: reader{called.cards}, symbols: maps.Clone(outer.symbols), branches: slices.Clone(outer.branches),
		outerBranches: len(outer.branches), caller: cmp.Or(outer.caller, s.name, name), depth: outer.depth + 1}
	if err := p.set(s, symbols); err != nil {
		return err
	}
	if err := p.statements(); err != nil {
		return err
	}
	p.scope = outer
	steps := job.Steps[first:]
	if len(steps) == 0 {
		return s.errorf("the procedure %s has no EXEC statement", name)
	}
	p.dds = ddTarget{step: steps[0], called: steps}
	return p.overrideSteps(s, steps, values)
}

// overrideSteps applies the COND and PARM of a call, or those for one of its steps.
func (p *parser) overrideSteps(s statement, steps []*Step, values map[string]string) (err error) {
	for _, step := range steps {
		step.Parm = cmp.Or(values["PARM."+step.ownName], values["PARM"], step.Parm)
		cond, ok := values["COND."+step.ownName]
		if !ok {
			cond, ok = values["COND"]
		}
		if ok {
			err = cmp.Or(err, p.setCond(s, step, cond))
		}
	}
	return err
}

// qualify returns the full name of the step that a statement in the procedure called
// by caller, or in the job itself, refers to.
func (j *Job) qualify(caller, name string) string {
	full := caller + "." + name
	if caller != "" && name != "" && slices.ContainsFunc(j.Steps, func(s *Step) bool { return s.Is(full) }) {
		return full
	}
	return name
}
