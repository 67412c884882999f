// Package workload puts a system under load.
//
// A [Workload] is a configuration, its programs, the messages to send them, and
// the checks that must hold afterwards. One is built in Go, as [DebitCredit] is,
// or read from TOML with [ReadFile]. To run it, call [Workload.Start],
// [Workload.Drive] and [Workload.Verify] in turn. Package measure does all three
// and gives a report, and package cli adds the commands.
package workload

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/tpfc"
)

// A Workload is a system and the load to put on it. Its TOML form is also the
// configuration of a scenario and of the console.
type Workload struct {
	// Name is what the commands call it, and Summary says in a line what it does.
	Name    string `toml:"-"`
	Summary string `toml:"-"`

	sim.Config
	Load Load `toml:"workload"`
	// Faults happen at their times, counted from the start of the load.
	Faults []sim.Fault `toml:"fault"`
	// Scripts are programs without Go. They join those of the Config.
	Scripts []Script `toml:"program"`
	// C says how the scripts that have source are built and run.
	C tpfc.Config `toml:"c"`
	// Loader, if set, builds them. It hears their warnings, and can count what they run.
	Loader *tpfc.Loader `toml:"-"`

	// SetUp, if set, runs before the load. Under a folder it runs at every start,
	// so it must find out what an earlier one has done, in full or in part.
	SetUp func(*sim.System) error `toml:"-"`
	// Checks must hold after the load, and after an IPL at any moment of it.
	Checks []Check `toml:"-"`

	// sources are where the settings came from, the latest last.
	sources  []*settings.Document
	fromFile bool // so its name is not one that `base` can give
}

// A Script is a program that a file can declare: in scenario steps, one a line
// with no label, or in C or C++.
type Script struct {
	Name  string `toml:"name"`
	Steps string `toml:"steps"`
	// Source and Entry are as in [tpfc.Program].
	Source []tpfc.Path `toml:"source"`
	Entry  string      `toml:"entry"`
}

// A Check looks at a system that is at rest, and says what is wrong with it.
type Check struct {
	Name string
	Run  func(*sim.System) error
}

// Builtins gives the workloads that come with tpfsim.
func Builtins() []*Workload {
	return []*Workload{DebitCredit(), Airline(), CardAuth()}
}

// Clone gives a copy on which [Workload.Set] leaves w as it is.
func (w *Workload) Clone() *Workload {
	clone := *w
	clone.sources = slices.Clip(w.sources)
	return &clone
}

// Offer adds Go programs for the mix and the scripts to name. A program of the
// workload's own keeps its name, and its share of a mix that was left out.
func (w *Workload) Offer(programs map[string]ecb.Program) {
	if len(programs) == 0 {
		return
	}
	all, own := maps.Clone(programs), slices.Sorted(maps.Keys(w.Programs))
	maps.Copy(all, w.Programs)
	for _, script := range w.Scripts {
		delete(all, script.Name)
		own = append(own, script.Name)
	}
	w.Programs = all
	w.Load.shareAmong(own)
}

// Configuration gives the checked configuration, with the scripts as programs.
func (w *Workload) Configuration() (sim.Config, error) {
	c, err := w.configuration(func(p *step.Parser) { p.SharesResults = true })
	return c, w.Locate(err)
}

// ScenarioConfiguration is [Workload.Configuration] for a scenario with some lines,
// which are all the steps that the scripts share results with.
//
// It is for tpfsim's own tools, and is not promised.
func (w *Workload) ScenarioConfiguration(lines []string) (sim.Config, error) {
	c, err := w.configuration(func(p *step.Parser) {
		p.SharesResults, p.DeclaredAll = true, true
		p.Declare(strings.Join(lines, "\n"))
	})
	return c, w.Locate(err)
}

// Validate reports the first mistake in the workload, with its place.
func (w *Workload) Validate() error {
	_, err := w.runnable()
	return err
}

func (w *Workload) runnable() (sim.Config, error) {
	c, err := w.configuration(func(*step.Parser) {})
	if err == nil {
		err = w.checkLoad(c)
	}
	return c, w.Locate(err)
}

// configuration compiles the scripts, once share has told their parser what other steps there are.
func (w *Workload) configuration(share func(*step.Parser)) (sim.Config, error) {
	c, err := w.WithData()
	if err != nil {
		return c, err
	}
	c.InitProgram = cmp.Or(w.Load.SetUp, c.InitProgram)
	if err := cmp.Or(c.Validate(w.Faults...), w.C.Validate()); err != nil || len(w.Scripts) == 0 {
		return c, err
	}
	// Constants are assembled now, so a stored system in another page must be refused.
	c.CodePage = cmp.Or(c.CodePage, "ascii")
	c.Programs = map[string]ecb.Program{}
	maps.Copy(c.Programs, w.Programs)
	parser := step.NewParser(w.Name, &c, calls.Table())
	share(parser)
	for i, script := range w.Scripts {
		if _, taken := c.Programs[script.Name]; taken || len(step.Words(script.Name)) != 1 {
			return c, text.KeyErrorf(text.Element("program", i, "name"), "%q must be one word that names no other program", script.Name)
		}
		c.Programs[script.Name] = nil
		parser.Declare(script.Steps)
	}
	for i, script := range w.Scripts {
		if script.Source != nil {
			continue
		}
		file, lines := w.stepsPlace(i)
		parser.File = file
		program, err := parser.Program(lines, script.Steps)
		if err != nil {
			return c, err
		}
		c.Programs[script.Name] = program
	}
	return c, w.loadC(c.Programs)
}

// Start validates the workload, starts its system, and sets that up.
func (w *Workload) Start(o sim.Options) (*sim.System, error) {
	c, err := w.runnable()
	if err != nil {
		return nil, err
	}
	if len(w.Checks) > 0 {
		c.Application = cmp.Or(c.Application, w.Name)
	}
	system, err := sim.New(c, o)
	if err != nil || w.SetUp == nil {
		return system, w.Locate(err)
	}
	if err := w.SetUp(system); err != nil {
		return nil, errors.Join(err, system.Close())
	}
	return system, nil
}

// Prepare sets up a system that is to get no load, and gives it the faults. It is for
// tpfsim's own tools, and is not promised.
func (w *Workload) Prepare(system *sim.System) error {
	if w.SetUp != nil {
		if err := w.SetUp(system); err != nil {
			return err
		}
	}
	return w.injectFaults(system)
}

func (w *Workload) injectFaults(system *sim.System) error {
	for _, fault := range w.Faults {
		if err := system.Inject(fault); err != nil {
			return err
		}
	}
	return nil
}

// Verify ends the system's faults, and runs the checks.
func (w *Workload) Verify(system *sim.System) (verdicts []sim.Check) {
	system.Heal()
	for _, check := range w.checks() {
		verdicts = append(verdicts, sim.Check{Name: check.Name, Err: check.Run(system)})
	}
	if w.Load.Audit {
		verdicts = append(verdicts, system.Audit()...)
	}
	return verdicts
}
