package sim

import (
	"time"

	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Config describes a system, with the keys that docs/reference/configuration.md explains.
// A field left at its zero value gets its default.
type Config = system.Config

// The types of a [Config]'s fields.
type (
	DASD           = system.DASD           // the disk modules
	VFA            = system.VFA            // the record cache
	DataFile       = system.DataFile       // records to load into a new system
	Path           = system.Path           // of a file or a folder
	Param          = system.Param          // the value of a $name
	DeadlockAnswer = system.DeadlockAnswer // of the user exit CLUD
	Delay          = system.Delay          // a virtual time, constant or drawn
)

// What becomes of a deadlocked ECB.
const (
	DeadlockError  = system.DeadlockError  // its find ends with ecb.ErrDeadlock
	DeadlockExit   = system.DeadlockExit   // it exits with dump D9
	DeadlockIgnore = system.DeadlockIgnore // it goes on waiting
)

// Constant returns a delay that is always d.
func Constant(d time.Duration) Delay { return system.Constant(d) }

// Exponential returns a delay that is exponentially distributed. [Delay] reads the other
// distributions from text.
func Exponential(mean time.Duration) Delay { return system.Exponential(mean) }
