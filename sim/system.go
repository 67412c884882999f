package sim

import (
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A System is one simulated z/TPF system.
type System system.Front

// Options say how to run a system: its Seed, the Dir that it is stored in, and how it is checked.
type Options = system.Options

// ErrClosed is the error of using a system after [System.Close].
var ErrClosed = system.ErrClosed

// New starts a system, and brings it to its configured state.
//
// A stored system restarts as after an IPL. It keeps the record types, data
// sets, globals and files that it has, and gains those that are new in c; one
// that c declares differently is refused.
func New(c Config, o Options) (*System, error) {
	s, err := system.New(c, o)
	return (*System)(s.Front()), err
}

// Close ends the system, and discards the ECBs that are still waiting. A stored
// system first cycles down, so that delayed files and keypoints are kept. A
// keypoint that is pending in 1052 state is lost, as it would be at an IPL.
func (s *System) Close() error { return system.Of(s).Close() }

// Config returns the system's configuration, with its defaults and with what a
// stored system had declared before. Its slices and maps must not be changed.
func (s *System) Config() Config { return system.Of(s).Config() }

// State returns the state that the system is in.
func (s *System) State() keypoint.State { return system.Of(s).State() }

// Cycle takes the system to another state, as ZCYCL does. New input waits, the
// ECBs in flight go as far as they can, and what must be filed is. Only then does
// the state change (KP-16, KP-17). A cycle that is refused changes nothing (KP-15).
func (s *System) Cycle(to keypoint.State) error { return system.Of(s).Cycle(to) }

// An Operator changes a system from outside any ECB, as the operator's commands do.
type Operator = system.Operator

// Operator returns the system's operator.
func (s *System) Operator() Operator { return system.Of(s).Operator() }

// A Snapshot is a system's DASD at one moment. Any number of systems can start from it,
// on any goroutines, each in a few microseconds.
type Snapshot system.Snapshot

// Snapshot cycles the system down and up again, and copies its DASD in between.
// No ECB may be left waiting.
func (s *System) Snapshot() (*Snapshot, error) {
	snapshot, err := system.Of(s).Snapshot()
	return (*Snapshot)(snapshot), err
}

// Start starts a system in memory with the snapshot's configuration and records.
func (s *Snapshot) Start(o Options) (*System, error) {
	started, err := (*system.Snapshot)(s).Start(o)
	return (*System)(started.Front()), err
}
