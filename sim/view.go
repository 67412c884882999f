package sim

import (
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/cpu"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A View shows a system to tools that only watch, such as reports and traces.
// Nothing in it takes virtual time or changes the system, and it stays valid
// across an IPL.
//
// It is for tpfsim's own tools. It gives internal types, and is not promised.
type View struct{ system *System }

// View gives a read-only view of the system.
func (s *System) View() View { return View{s} }

// Layout gives the map of the records, with the code page. It must not be changed.
func (v View) Layout() *layout.Map { return v.system.core.Layout }

// Listen sends a listener every event but those of the kinds excepted, until
// stop is called.
func (v View) Listen(l event.Listener, except ...event.Kind) (stop func()) {
	return v.system.core.Kernel.Listen(l, except...)
}

// IsNew reports whether the system was made at this start, and not found in a
// folder or a snapshot.
func (v View) IsNew() bool { return v.system.isNew }

// ListenClosely sends a listener every event, the details too, until stop is called.
func (v View) ListenClosely(l event.Listener) (stop func()) {
	return v.system.core.Kernel.ListenClosely(l)
}

// WatchReads tells read the address of each record and global that is used, by an ECB or
// from outside, until stop is called. It takes the place of any earlier watch, and is
// not for use while the explorer makes the choices.
func (v View) WatchReads(read func(dasd.Address)) (stop func()) {
	k := v.system.core.Kernel
	k.SetWitness(readWitness(read))
	return func() { k.SetWitness(nil) }
}

type readWitness func(dasd.Address)

func (read readWitness) Touch(r kernel.Resource, _ bool) {
	if r.Kind == kernel.RecordResource || r.Kind == kernel.GlobalResource {
		read(dasd.Address(r.ID))
	}
}

// ECBsInUse counts the ECBs that exist.
func (v View) ECBsInUse() int { return v.system.core.Machine.InUse() }

// IStreams describes each I-stream.
func (v View) IStreams() []cpu.IStreamStatus { return v.system.core.Machine.IStreams() }

// DetectsDeadlocks gives the switch that [Operator.DetectDeadlocks] sets.
func (v View) DetectsDeadlocks() bool { return !v.system.core.Globals.System().NoDeadlockDetection }

// Released counts the addresses of a pool that wait for a directory update.
func (v View) Released(p dasd.Pool) uint64 { return v.system.core.Pools.Released(p) }

// DelayedFiles counts the records that VFA has not yet written.
func (v View) DelayedFiles() int { return v.system.core.Disk.Delayed() }

// UnloggedFiles counts the files that an IPL now would lose.
func (v View) UnloggedFiles() int { return v.system.core.Disk.Unlogged() }

// Modules counts the modules that hold records. The recovery log's has the next number.
func (v View) Modules() int { return v.system.core.Hardware.Modules }

// ModuleDown reports whether a module is down.
func (v View) ModuleDown(module int) bool { return v.system.core.Hardware.Down(module) }

// RecopyTime gives how long a module that comes up is recopied from its partner.
func (v View) RecopyTime() time.Duration { return v.system.core.Hardware.Recopy }
