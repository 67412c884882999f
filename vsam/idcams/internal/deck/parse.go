package deck

import (
	"fmt"
	"strconv"
)

// A Statement is a [Command], an [If], a [Set] or a [Malformed].
type Statement interface {
	// LastLine returns the line that a listing has reached when the statement runs.
	LastLine() int
}

type position struct{ last int }

func (p position) LastLine() int { return p.last }

// A Command is a verb and its parameters.
type Command struct {
	position
	Verb   Param
	Params []Param
	// Err says why the command cannot be read, if it cannot.
	Err *Error
}

// An If chooses between two clauses (VS-125).
type If struct {
	position
	Variable   Variable
	Holds      func(code int) bool
	Then, Else []Statement
}

// A Set changes a condition code (VS-129).
type Set struct {
	position
	Variable Variable
	Code     int
}

// Malformed is an IF, SET, DO or ELSE that cannot be read. Nothing follows it.
type Malformed struct {
	position
	Err *Error
}

// A Variable is a condition code's name.
type Variable string

// The variables (VS-124).
const (
	LastCC Variable = "LASTCC"
	MaxCC  Variable = "MAXCC"
)

// maxDepth is how deep IFs nest (VS-128).
const maxDepth = 10

// Parse reads a deck.
func Parse(cards []Card) []Statement {
	p := &parser{tokens: scan(cards)}
	var statements []Statement
	for p.skipEnd(); len(p.tokens) > 0; p.skipEnd() {
		s, err := p.statement(0)
		if err != nil {
			return append(statements, Malformed{position{err.Line}, err})
		}
		statements = append(statements, s)
	}
	return statements
}

type parser struct {
	tokens []token
	line   int // of the last token taken
}

func (p *parser) peek() token {
	if len(p.tokens) == 0 {
		return token{kind: end, line: p.line}
	}
	return p.tokens[0]
}

func (p *parser) take() token {
	t := p.peek()
	p.tokens, p.line = p.tokens[min(1, len(p.tokens)):], t.line
	return t
}

func (p *parser) skipEnd() {
	if p.peek().kind == end {
		p.take()
	}
}

func (p *parser) malformed(format string, args ...any) *Error {
	return &Error{p.line, "IDC3216I MODAL COMMAND IS IMPROPER", fmt.Sprintf(format, args...)}
}

// statement reads one statement, inside some number of IFs.
func (p *parser) statement(depth int) (Statement, *Error) {
	switch t := p.peek(); {
	case t.is("IF"):
		return p.ifStatement(depth + 1)
	case t.is("SET"):
		return p.set()
	case t.is("THEN"), t.is("ELSE"), t.is("DO"), t.is("END"):
		p.take()
		return nil, p.malformed("%s belongs to no IF; a line that goes on ends with -", t.text)
	}
	return p.command(depth > 0), nil
}

// command reads to the end of a command, which in a clause may be an ELSE.
func (p *parser) command(inClause bool) Command {
	var tokens []token
	open := 0
	for t := p.peek(); t.kind != end && (!inClause || open != 0 || !t.is("ELSE")); t = p.peek() {
		tokens = append(tokens, p.take())
		switch t.kind {
		case opening:
			open++
		case closing:
			open--
		}
	}
	c := Command{position: position{p.peek().line}}
	if t := tokens[0]; t.kind == word {
		c.Verb, tokens = Param{Text: t.text, Quoting: t.quoting, Line: t.line}, tokens[1:]
	} else {
		c.Verb.Line = t.line
	}
	c.Params, tokens, c.Err = params(tokens, 0)
	if len(tokens) > 0 {
		c.Err = delimiter(tokens[0].line, "this parenthesis closes none")
	}
	return c
}

func (p *parser) ifStatement(depth int) (Statement, *Error) {
	p.take()
	if depth > maxDepth {
		return nil, p.malformed("IFs nest at most %d deep", maxDepth)
	}
	variable, op, n, err := p.relation("IF")
	if err != nil {
		return nil, err
	}
	compare := Comparison(op)
	if compare == nil {
		return nil, p.malformed("IF compares with =, ¬=, >, <, >=, <=, EQ, NE, GT, LT, GE or LE, not %q", op)
	}
	if !p.take().is("THEN") {
		return nil, p.malformed("THEN must follow the condition; a line that goes on ends with -")
	}
	s := If{position: position{p.line}, Variable: variable}
	s.Holds = func(code int) bool { return compare(code, n) }
	s.Then, err = p.clause(depth)
	if err != nil {
		return nil, err
	}
	p.skipEnd()
	if p.peek().is("ELSE") {
		p.take()
		s.Else, err = p.clause(depth)
	}
	return s, err
}

// Comparison returns the test that an operator stands for, or nil.
func Comparison(op string) func(a, b int) bool {
	switch op {
	case "=", "EQ":
		return func(a, b int) bool { return a == b }
	case "¬=", "^=", "!=", "<>", "NE":
		return func(a, b int) bool { return a != b }
	case ">", "GT":
		return func(a, b int) bool { return a > b }
	case "<", "LT":
		return func(a, b int) bool { return a < b }
	case ">=", "GE", "NL":
		return func(a, b int) bool { return a >= b }
	case "<=", "LE", "NG":
		return func(a, b int) bool { return a <= b }
	}
	return nil
}

// relation reads a variable, an operator and a number.
func (p *parser) relation(verb string) (v Variable, op string, n int, _ *Error) {
	v = Variable(p.take().text)
	if v != LastCC && v != MaxCC {
		return "", "", 0, p.malformed("%s takes LASTCC or MAXCC", verb)
	}
	if p.peek().kind != end {
		op = p.take().text
	}
	number, err := strconv.ParseUint(p.take().text, 10, 31)
	if err != nil {
		return "", "", 0, p.malformed("%s %s takes an operator and a number", verb, v)
	}
	return v, op, int(number), nil
}

// clause reads what follows THEN or ELSE: nothing, a statement or a DO group
// (VS-127).
func (p *parser) clause(depth int) ([]Statement, *Error) {
	switch t := p.peek(); {
	case t.kind == end || t.is("ELSE"):
		return nil, nil
	case !t.is("DO"):
		s, err := p.statement(depth)
		return []Statement{s}, err
	}
	do := p.take()
	var group []Statement
	for p.skipEnd(); !p.peek().is("END"); p.skipEnd() {
		if len(p.tokens) == 0 {
			p.line = do.line
			return nil, p.malformed("this DO has no END")
		}
		s, err := p.statement(depth)
		if err != nil {
			return nil, err
		}
		group = append(group, s)
	}
	p.take()
	return group, nil
}

func (p *parser) set() (Statement, *Error) {
	p.take()
	variable, op, n, err := p.relation("SET")
	if err != nil {
		return nil, err
	}
	if next := p.peek(); op != "=" && op != "EQ" || next.kind != end && !next.is("ELSE") {
		return nil, p.malformed("the form is SET %s = number", variable)
	}
	return Set{position{p.line}, variable, n}, nil
}
