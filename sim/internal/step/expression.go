package step

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/dc"
	"github.com/tpfsim/tpfsim/internal/text"
)

// maxExpressionLen also bounds how deep an expression's operands call one another.
const maxExpressionLen = 4096

// An expression is compiled once, into functions of an [Exec].
type expression struct {
	number Operand[int64]
	// value is set for a lone name or constant, which may be other than a number.
	value Operand[Value]
	known bool // number needs no Exec
	span  Range
}

func literal(n int64) expression {
	return expression{number: Fixed(n), known: true, span: Range{n, n}}
}

// folded works an expression out now, if its operands are known. One that fails
// is left to fail when it runs, since a condition may guard it.
func folded(number Operand[int64], known bool) expression {
	var n int64
	if known && attempt(func() { n = number(new(Exec)) }) == nil {
		return literal(n)
	}
	return expression{number: number}
}

// A reader takes an expression from the front of some text, by this grammar:
//
//	either     = both {"or" both}
//	both       = negation {"and" negation}
//	negation   = "not" negation | comparison
//	comparison = sum [("==" | "!=" | "<" | "<=" | ">" | ">=") sum]
//	sum        = product {("+" | "-") product}
//	product    = factor {("*" | "/" | "%") factor}
//	factor     = ("+" | "-") factor | "(" either ")" | number | constant | "text" | $name | draw | "error" [NAME]
type reader struct {
	*Args
	rest  string
	depth int // of parentheses
}

func (a *Args) expression(source string) expression {
	if len(source) > maxExpressionLen {
		a.Failf("the expression is longer than the limit of %s bytes", text.Number(maxExpressionLen))
		return literal(0)
	}
	r := reader{Args: a, rest: source}
	e := r.either()
	if r.more() {
		r.unexpected("an operator")
	}
	return e
}

func (r *reader) more() bool {
	r.rest = strings.TrimSpace(r.rest)
	return r.rest != "" && r.ok()
}

// symbol takes the first of some symbols that comes next, and returns it, or "".
func (r *reader) symbol(symbols ...string) string {
	for _, s := range symbols {
		if r.more() && strings.HasPrefix(r.rest, s) {
			r.rest = r.rest[len(s):]
			return s
		}
	}
	return ""
}

var wordHead = regexp.MustCompile(`^[\pL\pN_]+`)

func (r *reader) peekWord() string {
	if !r.more() {
		return ""
	}
	return wordHead.FindString(r.rest)
}

func (r *reader) keyword(word string) bool {
	next := r.peekWord()
	if !strings.EqualFold(next, word) {
		return false
	}
	r.rest = r.rest[len(next):]
	return true
}

func (r *reader) expect(symbol string) {
	if r.symbol(symbol) == "" {
		r.unexpected(symbol)
	}
}

// spellings gives ours for the operators of other languages.
var spellings = map[byte]string{'=': "==", '&': "and", '|': "or", '!': "not"}

func (r *reader) unexpected(wanted string) {
	switch {
	case !r.more():
		r.Failf("the expression ends where %s should be", wanted)
	case spellings[r.rest[0]] != "":
		r.Failf("%.20s is not expected here; did you mean %s?", r.rest, spellings[r.rest[0]])
	default:
		r.Failf("%.20s stands where %s should be", r.rest, wanted)
	}
}

func (r *reader) either() expression {
	e := r.both()
	for r.keyword("or") {
		e = or(e, r.both())
	}
	return e
}

func (r *reader) both() expression {
	e := r.negation()
	for r.keyword("and") {
		e = and(e, r.negation())
	}
	return e
}

func (r *reader) negation() expression {
	if r.keyword("not") {
		return not(r.negation())
	}
	return r.comparison()
}

var comparisons = []string{"==", "!=", "<=", ">=", "<", ">"}

func (r *reader) comparison() expression {
	e := r.sum()
	operator := r.symbol(comparisons...)
	if operator == "" {
		return e
	}
	e = compare(e, operator, r.sum(), r.Page())
	if r.symbol(comparisons...) != "" {
		r.Failf("one comparison follows another; join them with and")
	}
	return e
}

func (r *reader) sum() expression { return r.chain(r.product, "+", "-") }

func (r *reader) product() expression { return r.chain(r.factor, "*", "/", "%") }

func (r *reader) chain(operand func() expression, operators ...string) expression {
	e := operand()
	for operator := r.symbol(operators...); operator != ""; operator = r.symbol(operators...) {
		e = arithmetic(e, operator, operand())
	}
	return e
}

var numberHead = regexp.MustCompile(`^(0[xX][\da-fA-F]+|-?\d+)\b`)

