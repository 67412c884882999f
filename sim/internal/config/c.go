package config

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/tpfc"
)

// CTarget checks the settings, and returns what C programs are to be built for.
func (c *Config) CTarget() (tpfc.Target, error) {
	checked, err := c.checked()
	return checked.target(), c.Locate(err)
}

func (c *Config) target() tpfc.Target {
	t := tpfc.Target{Config: c.C, CodePage: c.CodePage, Globals: c.Globals, OtherPrograms: slices.Sorted(maps.Keys(c.Programs))}
	t.OtherPrograms = slices.AppendSeq(t.OtherPrograms, maps.Keys(c.offered))
	for _, script := range c.Scripts {
		if script.Source == nil {
			t.OtherPrograms = append(t.OtherPrograms, script.Name)
		}
	}
	return t
}

// buildC builds the scripts that have source, and adds them to the programs.
func (c *Config) buildC(target tpfc.Target) error {
	var programs []tpfc.Program
	for i, script := range c.Scripts {
		switch {
		case script.Source == nil && script.Entry != "":
			return text.KeyErrorf(text.Element("program", i, "entry"), "it names a C function, but the program has no source")
		case script.Source == nil:
			continue
		case script.Steps != "":
			return text.KeyErrorf(text.Element("program", i, "source"), "a program has steps or source, and not both")
		}
		program := tpfc.Program{Name: script.Name, Entry: script.Entry}
		program.MustSucceed = script.Name == c.InitProgram || slices.Contains(c.Load.Checks, script.Name)
		for _, path := range script.Source {
			program.Source = append(program.Source, string(path))
		}
		programs = append(programs, program)
	}
	if len(programs) == 0 {
		return nil
	}
	loaded, err := cmp.Or(c.Loader, new(tpfc.Loader)).Load(target, programs...)
	maps.Copy(c.Programs, loaded)
	return c.blameScript(err)
}

// blameScript adds to an error about one program the key of that program's setting.
func (c *Config) blameScript(err error) error {
	failure, ok := errors.AsType[*tpfc.ProgramError](err)
	if !ok {
		return err
	}
	i := slices.IndexFunc(c.Scripts, func(s Script) bool { return s.Name == failure.Program })
	field := "source"
	if errors.Is(err, tpfc.ErrNoEntry) && c.Scripts[i].Entry != "" {
		field = "entry"
	}
	return &text.KeyError{Key: text.Element("program", i, field), Err: failure.Err}
}

// SetScript adds a program in C or C++, in place of any that has its name, and returns its index.
func (c *Config) SetScript(name, entry string, files []string) int {
	script := Script{Name: name, Entry: entry}
	for _, file := range files {
		script.Source = append(script.Source, tpfc.Path(file))
	}
	c.Scripts = slices.Clone(c.Scripts)
	i := slices.IndexFunc(c.Scripts, func(s Script) bool { return s.Name == name })
	if i < 0 {
		i = len(c.Scripts)
		c.Scripts = append(c.Scripts, script)
	}
	c.Scripts[i] = script
	return i
}
