package system

import (
	"slices"

	"github.com/tpfsim/tpfsim/dasd/store"
)

// A Frozen is a system at rest, with its memory and its clock. Unlike those that start
// from a [Snapshot], its copies go on exactly as it would have.
type Frozen struct{ system *System }

// CanFreeze reports whether the system's memory has nothing that [System.Freeze] cannot
// copy, such as an ECB, a timer, an event, a delayed file or VSAM's catalog.
func (s *System) CanFreeze() bool {
	_, inMemory := s.Store.(*store.Memory)
	return inMemory && s.err == nil && s.State() == s.config.State && len(s.planned) == 0 && s.backlog.Len() == 0 &&
		s.Kernel.Empty() && s.Machine.Blank() && s.Disk.Delayed() == 0
}

// Freeze closes a system that can freeze, and keeps it to be copied.
func (s *System) Freeze() (*Frozen, error) {
	s.Pools.Save(s.Store)
	return &Frozen{s}, s.Close()
}

// Start starts a copy. Any number can be started, on any goroutines.
func (f *Frozen) Start() (*System, error) {
	from := f.system
	s := assemble(from.model, from.Store.(*store.Memory).Fork(), from.declared, from.options)
	s.boot.Fire = s.restarted // everything has landed, so there is nothing to redo
	if err := s.Settle(); err != nil {
		return nil, err
	}
	s.Kernel.CopyFrom(from.Kernel)
	s.Disk.CopyFrom(from.Disk)
	s.Log.CopyFrom(from.Log)
	s.Machine.CopyFrom(from.Machine)
	s.Globals.CopyFrom(from.Globals)
	s.boot.Fire, s.messages, s.settingUp = s.redo, from.messages, false
	s.errorLog.dumps, s.errorLog.deadlocks = slices.Clip(from.errorLog.dumps), slices.Clip(from.errorLog.deadlocks)
	return s, nil
}
