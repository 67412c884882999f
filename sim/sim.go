package sim

import "github.com/tpfsim/tpfsim/sim/internal/system"

// Types of a system.
type (
	System         = system.System
	Check          = system.Check
	Config         = system.Config
	DASD           = system.DASD
	VFA            = system.VFA
	DataFile       = system.DataFile
	DeadlockAnswer = system.DeadlockAnswer
	Delay          = system.Delay
	Entry          = system.Entry
	Fault          = system.Fault
	FaultKind      = system.FaultKind
	Frozen         = system.Frozen
	Holder         = system.Holder
	Message        = system.Message
	Operator       = system.Operator
	Options        = system.Options
	Outcome        = system.Outcome
	Param          = system.Param
	Path           = system.Path
	PlannedFault   = system.PlannedFault
	Snapshot       = system.Snapshot
	Timer          = system.Timer
)

// Constants of a system.
const (
	DeadlockError  = system.DeadlockError
	DeadlockExit   = system.DeadlockExit
	DeadlockIgnore = system.DeadlockIgnore
	ModuleDown     = system.ModuleDown
	ModuleUp       = system.ModuleUp
	ModuleSlow     = system.ModuleSlow
	IOError        = system.IOError
	IOErrorEnds    = system.IOErrorEnds
	PowerFailure   = system.PowerFailure
)

// Errors and functions of a system.
var (
	ErrClosed     = system.ErrClosed
	ErrRestricted = system.ErrRestricted
	ErrRunaway    = system.ErrRunaway
	ErrStuck      = system.ErrStuck
	New           = system.New
	Import        = system.Import
	Constant      = system.Constant
	Exponential   = system.Exponential
	ParseDelay    = system.ParseDelay
)
