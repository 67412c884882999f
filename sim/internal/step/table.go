// Package step is the language that scenarios, the console and programs without
// Go are written in: its lines, values, operands and outcomes, and how they run.
//
// The calls are no part of it. A [Parser] finds them in a [Table], from which
// usage errors, completion and the reference page also come. Package calls
// fills the table.
package step

import (
	"errors"
	"slices"
	"strings"
)

// An Action carries out a step.
type Action func(*Exec) (Value, error)

// A Call is a row of the table.
type Call struct {
	Name  string
	Usage string // its arguments, such as "L [TYPE ORDINAL] [gds]"
	Go    string // what a Go program calls, such as "ECB.Finwc"
	Doc   string
	// Parse reads the arguments. Its action is used only if it met no mistake in them.
	Parse func(*Args) Action
	// System marks a step of `sys`, which has no ECB.
	System bool
	// GivesWord marks a call whose value is a name, so that any word is an outcome.
	GivesWord bool
	// CountsErrors marks a call whose value counts failures, and so, like an error,
	// meets its outcome beside a dump with return.
	CountsErrors bool
	// Declares, if set, says that the first argument gives a name to something
	// of this kind, which the lines before it may use too.
	Declares NameKind
}

// A NameKind keeps apart the names that steps give to different things.
type NameKind string

// Form returns the call as a user writes it.
func (c *Call) Form() string { return strings.TrimSpace(c.Name + " " + c.Usage) }

// A Group is the calls of one topic.
type Group struct {
	Title string
	Doc   string
	Calls []Call
	// Errors names the errors of the calls, the more specific first.
	Errors []NamedError
}

// A NamedError is what the outcome `error NAME` matches. Names may repeat.
type NamedError struct {
	Name string
	Err  error
}

// A Table is the calls that steps can make. It does not change once it is made.
type Table struct {
	// Respell, if set, reports whether an argument has a spelling that was retired, and returns
	// the present one, or "" if there is none. It is told how many arguments came before.
	Respell func(call string, after int, word string) (now string, retired bool)

	groups    []Group
	index     map[callKey]*Call
	declaring []*Call
}

type callKey struct {
	name   string
	system bool
}

// NewTable returns a table of some groups of calls.
func NewTable(groups ...Group) *Table {
	t := &Table{groups: groups, index: map[callKey]*Call{}}
	for _, g := range groups {
		for i := range g.Calls {
			c := &g.Calls[i]
			t.index[callKey{strings.ToLower(c.Name), c.System}] = c
			if c.Declares != "" {
				t.declaring = append(t.declaring, c)
			}
		}
	}
	return t
}

// Groups returns the groups, in the order that they were given.
func (t *Table) Groups() []Group { return t.groups }

// Lookup returns the call of an ECB, or of the system, with a name in any letter case.
func (t *Table) Lookup(name string, system bool) *Call {
	name = strings.ToLower(name)
	if c := t.index[callKey{name, system}]; c != nil {
		return c
	}
	return t.index[callKey{strings.TrimSuffix(name, "_ext"), system}] // an _ext form is its call with flags
}

// Names lists the calls of an ECB, or of the system.
func (t *Table) Names(system bool) (names []string) {
	for _, g := range t.groups {
		for _, c := range g.Calls {
			if c.System == system {
				names = append(names, c.Name)
			}
		}
	}
	return names
}

// isNamed reports whether an error matches a name.
func (t *Table) isNamed(err error, name string) bool {
	return err != nil && slices.Contains(t.errorNames(err), name)
}

// errorNames lists the names that an error matches, or all of them if it is nil.
func (t *Table) errorNames(err error) (names []string) {
	for _, g := range t.groups {
		for _, named := range g.Errors {
			if (err == nil || errors.Is(err, named.Err)) && !slices.Contains(names, named.Name) {
				names = append(names, named.Name)
			}
		}
	}
	return names
}
