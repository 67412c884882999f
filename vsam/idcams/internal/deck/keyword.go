package deck

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A Keyword is a parameter that a command takes.
type Keyword struct {
	// Names is the full name, then its other forms, with blanks between.
	Names string
	// MinValues and MaxValues bound the number of its values.
	MinValues, MaxValues int
	// Nested is the keywords in its parentheses, if it takes those and not values.
	Nested []Keyword
	// Group names keywords of which only one may be given.
	Group string
}

// Name returns the keyword's full name.
func (k Keyword) Name() string {
	name, _, _ := strings.Cut(k.Names, " ")
	return name
}

// matches also takes a plural in the singular (VS-121).
func (k Keyword) matches(p Param) bool {
	return p.Quoting == Bare && (k.Name() == p.Text+"S" || slices.Contains(strings.Fields(k.Names), p.Text))
}

// Args is the keywords that a command was given, by their full names, and by the
// names of their groups.
type Args map[string]*Arg

// An Arg is a keyword as given. Its values are its List.
type Arg struct {
	Param
	Name   string
	Nested Args
}

// Has reports whether a keyword, or one of a group, was given.
func (a Args) Has(name string) bool { return a[name] != nil }

// Value returns the text of a keyword's first value, or "".
func (a Args) Value(name string) string {
	if arg := a[name]; arg != nil && len(arg.List) > 0 {
		return arg.List[0].Text
	}
	return ""
}

// Bind matches parameters to keywords.
func Bind(params []Param, keywords []Keyword) (Args, error) {
	args := Args{}
	for _, p := range params {
		i := slices.IndexFunc(keywords, func(k Keyword) bool { return k.matches(p) })
		if i < 0 {
			return nil, unknown(p, keywords)
		}
		k := keywords[i]
		arg := &Arg{Param: p, Name: k.Name()}
		for _, name := range []string{arg.Name, k.Group} {
			if other := args[name]; other != nil {
				return nil, Conflict(p.Line, "%s cannot be given with %s", p.Text, other.Text)
			}
			if name != "" {
				args[name] = arg
			}
		}
		var err error
		if k.Nested != nil {
			arg.Nested, err = Bind(p.List, k.Nested)
		} else {
			err = k.checkValues(p)
		}
		if err != nil {
			return nil, err
		}
	}
	return args, nil
}

func (k Keyword) checkValues(p Param) error {
	if i := slices.IndexFunc(p.List, func(v Param) bool { return v.HasList }); i >= 0 && k.MaxValues > 0 {
		return delimiter(p.List[i].Line, fmt.Sprintf("the parenthesis of %s( is still open at %s(", p.Text, p.List[i].Text))
	}
	if len(p.List) >= k.MinValues && len(p.List) <= k.MaxValues {
		return nil
	}
	want := text.Count(k.MaxValues, "value")
	if k.MinValues != k.MaxValues {
		want = fmt.Sprintf("%d to %s", k.MinValues, want)
	}
	return &Error{p.Line, fmt.Sprintf("IDC3210I KEYWORD '%s' HAS TOO FEW OR TOO MANY VALUES", p.Text),
		fmt.Sprintf("%s takes %s in parentheses, and has %d", k.Name(), want, len(p.List))}
}

func unknown(p Param, keywords []Keyword) error {
	if p.Text == "" {
		return delimiter(p.Line, "no keyword comes before this list")
	}
	var known []string
	for _, k := range keywords {
		known = append(known, strings.Fields(k.Names)...)
	}
	return &Error{p.Line, fmt.Sprintf("IDC3211I KEYWORD '%s' IS IMPROPER", p.Text),
		p.Text + " is not a keyword here" + text.DidYouMean(p.Text, known)}
}

// Conflict returns the error for parameters that do not go together.
func Conflict(line int, format string, args ...any) *Error {
	return &Error{line, "IDC3226I INCONSISTENT PARAMETERS", fmt.Sprintf(format, args...)}
}

// Missing returns the error for a parameter that is required.
func Missing(line int, what string) *Error {
	return &Error{line, "IDC3214I A REQUIRED PARAMETER IS MISSING", what}
}
