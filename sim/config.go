package sim

import (
	"time"

	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Config describes a system, with the keys that docs/reference/configuration.md explains.
// A field left at its zero value gets its default.
type Config = system.Config

// DASD describes the disk modules.
type DASD = system.DASD

// VFA describes the record cache.
type VFA = system.VFA

// A DataFile is an export, or with Into a CSV file, to load into a new system.
type DataFile = system.DataFile

// A Path is a string that names a file or a folder.
type Path = system.Path

// A Param is a string that holds the value of a $name.
type Param = system.Param

// A Delay is a virtual time, constant or drawn afresh. The zero value means the default.
type Delay = system.Delay

// A DeadlockAnswer is what the user exit CLUD says to do with a deadlocked ECB.
type DeadlockAnswer = system.DeadlockAnswer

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
