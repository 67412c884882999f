package config

import (
	"cmp"
	"maps"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// Build checks the configuration, and returns a copy whose Programs has all its programs,
// and whose mix leaves out those of [Options.Programs]. Any number of systems can start
// from the copy. Building it again does nothing.
func (c *Config) Build() (*Config, error) {
	if c.built {
		return c, nil
	}
	built, err := c.checked()
	if err == nil {
		built.addOffered()
		err = built.buildScripts()
	}
	if err == nil && c.use == ForLoad {
		err = built.Load.Validate(built.Config)
	}
	if err != nil {
		return nil, c.Locate(err)
	}
	built.built = true
	return built, nil
}

// checked returns a copy that has the declarations of its data, and the first mistake in its settings.
func (c *Config) checked() (_ *Config, err error) {
	c = c.Clone()
	c.InitProgram = cmp.Or(c.Load.SetUp, c.InitProgram)
	if c.Config, err = c.WithData(); err != nil {
		return c, err
	}
	return c, cmp.Or(c.Validate(c.Faults...), c.C.Validate())
}

// addOffered replaces Programs by a new map, which also has the offered ones whose names are
// free. It leaves out each program in Go that a script replaces.
func (c *Config) addOffered() {
	all, own := map[string]ecb.Program{}, map[string]ecb.Program{}
	maps.Copy(all, c.offered)
	maps.Copy(all, c.Programs)
	maps.Copy(own, c.Programs)
	for _, script := range c.Scripts {
		delete(all, script.Name)
		own[script.Name] = nil
	}
	c.Programs, c.Load.Mix = all, c.Load.WithDefaults(own).Mix
}

// buildScripts adds the scripts to Programs.
func (c *Config) buildScripts() error {
	if len(c.Scripts) == 0 {
		return nil
	}
	target := c.target()
	// Constants are assembled now, so a stored system in another page must be refused.
	c.CodePage = cmp.Or(c.CodePage, "ascii")
	parser := step.NewParser(c.Name, &c.Config, calls.Table())
	parser.SharesResults, parser.DeclaredAll, parser.Replay = c.use != ForLoad, c.use == ForScenario, c.replay
	parser.Declare(c.scenario)
	for i, script := range c.Scripts {
		if _, taken := c.Programs[script.Name]; taken || len(step.Words(script.Name)) != 1 {
			return text.KeyErrorf(text.Element("program", i, "name"), "%q must be one word that names no other program", script.Name)
		}
		c.Programs[script.Name] = nil
		parser.Declare(script.Steps)
	}
	for i, script := range c.Scripts {
		if script.Source != nil {
			continue
		}
		file, lines := c.stepsPlace(i)
		parser.File = file
		program, err := parser.Program(lines, script.Steps)
		if err != nil {
			return err
		}
		c.Programs[script.Name] = program
	}
	return c.buildC(target)
}

// stepsPlace returns the file and lines of a script's steps, or else its name and no lines.
func (c *Config) stepsPlace(i int) (file string, lines []int) {
	key := text.Element("program", i, "steps")
	if d := c.sourceOf(key); d != nil {
		file, lines = d.TextPlace(key)
	}
	return cmp.Or(file, c.Scripts[i].Name), lines
}
