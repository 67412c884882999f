package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// A Together is a block whose labels run in every order.
type Together struct {
	Line, EndLine int
	Steps         []*step.Step
	// Options are those of its first line. Their Want lists the findings of which
	// some order must have one, and is empty if none may have any.
	Options explore.Options

	labels []script // in the order they first appear
	index  int      // among the file's items
}

// A script is one label's steps in a block.
type script struct {
	label string
	steps []*step.Step
}

// sends reports whether the label is a message to a program.
func (s script) sends() bool { return s.steps[0].Name == "send" }

func (t *Together) parseHead(options []string) (err error) {
	for _, option := range options {
		switch name, value, _ := strings.Cut(strings.ToLower(option), "="); {
		case name == "runs":
			t.Options.Runs, err = strconv.Atoi(value)
			if err != nil || t.Options.Runs < 1 {
				return fmt.Errorf("%.40s must give the most runs to make, as in runs=1000000", option)
			}
		case name == "crash" && value == "":
			t.Options.Crash = true
		case name == "serializable" && value == "":
			t.Options.Serializable = true
		case name == "audit" && value == "":
			t.Options.Audit = true
		case name == "timers" && value == "":
			t.Options.EarlyTimers = true
		default:
			return fmt.Errorf("%.40s is not expected here\n  usage: together [crash] [timers] [serializable] [audit] [runs=N]", option)
		}
	}
	return nil
}

func (t *Together) add(s *step.Step) error {
	if s.Who == step.Sys || s.Kind != step.CallStep {
		return errors.New("a together block holds only the calls of labels; put this step before it, or after its end")
	}
	i := slices.IndexFunc(t.labels, func(l script) bool { return l.label == s.Who })
	if i < 0 {
		i, t.labels = len(t.labels), append(t.labels, script{label: s.Who})
	}
	if steps := t.labels[i].steps; len(steps) > 0 && (s.Name == "send" || t.labels[i].sends()) {
		return fmt.Errorf("a label that sends is a message, and has no other step; %s also has line %d", s.Who, steps[0].Line)
	}
	t.Steps, t.labels[i].steps = append(t.Steps, s), append(t.labels[i].steps, s)
	return nil
}

func (t *Together) parseEnd(line int, words []string) error {
	t.EndLine = line
	switch {
	case len(words) == 0 || len(words) == 2 && words[0] == "=>" && strings.EqualFold(words[1], "ok"):
		return nil
	case len(words)%2 != 0 || words[0] != "=>":
		return errors.New("write end, or end => FINDING")
	}
	for i := 1; i < len(words); i += 2 {
		kind, err := explore.ParseKind(words[i])
		switch {
		case i > 1 && words[i-1] != "|":
			return errors.New("put | between findings, as in end => deadlock | stuck")
		case err != nil:
			return err
		}
		t.Options.Want = append(t.Options.Want, kind)
	}
	return nil
}

// wanted describes what the block's end expects.
func (t *Together) wanted() string { return cmp.Or(joinKinds(t.Options.Want, " | "), "no finding") }

func joinKinds(kinds []explore.Kind, separator string) string {
	var names []string
	for _, kind := range kinds {
		names = append(names, string(kind))
	}
	return strings.Join(names, separator)
}

// whyUnfindable says why no order could have a finding that the end expects, or returns "".
func (t *Together) whyUnfindable() string {
	for _, kind := range t.Options.Want {
		switch {
		case (kind == explore.ReadSkew || kind == explore.WriteSkew || kind == explore.Cycle) && !t.Options.Serializable:
			return string(kind) + " is looked for only under `together serializable`"
		case kind == explore.Pool && !t.Options.Audit:
			return string(kind) + " is looked for only under `together audit`"
		}
	}
	return ""
}
