package scenario

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/workload"
	"github.com/tpfsim/tpfsim/tpfc"
)

// An Environment is what a scenario can use beyond its own file. A nil one has nothing.
type Environment struct {
	// Programs are the Go programs that steps may name.
	Programs map[string]ecb.Program
	// Workloads are the application's own, which `base` may name as it may a built-in one.
	Workloads []*workload.Workload
	// Config, if set, is what the scenario's configuration adds to.
	Config *sim.Config
	// Loader, if set, builds the programs in C.
	Loader *tpfc.Loader
	// Set changes settings, as KEY=VALUE.
	Set []string
	// ReadFile, if set, gives the text of an included file.
	ReadFile func(path string) (string, error)
	// ReadData and Replay are as in [workload.Reader].
	ReadData func(path string) []byte
	Replay   bool
}

func (f *File) configure(head string, in *Environment) error {
	reader := workload.Reader{Bases: slices.Concat(in.Workloads, workload.Builtins()), Config: in.Config, ReadFile: in.ReadFile, ReadData: in.ReadData, Replay: in.Replay}
	w, err := reader.Parse(f.Path, head)
	if err != nil {
		return err
	}
	for _, assignment := range in.Set {
		if err := f.set(w, assignment); err != nil {
			return err
		}
	}
	// Scenarios on a built-in workload have always started without its data.
	if _, err := workload.Find(w.Load.Base, in.Workloads); err == nil {
		f.setUp = w.SetUp
	}
	f.hermetic = len(in.Programs)+len(in.Workloads) == 0 && (in.Config == nil || len(in.Config.Programs) == 0)
	w.Offer(in.Programs)
	w.Loader = in.Loader
	f.Faults, f.locate = w.Faults, w.Locate
	f.Config, err = w.ScenarioConfiguration(f.Lines)
	return err
}

func (f *File) set(w *workload.Workload, assignment string) error {
	before := w.Load
	err := w.Set(assignment)
	before.SetUp = w.Load.SetUp
	switch _, unknown := errors.AsType[*workload.UnknownParamError](err); {
	case unknown:
		f.Unused[assignment] = err
		return nil
	case err == nil && settings.Format(before) != settings.Format(w.Load):
		return fmt.Errorf("%s: it is a setting of a load, and a scenario has none", assignment)
	}
	return err
}
