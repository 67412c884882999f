package ecb

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

// Machine code reads its levels with no call, and each of its loads and stores can be
// checked as it happens. This file gives an [Interpreter] what it needs for that.

// WatchBlocks has released called with each block that leaves the ECB before it exits, so
// that an interpreter can unmap it.
func (e Internals) WatchBlocks(released func(Block)) { e.blockReleased = released }

// drop takes the block off a slot.
func (s *slot) drop() {
	e := s.ecb
	if e.blockReleased != nil && s.block != nil {
		e.blockReleased(s.block)
	}
	e.storage -= len(s.block)
	s.block = nil
}

// A LevelState is a live view of a level or a DECB. Unlike [ECB.Block], it can be read
// while I/O is pending.
type LevelState slot

// Level returns the state of a level or a DECB.
func (e Internals) Level(ref Ref) *LevelState { return (*LevelState)(e.slot(ref)) }

// FARW returns the level's FARW, to read or to change. The caller must see that the address fits.
func (l *LevelState) FARW() *FARW { return &l.farw }

// Block returns the level's block, or nil.
func (l *LevelState) Block() Block { return l.block }

// Detail returns the level's detail error byte.
func (l *LevelState) Detail() IOStatus { return l.detail }

// Busy reports whether the level has I/O that still needs a waitc.
func (l *LevelState) Busy() bool { return l.busy }

// UsedLevels returns a bit for each level that is not as it is in a new ECB, with D0's lowest.
func (e Internals) UsedLevels() (used uint16) {
	for i, s := range &e.levels {
		if s != nil && (s.block != nil || s.farw != FARW{} || s.detail != 0) {
			used |= 1 << i
		}
	}
	return used
}

// Release releases a level's block as a part of the latest call.
func (e Internals) Release(ref Ref) { e.idleSlot(ref).release() }

// HasDECB reports whether the ECB has a DECB in use.
func (e Internals) HasDECB(d *DECB) bool { return d.validIn(e.ECB) }

// DECBName returns the name that a DECB was created with.
func (e Internals) DECBName(d *DECB) string { return d.name }

// FaceType is [ECB.Face] for a FARW that may be anywhere. It returns the record's type.
func (e Internals) FaceType(recordType string, ordinal uint64) (*layout.Section, error) {
	e.enter("face")
	section, err := e.fixedType(recordType, ordinal)
	if err == nil && section.Base.Wide() {
		return nil, ErrNeedsDECB
	}
	return section, err
}

// GaveUpControl reports whether the ECB gave up control in its latest call.
func (e Internals) GaveUpControl() bool { return e.busyCalls == 0 }

// AttachMessage attaches to D0 a zeroed block for the input message: of at least size
// bytes, or else the largest. It returns nil unless a message is just starting its first program.
func (e Internals) AttachMessage(size int) Block {
	arrived, received := e.entry.Message && e.calls == 0, e.calls == 1 && e.entry.Call == "send"
	if !arrived && !received {
		return nil
	}
	return e.attachZeroed(e.slot(D0), blockSizes[sizeClass(max(dasd.Size(size), dasd.L1))])
}

// Wtopc sends a copy of a line as a reply. Unlike [ECB.Routc] it works in a commit scope (TX-69).
func (e Internals) Wtopc(line []byte) {
	e.enter("wtopc")
	e.reply(line)
}

// GetccChoice is [ECB.GetccID] for any of a record ID's pools.
func (e Internals) GetccChoice(ref Ref, id dasd.RecordID, choice int) Block {
	if choice == 0 {
		return e.GetccID(ref, id)
	}
	pool := e.poolFor(id, choice)
	if pool == 0 {
		e.enter("getcc")
		e.fail(badRecordID, "the RIAT gives record ID %s no pool of type %d", e.Layout().IDName(id), choice)
	}
	return e.Getcc(ref, pool.Size())
}

// Globals returns the globals that are in memory.
func (e Internals) Globals() *global.Table { return e.globals().Table }

// UseGlob is [ECB.Glob] for a program that reports each access with [Internals.Access].
func (e Internals) UseGlob(tag string) {
	e.enter("glob")
	e.globals().tag(tag)
}

// An Access is what an instruction does to a global.
type Access uint8

// The accesses.
const (
	Load Access = iota
	Store
	Update // interlocked: a load, and a store that may change nothing; [Internals.Updated] must follow
)

// Access must be called just before an instruction uses a global. Any access but a load
// is a system error without the key. Under exploration, each access is a step.
func (e Internals) Access(r *global.Record, at, length int, access Access) {
	g := e.globals()
	if e.machine.parts.Kernel.Choosing() {
		e.enter([...]string{Load: "load", Store: "store", Update: "update"}[access])
		e.noteAddress(r.Address)
	}
	switch {
	case access != Load && !g.MayStore(r):
		g.failStore(r, at)
	case access == Store:
		g.Storing(r, at, length)
	default:
		g.Loading(r, at, length)
	}
}

// Updated must be called just after an interlocked update.
func (e Internals) Updated(r *global.Record, at, length int) {
	e.globals().Updated(r, at, length)
}

// Explored reports whether the explorer is ordering the ECB's steps among several I-streams.
func (e Internals) Explored() bool {
	return e.machine.parts.Kernel.Choosing() && e.machine.parts.CPU.IStreams > 1
}

// TouchIdentity tells the explorer that the program has learnt the number of its ECB or of its
// I-stream, and so may not do what another of its kind would.
func (e Internals) TouchIdentity() { e.machine.parts.Kernel.Touch(kernel.IdentityResource, 0, false) }
