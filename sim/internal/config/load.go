package config

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
	"github.com/tpfsim/tpfsim/tpfc"
)

// A Use says where a system's work will come from.
type Use int

const (
	// ForLoad is for driving the load, which must be valid. Each message has its own saved results.
	ForLoad Use = iota
	// ForSteps is for work that comes a piece at a time, as at the console. The load is
	// ignored, faults count from the start, and scripts share their saved results.
	ForSteps
	// ForScenario is ForSteps for the steps of the file itself, which is read as a scenario
	// whatever its name.
	ForScenario
)

// Options say what a configuration is for, and what it can use beyond its own files.
type Options struct {
	Use Use
	// Workloads are the application's own. They are found by name before the built-in ones.
	Workloads []*workload.Workload
	// Programs are Go programs for steps and the mix to name. One of the configuration's
	// own wins over one of these, and only its own share a mix that was left out.
	Programs map[string]ecb.Program
	// Config, if set, is what a file with no base in Go adds to, as if it included it.
	Config *system.Config
	// Loader sets [Config.Loader].
	Loader *tpfc.Loader
	// Set is given to [Config.Set] last.
	Set []string

	// ReadFile, if set, returns the text of an included file.
	ReadFile func(path string) (string, error)
	// ReadData, if set, returns what stands in for a file of data, or nil to have it read.
	ReadData func(path string) []byte
	// Replay reads the retired spellings of steps and, with ReadData, sets [sim.DataFile.Replay].
	Replay bool
}

// Load returns the configuration with a name: that of a workload, or the path of a TOML
// file, a scenario, or the JSON or the page of a run. An empty name gets the defaults.
func Load(name string, o Options) (*Config, error) {
	if name == "" {
		return o.apply(new(Config))
	}
	if w, unknown := o.Find(name); unknown == nil {
		c := Of(w)
		c.Source = c.TOML("")
		return o.apply(c)
	}
	source, err := o.Read(name)
	if err != nil {
		return nil, err
	}
	return Parse(name, source, o)
}

// Parse is the rest of [Load] for a file whose text is at hand. The paths in the text
// are relative to the file's folder.
func Parse(path, source string, o Options) (c *Config, err error) {
	head := source
	var recipe *Recipe
	switch {
	case o.Use == ForScenario:
		head, err = headOf(path, source)
	case isReport(path):
		if recipe, err = parseRecipe(path, source); err == nil {
			// The settings name their files as the run did, and not from the report's folder.
			path, head = "the settings in "+filepath.Base(path), recipe.Settings
		}
	case IsScenario(path, source):
		if before, noDivider := headOf(path, source); noDivider == nil {
			head = before
		}
	}
	if err == nil {
		c, err = merge(path, head, o)
	}
	if err != nil {
		return nil, err
	}
	c.Source, c.Recipe = head, recipe
	if recipe != nil {
		c.Name = recipe.Workload
	}
	if o.Use == ForScenario {
		c.scenario = source
	}
	return o.apply(c)
}

func (o Options) apply(c *Config) (*Config, error) {
	c.use, c.replay, c.offered, c.Loader = o.Use, o.Replay, o.Programs, o.Loader
	if err := c.Set(o.Set...); err != nil {
		return nil, err
	}
	return c, nil
}

// Read returns the text of a file that was named where a workload may be.
func (o Options) Read(name string) (string, error) {
	source, err := text.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) && filepath.Ext(name) == "" {
		err = fmt.Errorf("no file or workload is named %s; the workloads are %s", name, strings.Join(o.Names(), ", "))
	}
	return source, err
}

// All returns the workloads that have a name, the application's own first.
func (o Options) All() []*workload.Workload { return slices.Concat(o.Workloads, workload.Builtins()) }

// Names returns the names of [Options.All].
func (o Options) Names() (names []string) {
	for _, w := range o.All() {
		names = append(names, w.Name)
	}
	return names
}

// Find returns the workload with a name, in any letter case. The caller must not change it.
func (o Options) Find(name string) (*workload.Workload, error) {
	for _, w := range o.All() {
		if strings.EqualFold(w.Name, name) {
			return w, nil
		}
	}
	return nil, fmt.Errorf("no workload is named %q%s", name, text.DidYouMean(name, o.Names()))
}
