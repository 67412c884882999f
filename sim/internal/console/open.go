package console

import (
	"cmp"
	_ "embed" // for the sample
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"go.uber.org/zap"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
	"github.com/tpfsim/tpfsim/sim/workload"
)

//go:embed sample.toml
var sample string

// eventLimit bounds one line, as it does one step of a scenario.
const eventLimit = 20_000_000

// Options say what a console is attached to.
type Options struct {
	// Workload configures the system. Without one, a stored system is opened as it
	// is, and a new one is the sample.
	Workload *workload.Workload
	// Source is the workload's TOML, for the head of a saved scenario.
	Source string
	// Programs are the Go programs that steps may name.
	Programs map[string]ecb.Program
	// Workloads are the application's own, which a saved scenario may name as its base.
	Workloads []*workload.Workload
	Dir       string
	Logger    *zap.Logger
	// Command is the name under which the user runs tpfsim.
	Command string
	// StopOnError ends the console at the first line that is mistyped or does not
	// have the outcome that it expects.
	StopOnError bool
	// Interactive prompts for lines on the process's terminal.
	Interactive bool
	Out         io.Writer
}

// Open starts the system, and attaches a console to it.
func Open(o Options) (*Console, error) {
	c := &Console{Options: o}
	err := c.start(cmp.Or(o.Workload, new(workload.Workload)), o.Workload == nil)
	if err != nil && o.Workload == nil {
		// If the folder has a system that cannot be opened, this says so again.
		err = c.startSample()
	}
	if err != nil {
		return nil, err
	}
	c.resetParser()
	c.session = scenario.NewSession(c.system)
	c.transcript = scenario.NewTranscript(c.system, io.Discard)
	c.system.Kernel.ListenClosely(event.ListenerFunc(c.hear))
	c.record.head = c.head(".")
	return c, nil
}

func (c *Console) startSample() error {
	w, err := workload.Parse("the sample", sample)
	if err != nil {
		return err
	}
	c.Source, c.isSample = sample, true
	return c.start(w, false)
}

func (c *Console) start(w *workload.Workload, mustExist bool) error {
	if mustExist && c.Dir == "" {
		return errors.New("no system is stored")
	}
	c.Workload = w.Clone()
	w = w.Clone()
	w.Offer(c.Programs)
	config, err := w.Configuration()
	if err != nil {
		return err
	}
	c.system, err = sim.New(config, sim.Options{Seed: 1, Dir: c.Dir, MustExist: mustExist, Strict: true, EventLimit: eventLimit, Logger: c.Logger})
	if err != nil {
		return w.Locate(err)
	}
	if err := prepare(c.system, w); err != nil {
		return errors.Join(err, c.system.Close())
	}
	return nil
}

func prepare(system *sim.System, w *workload.Workload) error {
	if err := w.Prepare(system); err != nil {
		return err
	}
	return cmp.Or(system.Settle(), system.Sync())
}

// head gives the configuration for a scenario that is saved in a folder. It is the
// user's own text, unless the stored system declares more than that does, or the
// text has paths that would lead elsewhere from there.
func (c *Console) head(dir string) string {
	stored, config := c.Workload.Clone(), c.system.Config()
	stored.Layout, stored.Globals, stored.DBDefs = config.Layout, config.Globals, config.DBDefs
	stored.DSECTs = config.DSECTs
	if stored.TOML() == c.Workload.TOML() && c.meansTheSameIn(dir) {
		return c.Source
	}
	stored.CodePage = config.CodePage
	return stored.TOMLIn(dir)
}

func (c *Console) meansTheSameIn(dir string) bool {
	reader := workload.Reader{Bases: slices.Concat(c.Workloads, workload.Builtins())}
	here, err := reader.Parse(c.Workload.Name, c.Source)
	if err != nil {
		return false
	}
	there, err := reader.Parse(filepath.Join(dir, "saved.tpf"), c.Source)
	return err == nil && there.TOMLIn(dir) == here.TOMLIn(dir)
}

// Close ends the console. A stored system first cycles down.
func (c *Console) Close() error {
	if c.Dir != "" {
		for _, r := range c.system.Globals.Marked() {
			fmt.Fprintf(c.Out, "The keypoint of %s was still pending in 1052 state, and is lost.\n", r.Name)
		}
	}
	return c.session.Discard()
}
