package step

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// Args are the arguments of one step. Each method consumes some, and any that
// are left at the end are a mistake. The first mistake is kept, so a call's Parse
// need check none.
//
// Take the positional arguments that must be there first, then the flags, and
// then the optional positional ones.
type Args struct {
	// CountsDumps is for the call to set: see [Step].
	CountsDumps bool

	*mistakes
	parser *Parser
	words  []string
	named  []string // as key=value
	latest Range    // of the latest number
}

type mistakes struct{ err, warning error }

func (f *mistakes) ok() bool { return f.err == nil }

// Failf notes a mistake in the arguments.
func (f *mistakes) Failf(format string, args ...any) { f.Check(fmt.Errorf(format, args...)) }

// Check notes an error as a mistake, unless it is nil.
func (f *mistakes) Check(err error) { f.err = cmp.Or(f.err, err) }

// Warnf notes what looks like a typo, such as a name that nothing declares. It
// is a mistake unless the step expects an error or a dump.
func (f *mistakes) Warnf(format string, args ...any) {
	if f.warning == nil {
		f.warning = fmt.Errorf(format, args...)
	}
}

func (p *Parser) newArgs(tokens []token) *Args {
	a := &Args{mistakes: new(mistakes), parser: p}
	for _, t := range tokens {
		if key, _, ok := strings.Cut(t.text, "="); ok && isName(key) {
			a.named = append(a.named, t.text)
		} else {
			a.words = append(a.words, t.text)
		}
	}
	return a
}

// Config returns the configuration that the step will run under.
func (a *Args) Config() *system.Config { return a.parser.Config }

// Page returns the code page of character constants.
func (a *Args) Page() codepage.Page { return a.parser.Page }

// Declare notes a name that the step gives to something.
func (a *Args) Declare(kind NameKind, name string) { a.parser.declared[declaration{kind, name}] = true }

// Declared reports whether some step of the file gives a name.
func (a *Args) Declared(kind NameKind, name string) bool {
	return a.parser.declared[declaration{kind, name}]
}

// Len counts the positional arguments that are left.
func (a *Args) Len() int { return len(a.words) }

// More reports whether a positional argument is left.
func (a *Args) More() bool { return len(a.words) > 0 && a.ok() }

// Peek returns the next positional argument, or "", and leaves it.
func (a *Args) Peek() string {
	if len(a.words) == 0 {
		return ""
	}
	return a.words[0]
}

// Next takes the next positional argument as it was written, with any quotes.
func (a *Args) Next(what string) string {
	word := a.Peek()
	if word == "" {
		a.Failf("%s is missing", what)
		return ""
	}
	a.words = a.words[1:]
	return word
}

func (a *Args) finish() {
	if left := slices.Concat(a.words, a.named); len(left) > 0 {
		a.Failf("%.40s is not expected here", left[0])
	}
}

// Flag takes a flag, and reports whether it was there.
func (a *Args) Flag(name string) bool {
	before := len(a.words)
	a.words = slices.DeleteFunc(a.words, func(word string) bool { return strings.EqualFold(word, name) })
	return len(a.words) < before
}

// Keyword takes the next argument if it is one of some words.
func (a *Args) Keyword(words ...string) bool {
	is := slices.Contains(words, strings.ToLower(a.Peek()))
	if is {
		a.Next("")
	}
	return is
}

// HasFlag reports whether a flag is there, and leaves it.
func (a *Args) HasFlag(name string) bool {
	return slices.ContainsFunc(a.words, func(word string) bool { return strings.EqualFold(word, name) })
}

// HasNamed reports whether key=value is there, and leaves it.
func (a *Args) HasNamed(key string) bool { return a.indexNamed(key) >= 0 }

func (a *Args) indexNamed(key string) int {
	return slices.IndexFunc(a.named, func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		return strings.EqualFold(name, key)
	})
}

// Named takes key=value, and returns the value as the only argument of a list of
// its own; or nil if the key is not there.
func (a *Args) Named(key string) *Args {
	i := a.indexNamed(key)
	if i < 0 {
		return nil
	}
	_, value, _ := strings.Cut(a.named[i], "=")
	a.named = slices.Delete(a.named, i, i+1)
	return &Args{mistakes: a.mistakes, parser: a.parser, words: []string{value}}
}

// Word takes a name, or any text in double quotes.
func (a *Args) Word(what string) string {
	word, err := unquote(a.Next(what))
	if err != nil {
		a.Failf("%s: %v", what, err)
	}
	return word
}
