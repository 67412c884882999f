package console

import (
	"cmp"
	_ "embed" // for the sample
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"go.uber.org/zap"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
)

//go:embed sample.toml
var sample string

// Options say what a console is attached to.
type Options struct {
	// Config configures the system. Without one, a stored system is opened as it
	// is, and a new one is the sample.
	Config *config.Config
	// Loading is what Config was loaded with. The sample and saved scenarios get the same.
	Loading config.Options
	Dir     string
	Logger  *zap.Logger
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
	o.Loading.Use = config.ForSteps
	c := &Console{Options: o}
	if err := c.start(); err != nil {
		return nil, err
	}
	c.resetParser()
	c.session = scenario.NewSession(c.system)
	c.transcript = scenario.NewTranscript(c.system)
	c.system.Kernel.ListenClosely(event.ListenerFunc(c.hear))
	c.record.head = c.head(".")
	return c, nil
}

func (c *Console) start() (err error) {
	if c.Config != nil {
		return c.startSystem(false)
	}
	if c.Dir != "" {
		if c.Config, err = config.Load("", c.Loading); err != nil || c.startSystem(true) == nil {
			return err
		}
	}
	// If the folder has a system that cannot be opened, this says so again.
	c.isSample = true
	if c.Config, err = config.Parse("the sample", sample, c.Loading); err != nil {
		return err
	}
	return c.startSystem(false)
}

func (c *Console) startSystem(mustExist bool) (err error) {
	o := scenario.SystemOptions(c.Dir)
	o.MustExist, o.Logger = mustExist, c.Logger
	c.system, err = c.Config.Start(o)
	if err != nil {
		return err
	}
	if err := cmp.Or(c.system.Settle(), c.system.Sync()); err != nil {
		return errors.Join(err, c.system.Close())
	}
	return nil
}

// head returns the configuration for a scenario that is saved in a folder. It is the
// user's own text, unless the stored system declares more than that does, or the
// text has paths that would lead elsewhere from there.
func (c *Console) head(dir string) string {
	stored, declared := c.Config.Clone(), c.system.Config()
	stored.Layout, stored.Globals, stored.DBDefs = declared.Layout, declared.Globals, declared.DBDefs
	stored.DSECTs = declared.DSECTs
	there, err := config.Parse(filepath.Join(dir, "saved.toml"), c.Config.Source, c.Loading)
	if err == nil && there.TOML(dir) == stored.TOML(dir) {
		return c.Config.Source
	}
	stored.CodePage = declared.CodePage
	return stored.TOML(dir)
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
