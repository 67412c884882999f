package deck

import (
	"fmt"
	"strings"
	"testing"
)

func showParams(params []Param) string {
	var words []string
	for _, p := range params {
		word := fmt.Sprintf([...]string{Bare: "%s", Quoted: "'%s'", Hex: "X'%s'", Binary: "B'%s'"}[p.Quoting], p.Text)
		if p.HasList {
			word += "(" + showParams(p.List) + ")"
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

// show writes statements on one line. An IF shows whether it holds for 0, 4 and 8.
func show(statements []Statement) string {
	var parts []string
	for _, s := range statements {
		switch s := s.(type) {
		case Command:
			if s.Err != nil {
				parts = append(parts, fmt.Sprintf("%d: %s", s.Err.Line, s.Err.Detail))
			} else {
				parts = append(parts, showParams(append([]Param{s.Verb}, s.Params...)))
			}
		case If:
			parts = append(parts, fmt.Sprintf("%s %t %t %t {%s} {%s}", s.Variable, s.Holds(0), s.Holds(4), s.Holds(8), show(s.Then), show(s.Else)))
		case Set:
			parts = append(parts, fmt.Sprintf("%s=%d", s.Variable, s.Code))
		case Malformed:
			parts = append(parts, fmt.Sprintf("stop at %d: %s", s.Err.Line, s.Err.Detail))
		}
	}
	return strings.Join(parts, "; ")
}

func TestParse(t *testing.T) {
	for _, c := range []struct{ deck, want string }{
		{" a b(c,d (e)) f", "A B(C D(E)) F"},
		{"XA B", "A B"},
		{fmt.Sprintf("%-71s-00000010\n C", " A B"), "A B C"},
		{" A B-\n   C\n D", "A B C; D"},
		{" A B+\n   C", "A BC"},
		{" A 'B -\n  C'", "A 'B  C'"},
		{" A 'B +\n  C'", "A 'B C'"},
		{" A 'IT''S' X'1f' B'10' C'(;)'", "A 'IT'S' X'1F' B'10' '(;)'"},
		{" A ‘B’ –\n C", "A 'B' C"},
		{" A/* 'B; */C", "A C"},
		{"/* one\n two\n*/ A", "A"},
		{" A; B -\n C", "A; C"},
		{" A B(C\n D", "1: the parenthesis of B( is still open where the command ends; a line that goes on ends with -; D"},
		{" A -\n B)", "2: this parenthesis closes none"},
		{" A 'B\n C", "1: a quote is not closed; C"},
		{" A\n /* B\n C", "A; 2: the comment that starts here is never closed"},
		{" A - /* B */", "1: nothing may follow a continuation mark, not even a comment"},
		{" IF LASTCC>4 THEN A ELSE B", "LASTCC false false true {A} {B}"},
		{" IF MAXCC LE 4 THEN A B(ELSE)\n ELSE SET MAXCC=0\n B", "MAXCC true true false {A B(ELSE)} {MAXCC=0}; B"},
		{" IF MAXCC ¬= 4 THEN\n ELSE DO\n A\n B\n END\n C", "MAXCC true false true {} {A; B}; C"},
		{" IF MAXCC GE 4 THEN IF LASTCC < 4 THEN A\n ELSE B\n ELSE C", "MAXCC false true true {LASTCC true false false {A} {B}} {C}"},
		{" A\n IF MAXCC = 0 THEN DO\n B\n C", "A; stop at 2: this DO has no END"},
		{" SET MAXCC > 0\n A", "stop at 1: the form is SET MAXCC = number"},
		{strings.Repeat(" IF MAXCC=0 THEN -\n", 11) + " A", "stop at 11: IFs nest at most 10 deep"},
	} {
		if got := show(Parse(Cards(c.deck))); got != c.want {
			t.Errorf("%q:\ngot  %s\nwant %s", c.deck, got, c.want)
		}
	}
}

func TestBind(t *testing.T) {
	keywords := []Keyword{{Names: "CLUSTER CL", Nested: []Keyword{
		{Names: "TRACKS TRK", MinValues: 1, MaxValues: 2, Group: "space"},
		{Names: "RECORDS", MinValues: 1, MaxValues: 2, Group: "space"},
		{Names: "REUSE"},
	}}}
	for given, want := range map[string]string{
		"CL(TRK(5 6) REUSE)":    "TRACKS 5",
		"CLUSTER(RECORD(7))":    "RECORDS 7",
		"CL(TRK(5) RECORDS(7))": "RECORDS cannot be given with TRK",
		"CL(REUSE REUSE)":       "REUSE cannot be given with REUSE",
		"CL(TRK)":               "takes 1 to 2 values in parentheses, and has 0",
		"CL(TRK(1 2 3))":        "and has 3",
		"CL(TRK(1 REUSE(2)))":   "still open at REUSE(",
		"CL('REUSE')":           "not a keyword here",
	} {
		args, err := Bind(Parse(Cards(" DEFINE " + given))[0].(Command).Params, keywords)
		got := fmt.Sprint(err)
		if err == nil {
			nested := args["CLUSTER"].Nested
			got = nested["space"].Name + " " + nested.Value("space")
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", given, got, want)
		}
	}
}
