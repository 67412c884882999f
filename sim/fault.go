package sim

import (
	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A PlannedFault is a later Fault or a crash Point, and whether it has Fired.
type PlannedFault = system.PlannedFault

// A Fault is something that goes wrong with the hardware, or comes right again.
type Fault = system.Fault

// A FaultKind says what a [Fault] does.
type FaultKind = system.FaultKind

// The kinds of fault, which docs/reference/configuration.md explains.
const (
	ModuleDown   = system.ModuleDown
	ModuleUp     = system.ModuleUp
	ModuleSlow   = system.ModuleSlow
	IOError      = system.IOError
	IOErrorEnds  = system.IOErrorEnds
	PowerFailure = system.PowerFailure
)

// IPL is a power failure and the whole restart, which ends in 1052 state. Every
// ECB, hold and open scope is lost, each write in flight did or did not land,
// and what was committed is redone from the recovery log.
func (s *System) IPL() error { return system.Of(s).IPL() }

// PowerFail is the instant of [System.IPL]. The restart goes on as the system is
// given time, and the power can fail again meanwhile.
func (s *System) PowerFail() { system.Of(s).PowerFail() }

// Inject makes a fault happen, at once or on a timer that no IPL cancels.
func (s *System) Inject(f Fault) error { return system.Of(s).Inject(f) }

// CrashAt makes the power fail at a point inside the next root commit that has
// something to log. The commit's ECB ends with ecb.ErrIPL, and the system restarts
// as for [System.IPL]. One point can be set at a time; [System.Planned] says
// whether it has fired.
func (s *System) CrashAt(point commit.CrashPoint) error { return system.Of(s).CrashAt(point) }

// Planned returns the faults that were injected for a later time, and the crash points,
// in the order that they were set. An experiment in which one never fired did not
// try what it meant to.
func (s *System) Planned() []PlannedFault { return system.Of(s).Planned() }
