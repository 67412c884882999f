package system

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/enum"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/tpfdf"
	"github.com/tpfsim/tpfsim/vsam"
)

// A Config describes a system. A field left at its zero value gets the default
// that its comment gives. The default costs are assumptions, not measurements
// of a mainframe.
type Config struct {
	// Layout says which records the system has.
	dasd.Layout
	// Globals declares the global records.
	Globals []keypoint.Global `toml:"global"`
	// DBDefs declares the TPFDF files.
	DBDefs []tpfdf.DBDef `toml:"dbdef"`
	// DSECTs name the fields of records and LRECs.
	DSECTs []dsect.DSECT `toml:"dsect"`
	// Params are the values that steps and messages know as $name.
	Params map[string]Param `toml:"params"`
	// IDCAMS holds commands that are run once, on a new system.
	IDCAMS string `toml:"idcams"`
	// VSAM has the settings of the record calls.
	VSAM vsam.Config `toml:"vsam"`
	// Data lists files that are loaded once, into a new system: after IDCAMS, and
	// before InitProgram.
	Data []DataFile `toml:"data"`
	// Programs are what messages, creates and enters can name.
	Programs map[string]ecb.Program `toml:"-"`
	// InitProgram names one of Programs that is run once, on a new system. A folder
	// stores all of its work, or none.
	InitProgram string `toml:"-"`
	// Application names what the system is for. A stored system remembers it, so
	// that whoever opens the system later knows which checks apply.
	Application string `toml:"-"`
	// Untimed makes calls, I/O and instructions take no virtual time, whatever their
	// costs are set to. Baselines are recorded so.
	Untimed bool `toml:"-"`

	// IStreams counts the CPUs: 1.
	IStreams int `toml:"istreams"`
	// CodePage is "ascii", "ibm037" or "ibm1047": that of the stored system, or ascii.
	CodePage string `toml:"codepage"`
	// State is the one that the system is in once it has started: NORM.
	State keypoint.State `toml:"state"`
	// CallCost is the CPU time of a call: 1us.
	CallCost Delay `toml:"call_cost"`
	// Timeout is how long an ECB may run without giving up control: 500ms.
	Timeout Delay `toml:"timeout"`
	// MaxECBs is the count of ECBs at which the input list shuts down: 2,000.
	MaxECBs int `toml:"max_ecbs"`
	// ECBStorage is how many bytes of blocks one ECB may have: 16 MB.
	ECBStorage int `toml:"ecb_storage"`
	// IPLTime passes between a failure and the start of redo: 1s.
	IPLTime Delay `toml:"ipl_time"`

	// Deadlock is what becomes of a deadlocked ECB: [DeadlockError].
	Deadlock DeadlockAnswer `toml:"deadlock"`
	// DeadlockScan is how often the detector looks: 1s.
	DeadlockScan Delay `toml:"deadlock_scan"`
	// DeadlockQueue is the count of waiters for one record that makes it look at once: 100.
	DeadlockQueue int `toml:"deadlock_queue"`

	// CommitBuffers is how many records one ECB may have filed in open scopes: 1,000.
	CommitBuffers int `toml:"commit_buffers"`
	// LogBlocks is the size of the recovery log in 4 KB blocks: 4,096, or as
	// many as the largest commit needs.
	LogBlocks int `toml:"log_blocks"`

	DASD DASD `toml:"dasd"`
	VFA  VFA  `toml:"vfa"`
}

// DASD describes the disk modules. The recovery log has one more to itself.
type DASD struct {
	// Modules counts them: 16.
	Modules int `toml:"modules"`
	// Service is the time of one read or write: exp(300us).
	Service Delay `toml:"service"`
	// Read and Write each take the place of Service for their kind of I/O, and Log
	// for all that the recovery log's module does.
	Read  Delay `toml:"read"`
	Write Delay `toml:"write"`
	Log   Delay `toml:"log"`
	// Duplicate keeps every fixed and pool record on two modules (DASD-122).
	Duplicate bool `toml:"duplicate"`
	// Recopy is how long a module that comes up again stays stale: 1s.
	Recopy Delay `toml:"recopy"`
}

// VFA describes the record cache. The RIAT says which records it keeps.
type VFA struct {
	// Buffers is how many records it keeps: 10,000.
	Buffers int `toml:"buffers"`
	// Age is how long a delayed file may wait: 10s.
	Age Delay `toml:"age"`
}

// withDefaults fills in every setting that was left out.
func (c Config) withDefaults() Config {
	c.IStreams = cmp.Or(c.IStreams, 1)
	c.State = cmp.Or(c.State, keypoint.Norm)
	c.CallCost = cmp.Or(c.CallCost, Constant(time.Microsecond))
	c.Timeout = cmp.Or(c.Timeout, Constant(500*time.Millisecond))
	c.MaxECBs = cmp.Or(c.MaxECBs, 2000)
	c.ECBStorage = cmp.Or(c.ECBStorage, 16<<20)
	c.IPLTime = cmp.Or(c.IPLTime, Constant(time.Second))
	c.DeadlockScan = cmp.Or(c.DeadlockScan, Constant(time.Second))
	c.DeadlockQueue = cmp.Or(c.DeadlockQueue, 100)
	c.CommitBuffers = cmp.Or(c.CommitBuffers, 1000)
	c.LogBlocks = cmp.Or(c.LogBlocks, max(4096, 2*c.CommitBuffers))
	c.DASD.Modules = cmp.Or(c.DASD.Modules, 16)
	c.DASD.Service = cmp.Or(c.DASD.Service, Exponential(300*time.Microsecond))
	c.DASD.Recopy = cmp.Or(c.DASD.Recopy, Constant(time.Second))
	c.VFA.Buffers = cmp.Or(c.VFA.Buffers, 10_000)
	c.VFA.Age = cmp.Or(c.VFA.Age, Constant(10*time.Second))
	return c
}

// A DeadlockAnswer is what the user exit CLUD says to do with a deadlocked ECB.
type DeadlockAnswer uint8

// The answers (DASD-92 to DASD-94).
const (
	DeadlockError  DeadlockAnswer = iota // 8: its find ends with [ecb.ErrDeadlock]
	DeadlockExit                         // 4: it exits with dump D9
	DeadlockIgnore                       // 0: it goes on waiting
)

var deadlockNames = enum.Names[DeadlockAnswer]{"error", "exit", "ignore"}

func (a DeadlockAnswer) String() string { return deadlockNames.Of(a) }

// MarshalText returns "error", "exit" or "ignore".
func (a DeadlockAnswer) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads "error", "exit" or "ignore".
func (a *DeadlockAnswer) UnmarshalText(text []byte) error {
	if named, ok := deadlockNames.Find(string(text)); ok {
		*a = named
		return nil
	}
	return fmt.Errorf(`%q must be "error", "exit" or "ignore"`, text)
}

// A Path is a string that names a file or a folder. In TOML it is relative to
// the file that has it; in Go and on the command line, to the current folder.
type Path = settings.Path

// A Param is a string that holds the value of one of [Config.Params]: a whole
// number, a fraction, true or false, a time, or any text.
type Param = settings.Scalar
