package jcl

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
)

// Progress is how far a job has come. The zero value is its start.
type Progress struct {
	ended   []ending
	decided map[*choice]bool
}

type ending struct {
	step *Step
	code int
}

// End notes the return code of a step that ran.
func (p *Progress) End(s *Step, code int) { p.ended = append(p.ended, ending{s, code}) }

// codes returns the return codes of the steps with a name, or of all if it is empty.
func (p *Progress) codes(step string) (codes []int) {
	for _, e := range p.ended {
		if step == "" || e.step.Is(step) {
			codes = append(codes, e.code)
		}
	}
	return codes
}

// Runs reports whether the next step runs, or COND or an IF bypasses it.
func (p *Progress) Runs(s *Step) bool {
	if p.decided == nil {
		p.decided = map[*choice]bool{}
	}
	for _, b := range s.branches {
		// An IF is decided once, though its own steps change the codes.
		if _, ok := p.decided[b.choice]; !ok {
			p.decided[b.choice] = b.holds(p)
		}
		if p.decided[b.choice] != b.taken {
			return false
		}
	}
	return !s.onlyDump && !slices.ContainsFunc(s.bypass, func(t test) bool { return t(p) })
}

// A test is a condition on the steps that have ended.
type test func(*Progress) bool

// A choice is an IF statement, and a branch is its THEN or its ELSE.
type choice struct {
	line  int
	holds test
}

type branch struct {
	*choice
	taken bool
}

// parseCond reads COND=(code,operator[,step]), or a list of those, EVEN and ONLY.
func parseCond(s statement, text string, stepNamed func(string) string) (bypass []test, only bool, err error) {
	parts := split(text)
	if _, err := strconv.Atoi(parts[0]); err == nil {
		parts = []string{text}
	}
	for _, part := range parts {
		only = only || part == "ONLY"
		if part == "" || part == "EVEN" || part == "ONLY" {
			continue
		}
		fields := append(split(part), "", "")
		code, err := strconv.Atoi(fields[0])
		compare := deck.Comparison(fields[1])
		if err != nil || compare == nil {
			return nil, false, s.errorf("COND takes (code,operator) or (code,operator,step), such as COND=(4,LT)")
		}
		step := stepNamed(fields[2])
		bypass = append(bypass, func(p *Progress) bool {
			return slices.ContainsFunc(p.codes(step), func(rc int) bool { return compare(code, rc) })
		})
	}
	return bypass, only, nil
}

// maxTokens bounds the expression of an IF, and so how deep it nests.
const maxTokens = 1000

var tokenPattern = regexp.MustCompile(`[¬^!<>]=|[A-Z0-9$#@.]+|\S`)

// An expression is the tokens of an IF that are yet to be read.
type expression struct {
	tokens    []string
	bad       bool
	stepNamed func(string) string
}

func parseExpression(s statement, stepNamed func(string) string) (test, error) {
	x := &expression{tokens: tokenPattern.FindAllString(s.operands, maxTokens), stepNamed: stepNamed}
	long := len(x.tokens) == maxTokens
	t := x.terms()
	if x.bad || long || len(x.tokens) > 0 {
		return nil, s.errorf("IF takes comparisons such as (RC <= 4) or (STEP1.RC = 0), joined by AND and OR")
	}
	return t, nil
}

// take takes the next token if it is one of some choices.
func (x *expression) take(choices ...string) bool {
	found := len(x.tokens) > 0 && slices.Contains(choices, x.tokens[0])
	if found {
		x.tokens = x.tokens[1:]
	}
	return found
}

func (x *expression) next() (token string) {
	if len(x.tokens) > 0 {
		token, x.tokens = x.tokens[0], x.tokens[1:]
	}
	return token
}

// terms reads terms joined by AND and OR, which go from left to right.
func (x *expression) terms() test {
	left := x.term()
	for {
		and := x.take("&", "AND")
		if !and && !x.take("|", "OR") {
			return left
		}
		first, second := left, x.term()
		left = func(p *Progress) bool {
			if and {
				return first(p) && second(p)
			}
			return first(p) || second(p)
		}
	}
}

func (x *expression) term() test {
	switch {
	case x.take("¬", "^", "!", "NOT"):
		t := x.term()
		return func(p *Progress) bool { return !t(p) }
	case x.take("("):
		t := x.terms()
		x.bad = x.bad || !x.take(")")
		return t
	}
	names := strings.Split(x.next(), ".")
	keyword, step := names[len(names)-1], ""
	if len(names) > 1 {
		step = x.stepNamed(strings.Join(names[:len(names)-1], "."))
	}
	switch keyword {
	case "RC":
		return x.comparison(step)
	case "RUN", "ABEND":
		want := !x.take("=", "EQ") || x.next() == "TRUE"
		return func(p *Progress) bool { return (keyword == "RUN" && p.codes(step) != nil) == want } // no step abends
	}
	x.bad = true
	return nil
}

// comparison reads what follows RC. Without a step that is the highest code so
// far; that of a step which did not run satisfies nothing.
func (x *expression) comparison(step string) test {
	compare := deck.Comparison(x.next())
	n, err := strconv.Atoi(x.next())
	x.bad = x.bad || compare == nil || err != nil
	return func(p *Progress) bool {
		codes := p.codes(step)
		return (step == "" || codes != nil) && compare(slices.Max(append(codes, 0)), n)
	}
}
