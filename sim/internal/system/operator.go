package system

import (
	"fmt"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

// An Operator changes a system from outside any ECB, as the operator's commands
// do. It takes no holds and belongs to no commit scope. The I/O that it starts
// ends once the system is given time, as by [System.Settle].
type Operator struct{ system *System }

// Operator returns the system's operator.
func (s *System) Operator() Operator { return Operator{s} }

// The commands that the system keypoint names as having changed it (KP-85).
const (
	byZGLBL = "ZGLBL"
	byZSYSG = "ZSYSG"
)

// ReadRecord finds a record, as ZDFIL does (KP-101). Unlike [System.PeekAddress]
// it does I/O, and so fails if no copy can be reached.
func (o Operator) ReadRecord(a dasd.Address) (ecb.Block, error) { return o.read(a, disk.AnyCopy) }

func (o Operator) read(a dasd.Address, from disk.Copy) (ecb.Block, error) {
	s := o.system
	size, err := s.recordSize(a)
	if err != nil {
		return nil, err
	}
	record := make(ecb.Block, size)
	request := disk.Request{Address: a, Copy: from, Done: disk.CompletionFunc(func() {})}
	if s.Disk.Read(request, record) == disk.Failed {
		return nil, o.unreachable(a)
	}
	return record, s.Store.Err()
}

// WriteRecord files a whole record in VFA and on both its modules with no delay,
// as ZAFIL does (KP-98). An ECB that holds the record may file over it.
func (o Operator) WriteRecord(a dasd.Address, record ecb.Block) error {
	s := o.system
	size, err := s.recordSize(a)
	if err != nil {
		return err
	}
	if len(record) != size {
		return fmt.Errorf("%s has %d bytes, not %d", s.layout.Name(a), size, len(record))
	}
	switch s.Disk.Write(disk.Request{Address: a}, record) {
	case disk.Failed:
		return o.unreachable(a)
	case disk.Finished:
		_, _ = o.read(a, disk.PrimeCopy) // only for its effect: it flushes the record from VFA (DASD-120)
	case disk.Started:
	}
	return nil
}

func (o Operator) unreachable(a dasd.Address) error {
	s := o.system
	return fmt.Errorf("no copy of %s can be reached; its prime copy is on module %d", s.layout.Name(a), s.Disk.ModuleOf(a))
}

// DelayFiles turns VFA's delayed filing on or off until the next cycle, as ZVFAC
// does. Turning it off files what was delayed.
func (o Operator) DelayFiles(on bool) error {
	s := o.system
	if s.err != nil {
		return s.err
	}
	if state := s.State(); on && !state.DelaysFiles() {
		return fmt.Errorf("VFA delays files only in NORM state, and the system is in %v", state)
	}
	s.Disk.SetDelaying(on)
	return nil
}

// ForceExit ends the ECB that has an ID with dump D9, as ZECBL does.
func (o Operator) ForceExit(id uint64) error {
	s := o.system
	if s.err != nil {
		return s.err
	}
	if !s.Machine.ForceExit(event.ECB(id)) {
		return fmt.Errorf("ECB %d is not in use", id)
	}
	return nil
}

// DetectDeadlocks turns the detector on or off, as ZSYSG does. The switch is in
// the system keypoint, so it outlasts an IPL (DASD-99).
func (o Operator) DetectDeadlocks(on bool) error {
	s := o.system
	if s.err != nil {
		return s.err
	}
	s.Machine.DetectDeadlocks(on)
	s.Globals.SetDeadlockDetection(on, byZSYSG)
	return nil
}

// DefineGlobal adds a format-2 global with the name and attributes of g, as ZGLBL
// does. It has no size until [Operator.InitializeGlobal] gives it one (KP-108).
func (o Operator) DefineGlobal(g keypoint.Global) error {
	s := o.system
	if s.err != nil {
		return s.err
	}
	defined := keypoint.Global{Name: g.Name}
	copyAttributes(&defined, g)
	return s.Globals.Define(defined, byZGLBL)
}

// InitializeGlobal gives a format-2 global a size and contents, in memory and on
// DASD (KP-106). Contents shorter than the size are padded with zeros.
func (o Operator) InitializeGlobal(name string, size int, contents []byte) error {
	r, err := o.global(name)
	if err != nil {
		return err
	}
	if len(contents) > size {
		return fmt.Errorf("%s: the contents have %d bytes, and the size is %d", r.Name, len(contents), size)
	}
	return o.system.Globals.Initialize(r, size, contents, byZGLBL)
}

// AlterGlobal makes the format-2 global that g names keypointable, synchronizable
// and protected as g is. Its size and contents stay.
func (o Operator) AlterGlobal(g keypoint.Global) error {
	r, err := o.global(g.Name)
	if err != nil {
		return err
	}
	copyAttributes(&r.Global, g)
	o.system.Globals.Redefined(r, byZGLBL)
	return nil
}

// DeleteGlobal removes a format-2 global. Its file copy is left alone (KP-79).
func (o Operator) DeleteGlobal(name string) error {
	r, err := o.global(name)
	if err != nil {
		return err
	}
	o.system.Globals.Delete(r, byZGLBL)
	return nil
}

func (o Operator) global(name string) (*global.Record, error) {
	if err := o.system.err; err != nil {
		return nil, err
	}
	return o.system.Globals.Named(name)
}

func copyAttributes(to *keypoint.Global, from keypoint.Global) {
	to.Keypointable = from.Keypointable
	to.Synchronizable = from.Synchronizable
	to.Protected = from.Protected
}
