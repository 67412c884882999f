package calls

import (
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

func testParser() *step.Parser {
	return step.NewParser("t.tpf", &system.Config{Layout: dasd.Layout{Fixed: []dasd.Fixed{{Type: "#ACCT", ID: "AC", Size: 381, Ordinals: 4}}}}, Table())
}

func TestAMistakeGivesItsCause(t *testing.T) {
	for line, want := range map[string]string{
		"tx_begin":                         "a step starts with a label or sys",
		"A:":                               "the call is missing",
		"A: fiwch D1":                      "no call is named fiwch; did you mean fi",
		"A: resume":                        "did you mean resumes?",
		"A: peek #ACCT 0 0 1":              "as in sys: peek",
		"sys: tx_begin":                    "needs a label",
		"A: finwc":                         "the level is missing\n  usage: finwc L [TYPE ORDINAL] [gds]",
		"A: finwc DG #ACCT 0":              "DG is not a level",
		"A: finwc D1 #ACTC 0":              "did you mean #ACCT?",
		"A: finwc D1 #ACCT 4":              "#ACCT has no ordinal 4; its last is 3",
		"A: finwc D1 #ACCT uniform(0,4)":   "#ACCT has no ordinal 4",
		"A: finwc D1 #ACCT uniform(3,1)":   "the lower first",
		"A: finwc D1 #ACCT normal(3,1)":    "is not a draw",
		"A: finwc D1 #ACCT one":            "the ordinal is one, but must be a whole number",
		"A: tx_begin now":                  "now is not expected here",
		"A: put D1 -1 F'1'":                "the offset cannot be negative",
		"A: put D1 16 F'1":                 "a quote is not closed",
		"A: put D1 16 H'70000'":            "fits 2 bytes",
		"A: put D1 16 H'uniform(0,70000)'": "fits 2 bytes",
		"A: put D1 16 XL2'C1C2C3'":         "does not fit 2 bytes",
		"A: finwc D1 #ACCT P'4'":           "#ACCT has no ordinal 4",
		"A: add D1 16 P'1'":                "this adds in binary",
		"A: put D1 16 X'GG'":               "is not hex digits",
		"A: put D1 16 Q'1'":                "is not a value; write one such as C'text'",
		"A: put D1 16 C'é'":                "code page ascii has no 'é'",
		"A: put D1 16 C‘a’":                "‘ is a curly quote",
		"A: put D1 16 999999999CL9999'a'":  "longer than the limit",
		"A: put D1 16 $x":                  "no step saves $x",
		"A: get D1 0 1 -> x":               "-> takes one $name",
		"A: cremc NOPE":                    "no program is named NOPE",
		"A: cpu 5":                         "is not a time",
		"A: exitc =>":                      "an outcome is missing",
		"A: exitc => wait":                 "wait is not an outcome",
		"A: exitc => error dedlock":        "did you mean deadlock?",
		"A: waiting => ok":                 "write WHO: waiting",
	} {
		if _, err := testParser().Parse(7, line); err == nil || !strings.HasPrefix(err.Error(), "t.tpf:7: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n gave %v\n want %s", line, err, want)
		}
	}
}

func TestFormsThatMeanTheSame(t *testing.T) {
	for _, line := range []string{
		"A: finwc D1 #ACCT 9 => error", "A:finwc D1 #ACCT 9=>error", "\tA:\tFINWC\td1  #acct 9\t=> ERROR // it's past the end",
		"A: finwc_ext D1 #ACCT 9 => dump | error", "A: finwc D1 #ACCT 9 => error|error of_another_system",
	} {
		if s, err := testParser().Parse(1, line); err != nil || s.Who != "A" || s.Name != "finwc" || !s.Want.Allows("error") {
			t.Errorf("%s gave %+v, %v", line, s, err)
		}
	}
}

func TestAMistypedChoiceListsAllThatTheUsageDoes(t *testing.T) {
	for _, name := range []string{"amrc", "fldata"} {
		_, err := testParser().Parse(1, "A: "+name+" S typo")
		if err == nil {
			t.Fatalf("%s took a typo", name)
		}
		message, _, _ := strings.Cut(err.Error(), "\n")
		for choice := range strings.SplitSeq(strings.TrimPrefix(Table().Lookup(name, false).Usage, "S "), "|") {
			if !strings.Contains(message, " "+choice) {
				t.Errorf("%q lacks %s", message, choice)
			}
		}
	}
}
