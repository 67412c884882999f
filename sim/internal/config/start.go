package config

import (
	"errors"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// Start builds the configuration if need be, starts its system, and sets that up. Unless
// it is [ForLoad], whose Drive does so, it also injects the faults. The caller must close
// the system.
func (c *Config) Start(o system.Options) (*system.System, error) {
	built, err := c.Build()
	if err != nil {
		return nil, err
	}
	sys, err := system.New(built.Config, o)
	if err == nil {
		sys, err = c.prepare(sys)
	}
	return sys, c.Locate(err)
}

// prepare runs the SetUp in Go, and injects the faults. It closes the system if it fails.
func (c *Config) prepare(sys *system.System) (_ *system.System, err error) {
	if c.SetUp != nil {
		err = c.SetUp((*sim.System)(sys.Front()))
	}
	for i := 0; i < len(c.Faults) && err == nil && c.use != ForLoad; i++ {
		err = sys.Inject(c.Faults[i])
	}
	if err != nil {
		return nil, errors.Join(err, sys.Close())
	}
	return sys, nil
}

// Preload loads the data and runs the set-up program once. It returns a faster
// [Config.Start], for many systems in memory that get no load.
func (c *Config) Preload(o system.Options) (start func() (*system.System, error), err error) {
	bare := c.Clone()
	bare.SetUp, bare.Faults = nil, nil // a snapshot keeps only the DASD, and a SetUp in Go may do more
	sys, err := bare.Start(o)
	if err != nil {
		return nil, err
	}
	snapshot, err := sys.Snapshot()
	return func() (*system.System, error) {
		sys, err := snapshot.Start(o)
		if err != nil {
			return nil, err
		}
		return c.prepare(sys)
	}, errors.Join(err, sys.Close())
}

// Subject builds the configuration, and returns its workload's subject to explore.
func (c *Config) Subject(messages int) (explore.Subject, error) {
	built, err := c.Build()
	if err != nil {
		return explore.Subject{}, err
	}
	subject, err := built.Workload.Subject(messages)
	return subject, c.Locate(err)
}
