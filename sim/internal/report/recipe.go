package report

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"runtime/debug"
	"slices"

	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/workload"
)

// A Recipe is what it takes to make a run again, and to know that it is the same.
type Recipe struct {
	Workload string `json:"workload"`
	Seed     uint64 `json:"seed"`
	Warmup   string `json:"warmup"` // as the flag takes it
	Version  string `json:"version"`
	// Settings is a workload file, with the defaults written out.
	Settings string `json:"settings"`
	// Inputs has the SHA-256 of each file that the settings name, by its path.
	Inputs map[string]string `json:"inputs"`
	// Resumed says that the run went on from a stored system.
	Resumed bool   `json:"resumed"`
	Digest  string `json:"digest"`
}

func newRecipe(w *workload.Workload, system *sim.System, warmup Warmup) (Recipe, error) {
	full := w.Clone()
	full.Config = system.Config()
	full.Load = w.Load.WithDefaults(full.Programs)
	full.Programs = w.Programs // without those that the scripts made
	r := Recipe{Workload: w.Name, Seed: system.Seed(), Warmup: warmup.String(), Version: Version(), Settings: full.TOML(),
		Inputs: map[string]string{}, Resumed: !system.IsNew}
	for _, path := range settings.Paths(full) {
		if info, err := os.Stat(string(path)); err != nil || !info.Mode().IsRegular() {
			continue // such as a folder of headers
		}
		sum, err := hashFile(string(path))
		if err != nil {
			return r, err
		}
		r.Inputs[string(path)] = sum
	}
	return r, nil
}

func hashFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", text.FileError(path, err)
	}
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	if err := errors.Join(err, f.Close()); err != nil {
		return "", text.FileError(path, err)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}

// Version gives that of tpfsim, also in a user's own program.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == "github.com/tpfsim/tpfsim" && module.Version != "" {
				return module.Version
			}
		}
	}
	return "(unknown)"
}

// Changes says how another run's recipe differs in what the settings do not hold.
func (r Recipe) Changes(since Recipe) (changes []string) {
	if r.Version != since.Version {
		changes = append(changes, fmt.Sprintf("it was made by version %s, and this is %s", since.Version, r.Version))
	}
	for _, path := range slices.Sorted(maps.Keys(since.Inputs)) {
		if r.Inputs[path] != since.Inputs[path] {
			changes = append(changes, path+" has changed")
		}
	}
	if since.Resumed {
		changes = append(changes, "it went on from a stored system")
	}
	return changes
}
