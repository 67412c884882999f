// Package scenario reads and runs scenario files: a configuration, a line of
// three dashes, and then one step a line.
package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/operator"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// A File is a scenario that has been read and checked.
type File struct {
	Path   string
	Lines  []string // the whole text; line n is Lines[n-1]
	Config sim.Config
	Faults []sim.Fault
	Items  []Item
	// Unused has each assignment to a param that the file does not declare, with its error.
	Unused map[string]error

	setUp  func(*sim.System) error // that of the base, if any
	locate func(error) error       // gives the line of a setting that an error is about
	// hermetic says that the file can run no Go of the user's, which could keep state or
	// see differences that the simulator does not know of.
	hermetic bool
}

// An Item is a step or a together block.
type Item struct {
	Step     *step.Step
	Together *Together
}

// ReadFile reads a scenario.
func ReadFile(path string, in *Environment) (*File, error) {
	source, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, source, in)
}

// Parse is [ReadFile] for text that has been read.
func Parse(path, source string, in *Environment) (*File, error) {
	f := &File{Path: path, Lines: strings.Split(source, "\n"), Unused: map[string]error{}}
	divider, err := f.findDivider()
	if err != nil {
		return nil, err
	}
	if err := f.configure(strings.Join(f.Lines[:max(divider, 0)], "\n"), cmp.Or(in, new(Environment))); err != nil {
		return nil, err
	}
	parser := NewParser(path, &f.Config)
	parser.Declare(source)
	if err := f.parseSteps(parser, divider+1); err != nil {
		return nil, err
	}
	if len(f.Items) == 0 {
		return nil, &text.Error{File: path, Err: errors.New("the scenario has no steps; they go after a line ---, as in A: tx_begin")}
	}
	return f, nil
}

// Head gives the configuration in a scenario's text, and reads none of its steps. A
// text with settings and no divider is all configuration.
func Head(source string) string {
	f := &File{Lines: strings.Split(source, "\n")}
	divider, err := f.findDivider()
	if err != nil {
		return source
	}
	return strings.Join(f.Lines[:max(divider, 0)], "\n") + "\n"
}

// NewParser gives a parser of steps that knows the operator commands.
func NewParser(path string, c *sim.Config) *step.Parser {
	parser := step.NewParser(path, c, calls.Table())
	parser.Command = operator.Known
	return parser
}

var (
	dividerLine = regexp.MustCompile(`^\s*-{3,}\s*(//.*|#.*)?$`)
	settingLine = regexp.MustCompile(`^\s*(\[|[\w.]+\s*=[^>])`)
)

// findDivider gives the index of the line of dashes, or -1 in a file of steps alone.
func (f *File) findDivider() (int, error) {
	inText := false
	for i, line := range f.Lines {
		if !inText && dividerLine.MatchString(line) {
			return i, nil
		}
		if !strings.HasPrefix(strings.TrimSpace(line), "#") && (strings.Count(line, `"""`)+strings.Count(line, "'''"))%2 == 1 {
			inText = !inText
		}
	}
	if i := slices.IndexFunc(f.Lines, dividerLine.MatchString); i >= 0 {
		return i, nil // the configuration's error will say what is not closed
	}
	if i := slices.IndexFunc(f.Lines, settingLine.MatchString); i >= 0 {
		return 0, &text.Error{File: f.Path, Line: i + 1, Err: errors.New("a line of three hyphens, ---, must come between the configuration and the steps")}
	}
	return -1, nil
}

func (f *File) parseSteps(parser *step.Parser, first int) error {
	var open *Together
	for i := first; i < len(f.Lines); i++ {
		words := step.Words(f.Lines[i])
		var err error
		switch {
		case len(words) == 0:
		case strings.EqualFold(words[0], "together") && open != nil:
			err = fmt.Errorf("the together block of line %d needs its end first", open.Line)
		case strings.EqualFold(words[0], "together"):
			open = &Together{Line: i + 1}
			f.Items, err = append(f.Items, Item{Together: open}), open.parseHead(words[1:])
		case strings.EqualFold(words[0], "end") && open == nil:
			err = errors.New("end has no together before it")
		case strings.EqualFold(words[0], "end"):
			open, err = nil, open.parseEnd(i+1, words[1:])
		default:
			s, parseErr := parser.Parse(i+1, f.Lines[i])
			if parseErr != nil {
				return parseErr
			}
			if open != nil {
				err = open.add(s)
			} else {
				f.Items = append(f.Items, Item{Step: s})
			}
		}
		if err != nil {
			return &text.Error{File: f.Path, Line: i + 1, Err: err}
		}
	}
	if open != nil {
		return &text.Error{File: f.Path, Line: open.Line, Err: errors.New("this together block has no end")}
	}
	return nil
}
