package console

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/scenario"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

func (c *Console) save(path string, overwrite bool) error {
	path = strings.Trim(path, `"`)
	switch {
	case path == "":
		return mistakef("the file is missing\n  usage: save FILE")
	case c.record.steps == 0:
		return mistakef("there is nothing to save yet")
	case filepath.Ext(path) == "":
		path += ".tpf"
	}
	record := c.record
	record.head = c.head(filepath.Dir(path))
	lines := record.lines()
	repaired, err := c.repair(path, lines)
	if err != nil {
		return mistakef("nothing was saved, since the steps cannot be run on a new system: %v", err)
	}
	if err := output.Check(path, output.Scenario); err != nil {
		return mistake{err}
	}
	if _, err := os.Lstat(path); err == nil && !overwrite && !slices.Contains(c.record.saved, path) {
		return mistakef("%s exists; to replace it, type save! %s", path, path)
	}
	if err := output.WriteBytes(path, []byte(joinLines(lines))); err != nil {
		return mistake{err}
	}
	c.record.saved = append(c.record.saved, path)
	c.say("Saved %s in %s. To run them: %s test %s", text.Count(c.record.steps, "step"), path, c.Command, path)
	if repaired > 0 {
		c.say("A scenario starts on a new system, without the data that this one had. The file has what happens there, which differs on %s.",
			text.Count(repaired, "line"))
	}
	return nil
}

func joinLines(lines []string) string { return strings.Join(lines, "\n") + "\n" }

// repair runs a scenario until it passes, and counts the lines that it had to
// change. Only a system that started with data in it needs any changed.
func (c *Console) repair(path string, lines []string) (int, error) {
	repaired := map[int]bool{}
	for {
		failures, err := c.try(path, lines)
		if err != nil || len(failures) == 0 {
			return len(repaired), err
		}
		for _, f := range failures {
			if f.File != path || f.Line <= len(lines)-len(c.record.entries) { // no step is to blame
				return 0, errors.New(f.String())
			}
			switch line := &lines[f.Line-1]; {
			case f.Got == "" || repaired[f.Line]:
				*line = "// " + *line
			case f.Got == "ok":
				*line = step.WithOutcome(*line, "")
			default:
				*line = step.WithOutcome(*line, f.Got)
			}
			repaired[f.Line] = true
		}
	}
}

// try runs a scenario as `test` would. A step that cannot be read is a failure.
func (c *Console) try(path string, lines []string) ([]*scenario.Failure, error) {
	file, err := scenario.Parse(path, joinLines(lines), &config.Options{Programs: c.Loading.Programs, Workloads: c.Loading.Workloads})
	if placed, ok := errors.AsType[*text.Error](err); ok && placed.File == path && placed.Line > len(lines)-len(c.record.entries) {
		return []*scenario.Failure{{File: path, Line: placed.Line}}, nil
	} else if err != nil {
		return nil, err
	}
	report, err := file.Run(scenario.Options{KeepGoing: true})
	return report.Failures, err
}
