package ecb

import (
	"cmp"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/event"
)

// Findc starts to read the record that an empty level's FARW names. The block
// and the outcome are there after [ECB.Waitc] (DASD-51). It takes [GDS].
func (e *ECB) Findc(ref Ref, flags ...Flag) {
	e.enter("findc")
	e.find(ref, e.options(flags, GDS), disk.AnyCopy)
}

// Finhc is [ECB.Findc] that first holds the record, queuing if it must (DASD-75).
func (e *ECB) Finhc(ref Ref, flags ...Flag) {
	e.enter("finhc")
	e.find(ref, e.options(flags, GDS)|Hold, disk.AnyCopy)
}

// Finwc reads a record, waits for all the ECB's I/O, and returns the block. The
// error is the gross [IOStatus], so it may be another level's. After
// [ErrRecordID] or [ErrRCC] the block is on the level all the same (DASD-56).
// It takes [GDS].
func (e *ECB) Finwc(ref Ref, flags ...Flag) (Block, error) {
	e.enter("finwc")
	return e.awaitBlock(e.find(ref, e.options(flags, GDS), disk.AnyCopy))
}

// Fiwhc is [ECB.Finwc] that first holds the record. After [ErrRecordID] or
// [ErrRCC] the record is held; after any other error it is not (DASD-57, DASD-59).
func (e *ECB) Fiwhc(ref Ref, flags ...Flag) (Block, error) {
	e.enter("fiwhc")
	return e.awaitBlock(e.find(ref, e.options(flags, GDS)|Hold, disk.AnyCopy))
}

// FindRecord is find_record_ext: it fills the FARW and finds. With no address,
// each zero field keeps what the level has (DASD-62). With one, a zero ID or RCC
// is not checked. It takes [GDS], [Hold] and [NoWait], and with NoWait returns no block.
func (e *ECB) FindRecord(ref Ref, farw FARW, flags ...Flag) (Block, error) {
	e.enter("find_record")
	options := e.options(flags, GDS|Hold|NoWait)
	e.fillFARW(ref, farw)
	s := e.find(ref, options, disk.AnyCopy)
	if options.has(NoWait) {
		return nil, nil
	}
	return e.awaitBlock(s)
}

func (e *ECB) fillFARW(ref Ref, farw FARW) {
	own := e.slot(ref).farw
	if farw.Address == 0 {
		farw.Address, farw.ID, farw.RCC = own.Address, cmp.Or(farw.ID, own.ID), cmp.Or(farw.RCC, own.RCC)
	}
	farw.Extension = cmp.Or(farw.Extension, own.Extension)
	e.SetFARW(ref, farw)
}

// Finsc is [ECB.Findc] from the prime copy or, with [Duplicate], the other. It
// goes past VFA, and is a system error in a commit scope (DASD-120, TX-68).
func (e *ECB) Finsc(ref Ref, flags ...Flag) {
	e.enter("finsc")
	e.find(ref, 0, e.singleCopy(flags))
}

func (e *ECB) singleCopy(flags []Flag) disk.Copy {
	if e.scopes.Active() {
		e.fail(singleInScope, "%s cannot be used inside a commit scope", e.entry.Call)
	}
	if e.options(flags, Duplicate).has(Duplicate) {
		return disk.DuplicateCopy
	}
	return disk.PrimeCopy
}

// Holds reports whether the ECB holds a record. One that it has unheld in a
// scope does not count (TX-27).
func (e *ECB) Holds(a dasd.Address) bool {
	return e.machine.parts.Holds.Level(&e.owner, a) == hold.ECBLevel
}

func (e *ECB) awaitBlock(s *slot) (Block, error) {
	e.busy = 0 // even when VFA spares the ECB the wait (ECB-109)
	if err := e.awaitIO(); err != nil {
		return nil, err
	}
	return s.block, nil
}

// resolve returns the address that the slot's FARW stands for, and its section.
// The section is nil if the address is invalid.
func (s *slot) resolve(general bool) (dasd.Address, *layout.Section) {
	m, a := s.ecb.machine.parts.Layout, s.farw.Address
	if !general {
		if !layout.Online(a) {
			return a, nil
		}
		return a, m.Section(a)
	}
	if n := int(s.farw.Extension); n >= 1 && n <= len(m.DataSets) && a >= 1 && uint64(a) <= m.DataSets[n-1].Count {
		return m.DataSets[n-1].Address(uint64(a) - 1), m.DataSets[n-1]
	}
	return a, nil
}

