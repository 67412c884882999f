package scenario

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// config gives each label an I-stream of its own, if the file has a block and
// several I-streams. A real system could put any two labels on different ones,
// and which of them share one would otherwise decide what is found.
func (f *File) config() *config.Config {
	const maxIStreams = 256
	c, labels := f.Config.Clone(), map[string]bool{}
	for i := 0; i < len(f.Items) && c.IStreams > 1; i++ {
		t := f.Items[i].Together
		if t == nil {
			if who := f.Items[i].Step.Who; who != step.Sys {
				labels[who] = true
			}
			continue
		}
		for _, script := range t.labels {
			labels[script.label] = true
		}
		c.IStreams = max(c.IStreams, min(len(labels), maxIStreams))
	}
	return c
}

// A Stage starts the systems on which a file's blocks are explored.
type Stage struct {
	*File
	fresh    func() (*system.System, error)
	frozen   *frozenSetUp // may be nil
	page     codepage.Page
	walker   *explore.Walk
	progress func(line int)
}

// Stage sets up a system once, for any number of runs. The file must have a block.
func (f *File) Stage() (*Stage, error) {
	fresh, err := f.config().Preload(SystemOptions(""))
	if err != nil {
		return nil, err
	}
	s := &Stage{File: f, fresh: fresh, walker: explore.NewWalk()}
	s.page, _ = codepage.Parse(f.Config.CodePage) // which has been checked
	s.frozen, err = s.freezeSetUp()
	return s, err
}

func (s *Stage) optionsOf(t *Together) explore.Options {
	o := t.Options
	if s.hermetic {
		o.Jobs = runtime.GOMAXPROCS(0)
	}
	if s.progress != nil {
		o.Progress = func() { s.progress(t.Line) }
	}
	return o
}

// stepsAfter returns the steps between a block and the next.
func (s *Stage) stepsAfter(t *Together) []Item {
	after := s.Items[t.index+1:]
	if next := slices.IndexFunc(after, func(item Item) bool { return item.Together != nil }); next >= 0 {
		return after[:next]
	}
	return after
}

// ErrSetUp is the error of exploring a block when a step before it fails.
var ErrSetUp = errors.New("the block cannot start")

// Subject returns a block to explore, with the steps before it as its set-up and
// those after as its check. Earlier blocks run in the orders given, or else one
// label after another.
func (s *Stage) Subject(t *Together, earlier ...*explore.Schedule) explore.Subject {
	return s.subject(t, earlier, blockOptions{})
}

// blockOptions say what else a subject's runs are to do.
type blockOptions struct {
	listing  bool      // record each run's outcome
	symmetry *symmetry // unless nil, the labels to treat as interchangeable
}

func (s *Stage) subject(t *Together, earlier []*explore.Schedule, o blockOptions) explore.Subject {
	outlives := s.outlives(t)
	return explore.Subject{
		System: func(sim.Options) (*sim.System, error) {
			sys, err := s.start()
			return (*sim.System)(sys.Front()), err
		},
		Source: s.source,
		Trial: func(sys *sim.System) (explore.Trial, error) {
			session, err := s.sessionAt(system.Of(sys), t, earlier)
			if err != nil {
				return explore.Trial{}, err
			}
			p, trial, err := session.newBlockRun(t, outlives)
			if err != nil {
				return trial, fmt.Errorf("%w: %w", ErrSetUp, err)
			}
			trial.Check = func([]event.Outcome) error { return p.finish(s.stepsAfter(t)) }
			trial.LeavesTimers, p.blockOptions = t != s.Blocks[len(s.Blocks)-1], o
			if o.listing {
				trial.Outcome, trial.IgnoresOutcomes = p.outcome, false
			}
			for i := 0; o.symmetry != nil && i < len(trial.Work); i++ {
				trial.Work[i].Class = o.symmetry.classes[trial.Work[i].Name]
			}
			return trial, nil
		},
	}
}

// takeUpTo takes the steps up to a block. Those after an earlier block are that
// block's check, and may fail.
func (f *File) takeUpTo(session *Session, items []Item, orders []*explore.Schedule) error {
	blocks := 0
	for _, item := range items {
		if item.Together != nil {
			order := new(explore.Schedule)
			blocks++
			if blocks <= len(orders) {
				order = orders[blocks-1]
			}
			if err := f.apply(session, item.Together, order); err != nil {
				return err
			}
			continue
		}
		result, err := session.Take(item.Step)
		if failure, _ := session.judge(item.Step, result, err); failure != nil && blocks == 0 {
			return fmt.Errorf("%w: %v", ErrSetUp, failure)
		}
	}
	return nil
}

// apply runs a block in one order.
func (f *File) apply(session *Session, t *Together, order *explore.Schedule) error {
	_, trial, err := session.newBlockRun(t, nil)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrSetUp, err)
	}
	defer func() { session.block = nil }()
	return order.Apply((*sim.System)(session.System.Front()), trial)
}

// outlives returns the steps of a block whose saved results may be used after it.
func (f *File) outlives(t *Together) map[*step.Step]bool {
	after, used := strings.Join(f.Lines[t.EndLine:], "\n"), map[*step.Step]bool{}
	for _, s := range t.Steps {
		used[s] = s.Save != "" && strings.Contains(after, s.Save)
	}
	return used
}

// source returns a line as an explanation shows it, without its label or comment.
func (f *File) source(file string, line int) string {
	if file != f.Path || line > len(f.Lines) {
		return ""
	}
	words := step.Words(f.Lines[line-1])
	if len(words) > 1 && strings.HasSuffix(words[0], ":") {
		words = words[1:]
	}
	return strings.Join(words, " ")
}
