package sim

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

// IPL is a power failure and the whole restart, which ends in 1052 state. Every
// ECB, hold and open scope is lost, each write in flight did or did not land,
// and what was committed is redone from the recovery log.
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

// PowerFail is the instant of [System.IPL]. The restart goes on as the system is
// given time, and the power can fail again meanwhile.
func (s *System) PowerFail() { s.ipl(powerFailure, keypoint.State1052) }

// ipl ends the system's memory and starts a restart that leads to a state.
func (s *System) ipl(kind iplKind, to keypoint.State) {
	if s.err != nil {
		return
	}
	c := &s.core
	s.log("IPL", zap.Stringer("kind", kind))
	c.Cycle.IPL(to)
	c.Kernel.Announce(event.IPL, 0, kind)
	c.Disk.Stop(kind == softwareIPL)
	c.Log.Stop()
	c.Pools.Save(c.Store)
	c.Machine.Stop()
	c.Kernel.Drop()
	s.restart(s.config.IPLTime.Draw(c.Kernel.Rand()))
}

// restart gives the system new memory, and schedules redo.
func (s *System) restart(after time.Duration) {
	c := &s.core
	pools, err := pool.Load(c.Kernel, c.Layout, c.Store)
	if err != nil {
		s.fail(inFolder(s.options.Dir, err))
		return
	}
	c.Disk, c.Holds, c.Pools = disk.New(c.Kernel, c.Layout, c.Store, c.Hardware), hold.NewTable(c.Kernel), pools
	logConfig := s.commitConfig()
	logConfig.Crash = &s.crash
	c.Log = scope.NewLog(logConfig, c.Kernel, c.Disk, c.Holds, c.Pools)
	c.Machine = ecb.NewMachine(s.machineParts())
	c.Kernel.After(after, &s.boot)
}

func (s *System) redo() {
	s.fail(inFolder(s.options.Dir, s.core.Log.Recover(s.core.Layout, s.restarted)))
}

func (s *System) restarted() {
	for _, h := range s.hooks {
		if h.restart != nil && s.err == nil {
			s.fail(inFolder(s.options.Dir, h.restart()))
		}
	}
	if s.err == nil {
		s.core.Cycle.Restarted(s.core.Disk, s.core.Globals)
	}
}

func (s *System) machineParts() ecb.MachineParts {
	c, core := &s.config, &s.core
	answers := [...]hold.Answer{DeadlockError: hold.PostError, DeadlockExit: hold.ForceExit, DeadlockIgnore: hold.Ignore}
	return ecb.MachineParts{
		Kernel: core.Kernel, Layout: core.Layout, Disk: core.Disk, Holds: core.Holds, Pools: core.Pools, Log: core.Log, Cycle: core.Cycle,
		Programs: s.programs,

		CPU:      cpu.Config{IStreams: c.IStreams, MaxThreads: c.MaxECBs, Watchdog: s.options.Watchdog},
		CallCost: c.CallCost.delay, Timeout: c.Timeout.Mean(), ECBStorage: c.ECBStorage, Strict: s.options.Strict, Untimed: c.Untimed,
		Deadlock: answers[c.Deadlock], DeadlockScan: c.DeadlockScan.Mean(), DeadlockQueue: c.DeadlockQueue,

		Dumped: s.journal.dumped, Deadlocked: s.journal.deadlocked, Catastrophe: s.journal.catastrophe,
	}
}
