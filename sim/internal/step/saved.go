package step

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unique"

	"github.com/tpfsim/tpfsim/internal/text"
)

// Saved holds the results that steps have saved, by their names.
type Saved map[string]Value

var savedName = regexp.MustCompile(`\$[\pL\pN_]+`)

// IsSaved reports whether some step of the file saves a result under a name.
func (a *Args) IsSaved(name string) bool { return a.parser.saved[name] }

// valueOf reads a saved result as it was given, or else constants.
func (a *Args) valueOf(word string) Operand[Value] {
	if savedHead.FindString(word) == word {
		return a.saved(word)
	}
	data := a.constants(word)
	return func(x *Exec) Value { return Value{kind: dataValue, data: data(x)} }
}

// saved reads a param or a saved result.
func (a *Args) saved(name string) Operand[Value] {
	if v, ok := a.param(name); ok {
		return Fixed(v)
	}
	if !a.parser.SharesResults {
		a.checkSaved(name)
	}
	v := variableNamed(name)
	return func(x *Exec) Value { return x.load(v) }
}

func (a *Args) checkSaved(name string) {
	if a.IsSaved(name) {
		return
	}
	known := slices.Sorted(maps.Keys(a.parser.saved))
	for _, param := range slices.Sorted(maps.Keys(a.Config().Params)) {
		known = append(known, "$"+param)
	}
	if a.parser.saved == nil {
		a.Failf("`params` has no %s%s", name[1:], text.DidYouMean(name, known))
	}
	a.Failf("no step saves %s; end one with -> %s%s", name, name, text.DidYouMean(name, known))
}

// paramText returns the text of the param that a word names, or else the word.
func (a *Args) paramText(word string) string {
	if a.parser.isParam(word) {
		return string(a.Config().Params[word[1:]])
	}
	return word
}

func (p *Parser) isParam(word string) bool {
	name, named := strings.CutPrefix(word, "$")
	_, declared := p.Config.Params[name]
	return named && declared
}

// param returns the value of a param: a number, with 1 and 0 for true and false, or else text.
func (a *Args) param(name string) (Value, bool) {
	if !a.parser.isParam(name) {
		return Value{}, false
	}
	written := a.paramText(name)
	if written == "true" || written == "false" {
		return Bool(written == "true"), true
	}
	if n, err := strconv.ParseInt(written, 10, 64); err == nil {
		return Count(n), true
	}
	return a.textValue(written), true
}

func (a *Args) textValue(written string) Value {
	data, err := a.Page().Encode(written)
	if err != nil {
		a.Failf("%.40q: %v", written, err)
	}
	return Value{kind: dataValue, data: data, isText: true}
}

func (a *Args) savedBytes(name string) Operand[[]byte] {
	value := a.saved(name)
	return func(x *Exec) []byte {
		data, ok := value(x).asBytes()
		if !ok {
			x.Failf("%s is not bytes or a number", name)
		}
		return data
	}
}

// A variable is the name of a saved result, in a form that is quick to compare.
type variable = unique.Handle[string]

func variableNamed(name string) variable { return unique.Make(name) }

// An ownResult is one that a program saved. An ECB has few, so a list beats a map.
type ownResult struct {
	name  variable
	value Value
}

func (x *Exec) findOwn(name variable) *Value {
	for i := range x.own {
		if x.own[i].name == name {
			return &x.own[i].value
		}
	}
	return nil
}

func (x *Exec) load(name variable) Value {
	if v := x.findOwn(name); v != nil {
		return *v
	}
	x.Touch(name.Value(), false)
	v, ok := x.Saved[name.Value()]
	if !ok {
		x.Failf("%s has no value yet", name.Value())
	}
	return v
}

func (x *Exec) save(name variable, v Value) {
	if own := x.findOwn(name); own != nil {
		*own = v
	} else if x.ECB != nil && !x.label {
		x.own = append(x.own, ownResult{name, v})
	}
	if x.Saved != nil {
		x.Touch(name.Value(), true)
		x.Saved[name.Value()] = v
	}
}

// operatorCommand puts saved results, and params that are numbers, into a command in hex, as operands are typed.
// Any other $ is the command's own, since names may hold one.
func (a *Args) operatorCommand(command string) Action {
	command = savedName.ReplaceAllStringFunc(command, func(name string) string {
		if v, ok := a.param(name); ok && !v.isText {
			return fmt.Sprintf("%X", v.number)
		}
		return a.paramText(name)
	})
	return func(x *Exec) (Value, error) {
		response, err := x.Operator(savedName.ReplaceAllStringFunc(command, func(name string) string {
			if data, ok := x.Saved[name].asBytes(); ok {
				return fmt.Sprintf("%X", data)
			}
			return name
		}))
		return Response(response), err
	}
}
