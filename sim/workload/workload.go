// Package workload puts a system under load.
//
// A [Workload] is a configuration, its programs, the messages to send them, and
// the checks that must hold afterwards. To run one, call [Workload.Start],
// [Workload.Drive] and [Workload.Verify] in turn. Package measure does all three
// and returns a report, and package cli adds the commands.
package workload

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Workload is a system and the load to put on it.
type Workload struct {
	// Name is what the commands call it, and Summary says in a line what it does.
	Name    string `toml:"-"`
	Summary string `toml:"-"`

	sim.Config
	Load Load `toml:"workload"`
	// Faults happen at their times, counted from the start of the load.
	Faults []sim.Fault `toml:"fault"`

	// SetUp, if set, runs before the load. Under a folder it runs at every start,
	// so it must find out what an earlier one has done, in full or in part.
	SetUp func(*sim.System) error `toml:"-"`
	// Checks must hold after the load, and after an IPL at any moment of it.
	Checks []Check `toml:"-"`

	// Origin is where measure.ReadFile keeps the rest of the file, such as the sources of its
	// programs, for the settings in a report.
	Origin any `toml:"-"`
}

// A Check looks at a system that is at rest, and returns an error if something is wrong.
type Check struct {
	Name string
	Run  func(*sim.System) error
}

// Start starts the workload's system, and sets it up. The caller must close it.
func (w *Workload) Start(o sim.Options) (*sim.System, error) {
	c := w.Config
	c.InitProgram = cmp.Or(w.Load.SetUp, c.InitProgram)
	if len(w.Checks) > 0 {
		c.Application = cmp.Or(c.Application, w.Name)
	}
	sys, err := sim.New(c, o)
	if err != nil || w.SetUp == nil {
		return sys, err
	}
	if err := w.SetUp(sys); err != nil {
		return nil, errors.Join(err, sys.Close())
	}
	return sys, nil
}

// Verify ends the system's faults, and runs the checks.
func (w *Workload) Verify(sys *sim.System) (verdicts []sim.Check) {
	system.Of(sys).Heal()
	for _, check := range w.checks() {
		verdicts = append(verdicts, sim.Check{Name: check.Name, Err: check.Run(sys)})
	}
	if w.Load.Audit {
		verdicts = append(verdicts, sys.Audit()...)
	}
	return verdicts
}

// checks returns those in Go, and then those that are programs.
func (w *Workload) checks() []Check {
	all := slices.Clone(w.Checks)
	for _, name := range w.Load.Checks {
		all = append(all, Check{Name: name, Run: func(s *sim.System) error { return system.Of(s).DoProgram(name) }})
	}
	return all
}
