package step

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
)

// An Outcome is what a step is expected to come to. The zero value is `ok`.
type Outcome struct {
	Text         string // as written; empty if there was none
	page         codepage.Page
	table        *Table
	alternatives []alternative
	countsErrors bool // as its call does
}

type alternative struct {
	kind  string // ok, waits, error, dump, contains, or empty for a value
	name  string // of the error or dump, or the text
	value Operand[Value]
	// packed is the number of a value that is one P constant, for a step that gives a number.
	packed Operand[int64]
}

func (o Outcome) String() string {
	if o.Text == "" {
		return "ok"
	}
	return o.Text
}

// Allows reports whether an alternative is of a kind: "ok", "waits", "error" or "dump".
func (o Outcome) Allows(kind string) bool {
	return slices.ContainsFunc(o.alternatives, func(a alternative) bool { return a.kind == kind })
}

// Holds reports whether a result meets the outcome. x gives the saved results.
func (o Outcome) Holds(r Result, x *Exec) bool {
	if len(o.alternatives) == 0 {
		return r.OK()
	}
	return slices.ContainsFunc(o.alternatives, func(a alternative) bool { return o.meets(a, r, x) })
}

func (o Outcome) meets(a alternative, r Result, x *Exec) bool {
	switch a.kind {
	case "ok":
		return r.OK()
	case "waits":
		return r.Waits
	case "error":
		return r.Err != nil && a.name == "" || o.table.isNamed(r.Err, a.name)
	case "dump":
		return r.Dump != nil && (a.name == "" || strings.EqualFold(r.Dump.Name, a.name) || strings.EqualFold(r.Dump.Number, a.name))
	case "contains":
		return strings.Contains(r.Detail(), a.name) || r.OK() && strings.Contains(r.Value.text+o.page.Decode(r.Value.data), a.name)
	}
	if o.countsErrors && r.Dump != nil && !r.Dump.Exited {
		r.Dump = nil
	}
	if !r.OK() {
		return false
	}
	if a.packed != nil && r.Value.kind == numberValue {
		return r.Value.number == a.packed(x)
	}
	want, err := a.wanted(x)
	return err == nil && r.Value.equal(want)
}

func (a alternative) wanted(x *Exec) (want Value, err error) {
	if x.ECB == nil {
		defer catchOperandError(&err)
	}
	return a.value(x), nil
}

// packedConstant matches one whose number fits 64 bits.
var packedConstant = regexp.MustCompile(`^(?i)P(L\d+)?'[-+]?\d{1,18}'$`)

const outcomeForms = `ok, a value, waits, error [NAME], dump [NAME] or contains "text"`

func (p *Parser) outcome(line string, tokens []token) (Outcome, error) {
	o := Outcome{page: p.Page, table: p.table}
	if n := len(tokens); n > 0 {
		o.Text = line[tokens[0].at : tokens[n-1].at+len(tokens[n-1].text)]
	}
	for more := true; more; {
		var these []token
		these, tokens, more = cutTokens(tokens, "|")
		a := p.newArgs(these)
		o.alternatives = append(o.alternatives, a.alternative())
		a.finish()
		if a.err != nil {
			return o, a.err
		}
		// Among several, a name that is unknown is only one that never holds.
		if a.warning != nil && !more && len(o.alternatives) == 1 {
			return o, a.warning
		}
	}
	return o, nil
}

func (a *Args) alternative() alternative {
	word := a.Peek()
	switch kind := strings.ToLower(word); {
	case a.Keyword("ok", "waits"):
		return alternative{kind: kind}
	case a.Keyword("contains"):
		return alternative{kind: kind, name: a.Word("the text after contains")}
	case a.Keyword("error", "dump"):
		var name string
		if a.More() {
			name = strings.ToLower(a.Word("the name"))
		}
		if known := a.parser.table.errorNames(nil); kind == "error" && name != "" && !slices.Contains(known, name) {
			a.Warnf("no error is named %.40s%s", name, text.DidYouMean(name, known))
		}
		return alternative{kind: kind, name: name}
	case word == "":
		a.Failf("an outcome is missing; write %s", outcomeForms)
		return alternative{}
	case strings.HasPrefix(word, "(") && isComputed(word):
		return alternative{value: a.Any("the value")}
	case packedConstant.MatchString(word):
		return alternative{value: a.valueOf(a.Next("the value")), packed: a.expression(word).number}
	case !strings.HasPrefix(word, `"`) && strings.ContainsAny(word, "'$"):
		return alternative{value: a.valueOf(a.Next("the value"))}
	}
	word = a.Word("the value")
	if n, err := parseInteger(word); err == nil {
		return alternative{value: Fixed(Count(n))}
	}
	return alternative{value: Fixed(Word(word))}
}

// word returns the outcome's only alternative if that is a bare word.
func (o Outcome) word() (string, bool) {
	return o.Text, len(o.alternatives) == 1 && o.alternatives[0].kind == "" && isName(o.Text) && !isNumber(o.Text)
}
