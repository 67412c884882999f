package config

import (
	"errors"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
)

// Start builds the configuration if need be, starts its system, and sets that up. Unless
// it is [ForLoad], whose Drive does so, it also injects the faults. The caller must close
// the system.
func (c *Config) Start(o sim.Options) (*sim.System, error) {
	built, err := c.Build()
	if err != nil {
		return nil, err
	}
	system, err := built.Workload.Start(o)
	if err != nil || c.use == ForLoad {
		return system, c.Locate(err)
	}
	return c.injectFaults(system)
}

// injectFaults closes the system if it fails.
func (c *Config) injectFaults(system *sim.System) (*sim.System, error) {
	for _, fault := range c.Faults {
		if err := system.Inject(fault); err != nil {
			return nil, errors.Join(err, system.Close())
		}
	}
	return system, nil
}

// Preload loads the data and runs the set-up program once. It returns a faster
// [Config.Start], for many systems in memory that get no load.
func (c *Config) Preload(o sim.Options) (start func() (*sim.System, error), err error) {
	bare := c.Clone()
	bare.SetUp, bare.Faults = nil, nil // a snapshot keeps only the DASD, and a SetUp in Go may do more
	system, err := bare.Start(o)
	if err != nil {
		return nil, err
	}
	snapshot, err := system.Snapshot()
	return func() (*sim.System, error) {
		system, err := snapshot.Start(o)
		if err != nil {
			return nil, err
		}
		if c.SetUp != nil {
			if err := c.SetUp(system); err != nil {
				return nil, errors.Join(err, system.Close())
			}
		}
		return c.injectFaults(system)
	}, errors.Join(err, system.Close())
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
