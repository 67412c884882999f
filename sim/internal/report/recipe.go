package report

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

func newRecipe(w *config.Config, sys *system.System, warmup Warmup) (config.Recipe, error) {
	full := w.Clone()
	full.Config = sys.Config()
	full.Load = w.Load.WithDefaults(full.Programs)
	r := config.Recipe{Workload: w.Name, Seed: sys.Kernel.Seed(), Warmup: warmup.String(), Version: Version(), Settings: full.TOML(""),
		Inputs: map[string]string{}, Resumed: !sys.IsNew}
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

// Version returns that of tpfsim, also in a user's own program.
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
