package system

import (
	"time"

	"go.uber.org/zap"

	"github.com/tpfsim/tpfsim/commit/scope"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/dasd/pool"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/cpu"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint"
)

// An iplKind says whether memory survives an IPL (DASD-118, DASD-119).
type iplKind bool

const (
	powerFailure iplKind = false
	softwareIPL  iplKind = true
)

func (k iplKind) String() string {
	if k == softwareIPL {
		return "software IPL"
	}
	return "power failure"
}

// IPL is a power failure and the whole restart, which ends in 1052 state.
func (s *System) IPL() error {
	s.PowerFail()
	return s.Settle()
}

// SoftwareIPL is [System.IPL] with memory kept, as ZRIPL does it: what VFA had
// delayed is filed.
func (s *System) SoftwareIPL() error {
	s.ipl(softwareIPL, keypoint.State1052)
	return s.Settle()
}

// PowerFail is the instant of [System.IPL].
func (s *System) PowerFail() { s.ipl(powerFailure, keypoint.State1052) }

// ipl ends the system's memory and starts a restart that leads to a state.
func (s *System) ipl(kind iplKind, to keypoint.State) {
	if s.err != nil {
		return
	}
	s.log("IPL", zap.Stringer("kind", kind))
	s.Control.IPL(to)
	s.Kernel.Announce(event.IPL, 0, kind)
	s.Disk.Stop(kind == softwareIPL)
	s.Log.Stop()
	s.Pools.Save(s.Store)
	s.Machine.Stop()
	s.Kernel.Drop()
	s.restart(s.config.IPLTime.Draw(s.Kernel.Rand()))
}

// restart gives the system new memory, and schedules redo.
func (s *System) restart(after time.Duration) {
	pools, err := pool.Load(s.Kernel, s.Layout, s.Store)
	if err != nil {
		s.fail(inFolder(s.options.Dir, err))
		return
	}
	s.Disk, s.Holds, s.Pools = disk.New(s.Kernel, s.Layout, s.Store, s.Hardware), hold.NewTable(s.Kernel), pools
	logConfig := s.commitConfig()
	logConfig.Crash = &s.crash
	s.Log = scope.NewLog(logConfig, s.Kernel, s.Disk, s.Holds, s.Pools)
	s.Machine = ecb.NewMachine(s.machineParts())
	for _, value := range s.shared {
		s.Machine.Share(value)
	}
	s.Kernel.After(after, &s.boot)
}

// Share makes a value available to programs by its type, now and after each IPL.
func (s *System) Share(value any) {
	s.shared = append(s.shared, value)
	s.Machine.Share(value)
}

func (s *System) redo() {
	s.fail(inFolder(s.options.Dir, s.Log.Recover(s.Layout, s.restarted)))
}

func (s *System) restarted() {
	for _, h := range s.hooks {
		if h.restart != nil && s.err == nil {
			s.fail(inFolder(s.options.Dir, h.restart()))
		}
	}
	if s.err == nil {
		s.Control.Restarted(s.Disk, s.Globals)
	}
}

func (s *System) machineParts() ecb.MachineParts {
	c := &s.config
	answers := [...]hold.Answer{DeadlockError: hold.PostError, DeadlockExit: hold.ForceExit, DeadlockIgnore: hold.Ignore}
	return ecb.MachineParts{
		Kernel: s.Kernel, Layout: s.Layout, Disk: s.Disk, Holds: s.Holds, Pools: s.Pools, Log: s.Log, Cycle: s.Control,
		Programs: s.programs,

		CPU:      cpu.Config{IStreams: c.IStreams, MaxThreads: c.MaxECBs, Watchdog: s.options.Watchdog},
		CallCost: c.CallCost.delay, Timeout: c.Timeout.Mean(), ECBStorage: c.ECBStorage, Strict: s.options.Strict, Untimed: c.Untimed,
		Deadlock: answers[c.Deadlock], DeadlockScan: c.DeadlockScan.Mean(), DeadlockQueue: c.DeadlockQueue,

		Dumped: s.errorLog.dumped, Deadlocked: s.errorLog.deadlocked, Catastrophe: s.errorLog.catastrophe,
	}
}
