package cli

import (
	"encoding/json"
	"io"
	"slices"

	"github.com/tpfsim/tpfsim/internal/output"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/sim/internal/config"
)

// An outputFile is one that a flag asks for. Its path is empty if the flag was not given.
type outputFile struct {
	path string
	kind output.Kind
}

// checkOutputs makes sure, before a command does its work, that its files can be written,
// and that none would replace an input or another of them.
func checkOutputs(inputs []string, files ...outputFile) error {
	taken := slices.Clone(inputs)
	for _, file := range files {
		if err := output.Check(file.path, file.kind, taken...); err != nil {
			return err
		}
		taken = append(taken, file.path)
	}
	return nil
}

// inputsOf returns the files that a workload with a name reads.
func inputsOf(name string, w *config.Config) []string {
	inputs := []string{name}
	for _, path := range settings.Paths(w) {
		inputs = append(inputs, string(path))
	}
	return inputs
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
