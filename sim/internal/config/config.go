// Package config loads a configuration and starts its system, for every command, for
// scenarios and for simtest.
//
// [Load] takes a workload's name, a TOML file, a scenario or the report of a run, and
// merges it with what it includes. [Config.Build] compiles its programs, and
// [Config.Start] starts a system.
package config

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/workload"
	"github.com/tpfsim/tpfsim/tpfc"
)

// A Config is a workload, with what only a file can declare, and with the place of each setting.
type Config struct {
	workload.Workload
	// Scripts are programs in steps, C or C++. Build adds them to the Go programs.
	Scripts []Script `toml:"program"`
	// C says how the scripts that have source are built and run.
	C tpfc.Config `toml:"c"`

	// Loader, if set, builds those scripts. It prints their warnings, and can count what they run.
	Loader *tpfc.Loader
	// Source is the TOML as the user wrote it: of a scenario, the lines before the divider.
	Source string
	// Recipe is set if the settings came from the report of a run.
	Recipe *Recipe

	use        Use
	offered    map[string]ecb.Program // see Options.Programs
	scenario   string                 // the whole text, under ForScenario
	sources    []*settings.Document   // the latest last
	onGoConfig bool                   // the sources add to Options.Config
	replay     bool                   // see Options.Replay
	built      bool
}

// A Script is a program that a file declares: in scenario steps, one a line
// with no label, or in C or C++.
type Script struct {
	Name  string `toml:"name"`
	Steps string `toml:"steps"`
	// Source and Entry are as in [tpfc.Program].
	Source []tpfc.Path `toml:"source"`
	Entry  string      `toml:"entry"`
}

// Of returns the configuration of a workload in Go. Changing it leaves w as it is.
func Of(w *workload.Workload) *Config {
	c := &Config{Workload: *w}
	c.Load.Base = cmp.Or(w.Load.Base, w.Name) // so that its TOML finds the programs again
	if len(w.Checks) > 0 {
		c.Application = cmp.Or(w.Application, w.Name) // a file that builds on it has another Name
	}
	return c
}

// Clone returns a copy on which [Config.Set] leaves c as it is.
func (c *Config) Clone() *Config {
	clone := *c
	clone.sources = slices.Clip(c.sources)
	return &clone
}

// TOML returns the settings as one file in the folder dir, from which it names its paths.
// An empty dir leaves them as they are.
func (c *Config) TOML(dir string) string {
	system := *c
	system.Load = workload.Load{}
	return settings.FormatIn(dir, system) + "\n[workload]\n" + settings.FormatIn(dir, c.Load)
}

// Locate adds to an error about a setting the file and line that last set it.
func (c *Config) Locate(err error) error {
	fault, ok := errors.AsType[*text.KeyError](err)
	if _, placed := errors.AsType[*text.Error](err); !ok || placed || len(c.sources) == 0 {
		return err
	}
	if d := c.sourceOf(fault.Key); d != nil {
		return d.Locate(err)
	}
	if top, _, _ := strings.Cut(fault.Key, "."); c.onGoConfig && c.sourceOf(top) == nil {
		return &text.Error{File: "the Config", Err: err}
	}
	// For a key that nothing sets, blame the file with the table that lacks it, or else the last.
	for key := fault.Key; key != ""; {
		key = key[:max(strings.LastIndexAny(key, ".["), 0)]
		for _, d := range slices.Backward(c.sources) {
			if d.IsFile() && (key == "" || d.Has(key)) {
				return d.Locate(err)
			}
		}
	}
	return c.sources[0].Locate(err)
}

// sourceOf returns the document that last set a key, or nil.
func (c *Config) sourceOf(key string) *settings.Document {
	for _, d := range slices.Backward(c.sources) {
		if d.Has(key) {
			return d
		}
	}
	return nil
}
