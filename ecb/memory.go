package ecb

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

// Memory is an ECB as a processor of machine code needs it. Such a program reads
// its levels with no call, and each of its loads and stores can be checked as it
// happens. Like [Machine], it is not promised.
type Memory ECB

// A BlockWatcher has addresses for an ECB's blocks.
type BlockWatcher interface {
	// Released says that a block has left the ECB.
	Released(block Block)
}

// WatchBlocks has w told of each block that the ECB gives up before it exits.
func (m *Memory) WatchBlocks(w BlockWatcher) { m.blockWatcher = w }

// drop takes the block off a slot.
func (s *slot) drop() {
	e := s.ecb
	if e.blockWatcher != nil && s.block != nil {
		e.blockWatcher.Released(s.block)
	}
	e.storage -= len(s.block)
	s.block = nil
}

// A LevelState is what a level or a DECB has, which can be seen even while it is busy.
// It follows the level as that changes.
type LevelState slot

// Level gives the state of a level or a DECB.
func (m *Memory) Level(ref Ref) *LevelState { return (*LevelState)((*ECB)(m).slot(ref)) }

// FARW gives the level's FARW, to read or to change. The caller must see that the address fits.
func (l *LevelState) FARW() *FARW { return &l.farw }

// Block gives the level's block, or nil.
func (l *LevelState) Block() Block { return l.block }

// Detail gives how the level's latest I/O ended.
func (l *LevelState) Detail() IOStatus { return l.detail }

// Busy reports whether the level has I/O that still needs a waitc.
func (l *LevelState) Busy() bool { return l.busy }

// UsedLevels gives a bit for each level that is not as it is in a new ECB, with D0's lowest.
func (m *Memory) UsedLevels() (used uint16) {
	for i, s := range &m.levels {
		if s != nil && (s.block != nil || s.farw != FARW{} || s.detail != 0) {
			used |= 1 << i
		}
	}
	return used
}

// Release releases a level's block as a part of the latest call.
func (m *Memory) Release(ref Ref) { (*ECB)(m).idleSlot(ref).release() }

// HasDECB reports whether the ECB has a DECB in use.
func (m *Memory) HasDECB(d *DECB) bool { return d.validIn((*ECB)(m)) }

// DECBName gives the name that a DECB was created with.
func (m *Memory) DECBName(d *DECB) string { return d.name }

// Layout gives the system's record types and code page.
func (m *Memory) Layout() *layout.Map { return m.machine.parts.Layout }

// Face is [ECB.Face] for a FARW that may be anywhere. It gives the record's type.
func (m *Memory) Face(recordType string, ordinal uint64) (*layout.Section, error) {
	e := (*ECB)(m)
	e.enter("face")
	section, err := e.fixedType(recordType, ordinal)
	if err == nil && section.Base.Wide() {
		return nil, ErrNeedsDECB
	}
	return section, err
}

// GaveUpControl reports whether the ECB did so in its latest call.
func (m *Memory) GaveUpControl() bool { return m.busyCalls == 0 }

// AttachMessage puts on D0 a block of zeros for the input message, of at least a size
// or else the largest. It gives nil unless a message is just starting its first program.
func (m *Memory) AttachMessage(size int) Block {
	e := (*ECB)(m)
	arrived, received := e.entry.Message && e.calls == 0, e.calls == 1 && e.entry.Call == "send"
	if !arrived && !received {
		return nil
	}
	class := 1
	for class < len(blockSizes)-1 && int(blockSizes[class]) < size {
		class++
	}
	return e.attachZeroed(e.slot(D0), blockSizes[class])
}

// Wtopc sends a copy of a line as a reply. Unlike [ECB.Routc] it works in a commit scope (TX-69).
func (m *Memory) Wtopc(line []byte) {
	e := (*ECB)(m)
	e.enter("wtopc")
	e.reply(line)
}

// GetccChoice is [ECB.GetccID] for any of a record ID's pools.
func (m *Memory) GetccChoice(ref Ref, id dasd.RecordID, choice int) Block {
	e := (*ECB)(m)
	if choice == 0 {
		return e.GetccID(ref, id)
	}
	pool := e.poolFor(id, choice)
	if pool == 0 {
		e.enter("getcc")
		e.Fail(badRecordID, "the RIAT gives record ID %s no pool of type %d", m.Layout().IDName(id), choice)
	}
	return e.Getcc(ref, pool.Size())
}

// Globals gives the globals that are in memory.
func (m *Memory) Globals() *global.Table { return (*ECB)(m).globals().Table }

// Glob is [ECB.Glob] for a program that announces each access with [Memory.Access].
func (m *Memory) Glob(tag string) {
	e := (*ECB)(m)
	e.enter("glob")
	e.globals().tag(tag)
}

// GlOpen is [ECB.GlOpen] for such a program.
func (m *Memory) GlOpen(name string, mode GlMode) (GlDescriptor, *global.Record, error) {
	return (*ECB)(m).glOpen(name, mode)
}

// An Access is what an instruction does to a global.
type Access uint8

// The accesses.
const (
	Load Access = iota
	Store
	Update // interlocked: a load, and a store that may change nothing; [Memory.Updated] must follow
)

// Access comes just before an instruction uses the window of a global. Any but a load
// is a system error without the key. Under exploration, each access is a step.
func (m *Memory) Access(r *global.Record, at, length int, access Access) {
	e := (*ECB)(m)
	g := e.globals()
	if e.machine.parts.Kernel.Choosing() {
		e.enter([...]string{Load: "load", Store: "store", Update: "update"}[access])
		e.concerning(r.Address)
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

// Updated comes just after an interlocked update.
func (m *Memory) Updated(r *global.Record, at, length int) {
	(*ECB)(m).globals().Updated(r, at, length)
}

// Explored reports whether the explorer is ordering the ECB's steps among several I-streams.
func (m *Memory) Explored() bool {
	return m.machine.parts.Kernel.Choosing() && m.machine.parts.CPU.IStreams > 1
}

// Identify tells the explorer that the program has learnt the number of its ECB or of its
// I-stream, and so may not do what another of its kind would.
func (m *Memory) Identify() { m.machine.parts.Kernel.Touch(kernel.IdentityResource, 0, false) }
