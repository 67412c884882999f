package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/report/page"
	"github.com/tpfsim/tpfsim/sim/internal/report/timeline"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// maxMessages bounds the messages of one explored run.
const maxMessages = 100

// A target is the workload or the file that `explore` was given. A saved failure keeps it.
type target struct {
	// Name is that of a workload, unless there is a Text.
	Name string `json:"target"`
	// Text is what the file of that name held.
	Text string `json:"text,omitempty"`
	// Included is what the files that it included held, by their names from its folder.
	Included map[string]string `json:"included,omitempty"`
	// Data is the same for its files of data, if they are small.
	Data map[string][]byte `json:"data,omitempty"`
	// Sources is the same for the sources, headers and objects of its C programs.
	Sources  map[string]savedSource `json:"sources,omitempty"`
	Set      []string               `json:"set,omitempty"`
	Messages int                    `json:"messages,omitempty"`

	leftOut []string // files of which there is no copy
	replay  bool     // it came from a saved failure
	// noBaseData is set for a Text that was saved when a built-in base gave a scenario no data.
	noBaseData bool
}

// A subject is one thing to search: a workload, or one block of a scenario.
type subject struct {
	explore.Subject
	title   string
	options explore.Options // those that the block or the workload sets
}

// read fills in the text of a target that is a file.
func (t *target) read(p *program) (err error) {
	if _, unknown := p.named().Find(t.Name); unknown == nil {
		return nil
	}
	t.Text, err = p.named().Read(t.Name)
	if err == nil && t.Text == "" {
		return &text.Error{File: t.Name, Err: errors.New("the file is empty")}
	}
	return err
}

func (t *target) isScenario() bool { return config.IsScenario(t.Name, t.Text) }

// options returns those that keep copies of the target's files, and fall back on them.
func (t *target) options(p *program) config.Options {
	o := p.configOptions(config.ForLoad, t.Set...)
	o.ReadFile, o.ReadData, o.Replay = t.includeReader(p), t.dataReader(p), t.replay
	return o
}

func (t *target) load(p *program) (*config.Config, error) {
	if t.Text == "" {
		return config.Load(t.Name, t.options(p))
	}
	return config.Parse(t.Name, t.Text, t.options(p))
}

func (t *target) subjects(p *program) ([]subject, error) {
	if t.isScenario() {
		return t.blocks(p)
	}
	if t.Messages < 1 || t.Messages > maxMessages {
		return nil, fmt.Errorf("--messages is %d, but must be 1 to %s", t.Messages, text.Number(maxMessages))
	}
	w, err := t.load(p)
	if err != nil {
		return nil, err
	}
	atOnce, err := w.Subject(t.Messages)
	title := fmt.Sprintf("%s, %s at once", t.Name, text.Count(t.Messages, "message"))
	return []subject{{title: title, Subject: atOnce, options: explore.Options{Rules: explore.Rules{Audit: true}}}}, err
}

func (t *target) blocks(p *program) (subjects []subject, err error) {
	f, err := scenario.Parse(t.Name, t.Text, new(t.options(p)))
	if err != nil {
		return nil, err
	}
	for _, assignment := range t.Set {
		if err := f.Unused[assignment]; err != nil {
			return nil, err
		}
	}
	if len(f.Blocks) == 0 {
		return nil, &text.Error{File: t.Name, Err: errors.New("there is nothing to explore; put the steps that may interleave between the lines together and end")}
	}
	isBase := func(w *workload.Workload) bool { return strings.EqualFold(w.Name, f.Config.Load.Base) }
	if t.noBaseData && !slices.ContainsFunc(p.Workloads, isBase) {
		f.Config.SetUp = nil
	}
	stage, err := f.Stage()
	if err != nil {
		return nil, err
	}
	for _, block := range f.Blocks {
		subjects = append(subjects, subject{title: fmt.Sprintf("%s:%d", t.Name, block.Line), Subject: stage.Subject(block), options: block.Options})
	}
	return subjects, nil
}

// showFailure prints a failure under the page's summary and, unless html is empty, runs it
// again to draw its timeline there. It returns errFound if all that went well.
func (p *program) showFailure(s subject, f *explore.Failure, drawn page.Timelines, html string) error {
	fmt.Fprintf(p.Stdout, "FAIL  %s\n%s\n\n%v", s.title, drawn.Summary, f)
	if html == "" {
		return errFound
	}
	c, watched := page.Case{Name: string(f.Kind), Failed: true, Text: f.String()}, s.Subject
	watched.Trial = func(sys *sim.System) (explore.Trial, error) {
		c.Timeline = timeline.Record(system.Of(sys))
		trial, err := s.Trial(sys)
		trial.End = func() { // the audit and the check have ECBs of their own
			c.Timeline.Fail(f.Finding.String())
			c.Timeline.Stop()
		}
		return trial, err
	}
	if _, err := explore.Replay(watched, f.Schedule); err != nil {
		return err
	}
	drawn.Cases = append(drawn.Cases, c)
	return cmp.Or(output.Write(html, drawn.Write), error(errFound))
}
