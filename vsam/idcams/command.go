package idcams

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// A command is one functional command as it runs.
type command struct {
	*step
	deck.Command
	e        *ecb.ECB
	catalog  *access.Catalog
	page     codepage.Page
	outcome  outcome
	transfer transfer // that it is making, if any
	copied   bool     // the transfer has written records
}

// function returns what a verb does, or nil.
func function(verb string) func(*command) error {
	switch verb {
	case "DEFINE", "DEF":
		return (*command).define
	case "DELETE", "DEL":
		return (*command).delete
	case "REPRO":
		return (*command).repro
	case "PRINT":
		return (*command).print
	case "BLDINDEX", "BIX":
		return (*command).bldindex
	case "LISTCAT", "LISTC":
		return (*command).listcat
	case "VERIFY", "VFY":
		return (*command).verify
	case "EXAMINE":
		return (*command).examine
	}
	return nil
}

const (
	verbs           = "DEFINE DELETE REPRO PRINT BLDINDEX LISTCAT VERIFY EXAMINE IF SET"
	unmodelledVerbs = "ALLOCATE ALLOC ALTER CANCEL CREATE DCOLLECT DIAGNOSE EXPORT EXP IMPORT IMP LISTDATA PARM SETCACHE SHCDS"
)

// command runs one command and closes its part of the listing (VS-130).
func (s *step) command(parsed deck.Command) {
	c := &command{step: s, Command: parsed}
	s.listing.printLine("")
	switch f := function(c.Verb.Text); {
	case f == nil && (c.Verb.Text != "" || c.Err == nil):
		c.fault(Failed, c.withMargins(c.unknownVerb()))
	case c.Err != nil:
		c.fault(Failed, c.withMargins(c.Err))
	default:
		c.execute(f)
	}
	if c.outcome.code == Failed && slices.Contains([]string{"REPRO", "EXPORT", "EXP"}, c.Verb.Text) {
		c.execute((*command).protectInput)
	}
	if c.outcome.code >= Failed {
		s.listing.printLine("IDC3003I FUNCTION TERMINATED. CONDITION CODE IS %d\n", c.outcome.code)
	} else {
		s.listing.printLine("IDC0001I FUNCTION COMPLETED, HIGHEST CONDITION CODE WAS %d\n", c.outcome.code)
	}
	s.end(c.outcome)
	if s.listing.flush() != nil { // Run reports it
		s.end(outcome{code: Severe})
	}
}

// execute runs f in an ECB, and lists its fault.
func (c *command) execute(f func(*command) error) {
	if err := c.sys.Do(func(e *ecb.ECB) error { return c.perform(e, f) }); err != nil {
		c.report(Severe, "IDC4999I UABORT", "%v", err)
	}
	if c.copied { // only now is it known whether the system has stored them
		c.copied, c.transfer.whole = false, c.transfer.whole && c.outcome.code < Skipped
		c.noteCopy(c.transfer)
	}
}

func (c *command) perform(e *ecb.ECB, f func(*command) error) (err error) {
	c.e = e
	c.page, err = codepage.Parse(cmp.Or(c.CodePage, ecb.Internal(e).CodePage()))
	if err != nil {
		return err
	}
	c.catalog, err = access.CatalogOf(e)
	if err != nil {
		return err
	}
	if err := f(c); err != nil {
		fault, ok := errors.AsType[*deck.Error](err)
		if !ok {
			fault = c.errorf("IDC3351I ** VSAM I/O ERROR", "%v", err)
		}
		if c.stopped {
			c.fault(Severe, fault) // which no SET can undo
			return nil
		}
		c.fault(Failed, c.withMargins(fault))
	}
	return nil
}

func (c *command) unknownVerb() *deck.Error {
	verb, known := c.Verb.Text, strings.Fields(verbs)
	message := fmt.Sprintf("IDC3219I VERB NAME '%s' UNKNOWN", verb)
	switch {
	case slices.Contains(strings.Fields(unmodelledVerbs), verb):
		return c.errorf(message, "%s is not modelled; the commands are %s", verb, strings.Join(known, ", "))
	case verb == "" || len(c.Params) > 0 && c.Params[0].Text == "":
		return c.errorf(message, "no command starts here; if this goes on from the line before, end that line with -")
	}
	return c.errorf(message, "%s is not a command%s", verb, text.DidYouMean(verb, known))
}

// withMargins adds the likeliest cause of a fault: that the margins cut its line.
func (c *command) withMargins(fault *deck.Error) *deck.Error {
	for _, card := range slices.Backward(c.cards[:c.listed]) {
		if card.Line < c.Verb.Line {
			break
		}
		if note := marginNote(card); note != "" {
			return &deck.Error{Line: fault.Line, Message: fault.Message, Detail: fmt.Sprintf("%s (on line %d, %s)", fault.Detail, card.Line, note)}
		}
	}
	return fault
}

// errorf returns a fault at the command's first line.
func (c *command) errorf(message, format string, args ...any) *deck.Error {
	return &deck.Error{Line: c.Verb.Line, Message: message, Detail: fmt.Sprintf(format, args...)}
}

func (c *command) fault(code Code, fault *deck.Error) {
	c.outcome.raise(c.listing.report(code, c.file, fault))
}

// report lists a fault after which the command goes on.
func (c *command) report(code Code, message, format string, args ...any) {
	c.fault(code, c.errorf(message, format, args...))
}

// checkName returns an error that says why a value is not a data set name (VS-120).
func checkName(p deck.Param) error {
	if err := catalog.CheckName(p.Text); err != nil {
		return p.Invalid("this is not a data set name: %v", err)
	}
	return nil
}

// required returns the first value of a keyword, or of one of a group.
func (c *command) required(args deck.Args, name, form string) (deck.Param, error) {
	if !args.Has(name) {
		return deck.Param{}, deck.Missing(c.Verb.Line, fmt.Sprintf("%s needs %s; a line that goes on ends with -", c.Verb.Text, form))
	}
	return args[name].List[0], nil
}

// These make the rows of keyword tables.

func flag(names, group string) deck.Keyword { return deck.Keyword{Names: names, Group: group} }

func valued(names, group string, minValues, maxValues int) deck.Keyword {
	return deck.Keyword{Names: names, Group: group, MinValues: minValues, MaxValues: maxValues}
}

func single(names, group string) deck.Keyword { return valued(names, group, 1, 1) }

// catalogKeyword is accepted and has no effect: a system has one catalog.
func catalogKeyword() deck.Keyword { return valued("CATALOG CAT", "", 1, 2) }
