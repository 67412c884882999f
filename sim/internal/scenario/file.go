// Package scenario reads and runs scenario files: a configuration, a line of
// three dashes, and then one step a line.
package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/operator"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A File is a scenario that has been read and checked.
type File struct {
	Path   string
	Lines  []string       // the whole text; line n is Lines[n-1]
	Config *config.Config // built
	Items  []Item
	Blocks []*Together // those among the items
	// Unused has each assignment to a param that the file does not declare, with its error.
	Unused map[string]error

	// hermetic says that the file can run no Go of the user's, which could keep state or
	// see differences that the simulator does not know of.
	hermetic bool
}

// An Item is a step or a together block.
type Item struct {
	Step     *step.Step
	Together *Together
}

// ReadFile reads a scenario. The options may be nil.
func ReadFile(path string, in *config.Options) (*File, error) {
	source, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, source, in)
}

// Parse is [ReadFile] for text that has been read.
func Parse(path, source string, in *config.Options) (*File, error) {
	f := &File{Path: path, Lines: strings.Split(source, "\n"), Unused: map[string]error{}}
	if err := f.configure(source, *cmp.Or(in, new(config.Options))); err != nil {
		return nil, err
	}
	parser := NewParser(path, &f.Config.Config)
	parser.Replay = in != nil && in.Replay
	parser.Declare(source)
	if err := f.parseSteps(parser, config.Divider(f.Lines)+1); err != nil {
		return nil, err
	}
	if len(f.Items) == 0 {
		return nil, &text.Error{File: path, Err: errors.New("the scenario has no steps; they go after a line ---, as in A: tx_begin")}
	}
	return f, nil
}

func (f *File) configure(source string, o config.Options) error {
	assignments := o.Set
	o.Use, o.Set = config.ForScenario, nil
	c, err := config.Parse(f.Path, source, o)
	if err != nil {
		return err
	}
	for _, assignment := range assignments {
		err := c.Set(assignment)
		if _, unknown := errors.AsType[*config.UnknownParamError](err); unknown {
			f.Unused[assignment] = err
		} else if err != nil {
			return err
		}
	}
	f.hermetic = len(o.Programs)+len(o.Workloads) == 0 && (o.Config == nil || len(o.Config.Programs) == 0)
	f.Config, err = c.Build()
	return err
}

// NewParser returns a parser of steps that knows the operator commands.
func NewParser(path string, c *system.Config) *step.Parser {
	parser := step.NewParser(path, c, calls.Table())
	parser.Command = operator.Known
	return parser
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
			open = &Together{Line: i + 1, index: len(f.Items)}
			f.Items, f.Blocks = append(f.Items, Item{Together: open}), append(f.Blocks, open)
			err = open.parseHead(words[1:])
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