// target is resolve with the checks that finds, files and unholds share.
func (e *ECB) target(s *slot, options Flag) (dasd.Address, *layout.Section) {
	a, section := s.resolve(options.has(GDS))
	e.noteAddress(a)
	if section != nil && e.scopes.Suspended(a) {
		e.fail(suspendedRecord, "%s belongs to a commit scope that this ECB has suspended", e.name(a))
	}
	return a, section
}

func (e *ECB) name(a dasd.Address) string { return e.machine.parts.Layout.Name(a) }

func (e *ECB) find(ref Ref, options Flag, c disk.Copy) *slot {
	s := e.emptySlot(ref, findOccupied)
	a, section := e.target(s, options)
	if section == nil {
		e.warn(findInvalid, "%s", s.whyInvalid(options))
		s.startIO()
		s.detail = ErrInvalidAddress
		return s
	}
	e.checkOpen(s, options)
	s.holding = options.has(Hold)
	if s.holding {
		e.checkNotHeld(a)
	}
	e.attach(s, section.Size)
	s.asked, s.address, s.copy = s.farw, a, c
	s.startIO()
	if s.holding && !e.machine.parts.Holds.Acquire(&e.owner, a, &s.request) {
		clear(s.block)
		e.expectIO()
		return s
	}
	s.read()
	return s
}

func (s *slot) whyInvalid(options Flag) string {
	if options.has(GDS) {
		return "the FARW of " + s.ref.String() + " names no record of a general data set; set it with gdsnc or gdsrc"
	}
	return "the FARW of " + s.ref.String() + " has " + s.farw.Address.String() + ", which is no record's file address"
}

// holdUnread holds a record without reading it. If it must queue, it waits for all the
// ECB's I/O. The error is that of the hold alone, so the caller can tell whether it has it.
func (e *ECB) holdUnread(s *slot, a dasd.Address) error {
	if e.machine.parts.Holds.Acquire(&e.owner, a, &s.request) {
		return nil
	}
	s.startIO()
	e.expectIO()
	_ = e.awaitIO()
	if s.detail != 0 {
		return s.detail
	}
	return nil
}

func (e *ECB) checkNotHeld(a dasd.Address) {
	if e.Holds(a) || e.owner.Wants(a) {
		e.fail(alreadyHeld, "this ECB already holds %s, and holds do not nest", e.name(a))
	}
}

// read fills the slot's block, and makes the checks of a find (DASD-54).
func (s *slot) read() {
	e := s.ecb
	m := e.machine
	if image, buffered := e.scopes.Find(s.address); buffered {
		store.Expand(s.block, image)
		e.announceRecord(event.Find, s.address, s.block.ID())
	} else {
		request := disk.Request{Address: s.address, ECB: e.entry.ID, Copy: s.copy, Done: s, HandedOver: m.handingOver == s.address}
		if s.address == e.unfiled.Address {
			request.ID = e.unfiled.ID
		}
		switch m.parts.Disk.Read(request, s.block) {
		case disk.Started:
			e.expectIO()
		case disk.Failed:
			s.abandon(ErrHardware)
			if s.holding {
				m.parts.Holds.TakeBack(&s.request)
			}
			return
		case disk.Finished:
			if request.HandedOver && m.parts.Kernel.Choosing() && e.phase == event.Hold && len(e.owner.Requests()) == 0 {
				// It goes on as after a read, so that the explorer need not try its request
				// both before the filuc and after.
				e.owner.Stalled = false
				e.setPhase(event.IO)
			}
		}
	}
	if s.asked.ID != 0 && s.asked.ID != s.block.ID() {
		s.detail |= ErrRecordID
	}
	if s.asked.RCC != 0 && s.asked.RCC != s.block.RCC() {
		s.detail |= ErrRCC
	}
}

// abandon ends a find with no block.
func (s *slot) abandon(status IOStatus) {
	s.drop()
	s.detail |= status
}

// Granted is called when the slot gets the hold that it queued for.
func (s *slot) Granted() {
	if s.block != nil {
		s.read()
	}
	s.ecb.granted()
}

// Withdrawn is called when the slot's request for a hold is cancelled.
func (s *slot) Withdrawn() {
	s.abandon(0)
	s.ecb.ioEnded()
}

func (e *ECB) announceRecord(kind event.Kind, a dasd.Address, id dasd.RecordID) {
	if k := e.machine.parts.Kernel; k.Heard(kind) {
		ev := k.Event(kind, e.entry.ID)
		ev.Address, ev.ID = a, id
		if kind == event.Find {
			ev.Source = event.FromScope
		}
		k.Send()
	}
}

func (e *ECB) warnHardware(a dasd.Address) {
	e.warn(hardwareError, "no copy of %s can be reached; its prime copy is on module %d", e.name(a), e.machine.parts.Disk.ModuleOf(a))
}
