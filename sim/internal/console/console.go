// Package console takes scenario steps and operator commands, typed or piped,
// and can save them as a scenario.
package console

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/operator"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// fileName is where dumps say that a typed step stands.
const fileName = "console"

// How a console can end, other than well. It has already said why.
var (
	ErrUnmet    = errors.New("a step did not have the outcome that it expected")
	ErrMistyped = errors.New("a line was mistyped")
)

// A Console is a conversation with one system.
type Console struct {
	Options
	system     *system.System
	session    *scenario.Session
	parser     *step.Parser
	transcript *scenario.Transcript
	record     record

	line     int          // counts what was typed
	labels   []string     // ever used
	waiting  []string     // labels whose call has not ended
	notices  []event.Note // dumps and deadlocks, until they are shown
	recovery []string     // what an IPL has done to commits, until it is shown
	isSample bool
	tracing  bool
	done     bool
	unmet    error // ErrUnmet, once a step has not had its outcome
	// writeErr is why an answer could not be given. No more lines are taken then.
	writeErr error
}

func (c *Console) say(format string, args ...any) {
	if said := strings.TrimRight(fmt.Sprintf(format, args...), "\n"); said != "" {
		_, err := fmt.Fprintln(c.Out, said)
		c.writeErr = cmp.Or(c.writeErr, err)
	}
}

func indented(lines string) string { return "  " + strings.ReplaceAll(lines, "\n", "\n  ") }

// A mistake is a line that was not acted on. The console goes on after it.
type mistake struct{ error }

func mistakef(format string, args ...any) error { return mistake{fmt.Errorf(format, args...)} }

// handle answers one line. An error ends the console.
func (c *Console) handle(line string) error {
	c.line++
	err := c.dispatch(line)
	m, mistyped := errors.AsType[mistake](err)
	if !mistyped {
		return cmp.Or(err, c.writeErr)
	}
	if placed, ok := errors.AsType[*text.Error](m.error); ok && placed.File == fileName {
		m.error = placed.Err
	}
	c.resetParser()
	c.say("%v", m.error)
	if c.StopOnError {
		return ErrMistyped
	}
	return c.writeErr
}

// resetParser makes the parser know the names of the recorded steps alone.
func (c *Console) resetParser() {
	config := c.system.Config()
	c.parser = scenario.NewParser(fileName, &config)
	for _, e := range c.record.entries {
		c.parser.Declare(e.line)
	}
}

func (c *Console) dispatch(line string) error {
	line, err := text.Decode(fileName, []byte(line))
	line = strings.TrimSpace(line)
	if err != nil || strings.Contains(line, "\n") {
		return mistakef("the line is not text")
	}
	words := step.Words(line)
	switch {
	case line == "":
		return nil
	case len(words) == 0:
		c.record.comment(line)
		return nil
	case strings.Contains(words[0], ":"):
		return c.takeLine(line)
	}
	if w := lookUpWord(words[0]); w != nil {
		if w.operands == "" && len(words) > 1 {
			return mistakef("%.40s is not expected here\n  usage: %s", words[1], w.usage())
		}
		return w.run(c, strings.TrimSpace(line[len(words[0]):]))
	}
	if err := checkBare(words[0]); err != nil {
		return err
	}
	return c.takeLine(step.Sys + ": " + line)
}

// checkBare says what is wrong with a first word that has no label before it.
func checkBare(word string) error {
	switch lower := strings.ToLower(word); {
	case lower[0] == 'z' || calls.Table().Lookup(word, true) != nil || calls.Table().Lookup(word, false) != nil:
		return nil // the parser will say
	case lower == "together" || lower == "end":
		return mistakef("a together block runs only from a file; save, and add it there")
	}
	nearest := text.Nearest(word, allNames())
	if nearest == "" {
		return mistakef("%.40q is not a command or a step; type help for a list", word)
	}
	return mistakef("%.40q is not a command or a step; did you mean %s? Type help for the rest.\n  usage: %s", word, nearest, usageOf(nearest))
}

func (c *Console) takeLine(line string) error {
	st, err := c.parser.Parse(c.line, line)
	if err != nil {
		return mistake{err}
	}
	result, err := c.session.Take(st)
	if notTaken, ok := errors.AsType[scenario.NotTakenError](err); ok {
		return mistake{notTaken}
	}
	// Nothing is answered until it would survive a failure of the host.
	if err := c.system.Sync(); err != nil {
		return err
	}
	switch {
	case errors.Is(err, system.ErrRunaway):
		c.say("%v\nType ipl to end it all.", err)
		return nil
	case err != nil:
		return err
	case errors.Is(result.Err, operator.ErrUsage) && st.Want.Text == "":
		return mistakef("%s", result.Detail())
	}
	c.parser.Declare(line)
	c.answer(st, result)
	met := c.check(st, result)
	c.record.add(line, st, result, met, c.page())
	if err := c.followUp(st, result); err != nil || met || !c.StopOnError {
		return err
	}
	return ErrUnmet
}

// check reports whether a step that says what it expects has had that.
func (c *Console) check(st *step.Step, r step.Result) bool {
	switch {
	case st.Want.Text == "" && st.Kind == step.CallStep, c.session.Meets(st, r):
		return true
	case st.Kind == step.Waiting:
		c.say("  but wanted it to be waiting")
	case st.Want.Text == "" && !r.Waits:
		return true
	default:
		c.say("  but wanted %v", st.Want)
	}
	c.unmet = ErrUnmet
	return false
}