func (r *reader) factor() expression {
	switch word := r.peekWord(); {
	case !r.more():
	case startsConstant(r.rest):
		return r.constantFactor()
	case numberHead.MatchString(r.rest):
		return r.numberFactor()
	case savedHead.MatchString(r.rest):
		return r.nameFactor()
	case r.symbol(`"`) != "":
		return r.textFactor()
	case r.symbol("+") != "":
		return arithmetic(literal(0), "+", r.factor())
	case r.symbol("-") != "":
		return arithmetic(literal(0), "-", r.factor())
	case r.symbol("(") != "":
		return r.group()
	case r.keyword("uniform"):
		return r.uniform()
	case r.keyword("zipf"):
		return r.zipf()
	case r.keyword("error"):
		return r.errorFactor()
	case word != "" && strings.HasPrefix(r.rest[len(word):], "("):
		r.Failf("%.40s is not a draw; write uniform(low,high) or zipf(n,s)", r.rest)
	case r.isField(word):
		r.Failf("%s is a field; save it first, as in get D1 %[1]s -> $%[1]s", word)
	case r.IsSaved("$"+word) || r.Config().Params[word] != "":
		r.Failf("%s needs a $ before it", word)
	}
	r.unexpected("a number, a $name or a constant")
	return literal(0)
}

// group reads the rest of an expression in parentheses.
func (r *reader) group() expression {
	r.depth++
	if r.depth > maxNesting {
		r.Failf("parentheses are nested deeper than the limit of %d", maxNesting)
	}
	e := r.either()
	r.expect(")")
	r.depth--
	return e
}

func (r *reader) numberFactor() expression {
	digits := numberHead.FindString(r.rest)
	r.rest = r.rest[len(digits):]
	n, err := parseInteger(digits)
	switch {
	case err != nil:
		r.Failf("%.40s does not fit 64 bits", digits)
	case strings.HasPrefix(r.rest, "."):
		r.Failf("%s%.10s is not a whole number", digits, r.rest)
	}
	return literal(n)
}

func (r *reader) nameFactor() expression {
	name := savedHead.FindString(r.rest)
	r.rest = r.rest[len(name):]
	if v, ok := r.param(name); ok {
		return constantExpression(name, v)
	}
	if r.parser.DeclaredAll {
		r.checkSaved(name)
	}
	value := r.saved(name)
	return expression{value: value, number: func(x *Exec) int64 { return x.numberOf(name, value(x)) }}
}

func (r *reader) constantFactor() expression {
	from := r.rest
	c, _, _ := dc.Cut(from) // r.constant reports any fault
	p, rest := r.constant(from)
	written := from[:len(from)-len(rest)]
	r.rest = rest
	v := Value{kind: dataValue, data: p.known, isText: c.Type == dc.Character}
	switch n := binaryLiteral(written); {
	case n != nil && !n.IsInt64(): // only its bytes can hold it
	case c.Type == dc.Packed && r.ok():
		return r.expression(quotedPart(written))
	case r.ok() && isNumericConstant(written):
		return binaryConstant(r.expression(quotedPart(written)), r.encoder(c, written))
	case p.later != nil:
		value := func(x *Exec) Value { return Value{kind: dataValue, data: p.later(x)} }
		return expression{number: func(x *Exec) int64 { return x.numberOf(written, value(x)) }}
	}
	return constantExpression(written, v)
}

// binaryConstant is the number that was written, though its bytes may read as a
// negative one. It also equals those bytes.
func binaryConstant(inner expression, encode func(*Exec, int64) []byte) expression {
	value := func(x *Exec) Value {
		n := inner.number(x)
		return Value{kind: dataValue, data: encode(x, n), number: n, isNumber: true}
	}
	e := folded(func(x *Exec) int64 { return value(x).number }, inner.known)
	e.value = value
	if e.known {
		e.value = Fixed(value(new(Exec)))
	}
	return e
}

func (r *reader) textFactor() expression {
	inner, rest, err := dc.CutQuoted(r.rest, '"')
	r.Check(err)
	r.rest = rest
	return constantExpression(`"`+inner+`"`, r.textValue(inner))
}

func constantExpression(written string, v Value) expression {
	e := folded(func(x *Exec) int64 { return x.numberOf(written, v) }, true)
	if v.kind != numberValue {
		e.value = Fixed(v)
	}
	return e
}

// errorFactor tells whether the latest call ended in an error, or in a named one.
func (r *reader) errorFactor() expression {
	name, table := strings.ToLower(r.peekWord()), r.parser.table
	if name == "" || name == "and" || name == "or" {
		return expression{number: func(x *Exec) int64 { return truth(x.latestErr != nil) }}
	}
	if known := table.errorNames(nil); !r.keyword(name) || !slices.Contains(known, name) {
		r.Failf("no error is named %.40s%s", name, text.DidYouMean(name, known))
	}
	return expression{number: func(x *Exec) int64 { return truth(table.isNamed(x.latestErr, name)) }}
}
