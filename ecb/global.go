package ecb

import (
	"errors"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

// The errors of [ECB.GlobModify] and [ECB.GlobUpdate] (KP-34).
var (
	ErrGlobLength  = errors.New("the length is not positive, or runs past the end of the global (GLOB_RC_LENGTH_ERROR)")
	ErrGlobRange   = errors.New("the destination is outside the global (GLOB_RC_RANGE_ERROR)")
	ErrGlobOverlap = errors.New("the source overlaps the destination (GLOB_RC_OVERLAP_ERROR)")
)

// tag returns what a format-1 tag names, and takes a system error if nothing.
func (g *globalAccess) tag(name string) global.Tag {
	tag, err := g.Tag(name)
	if err != nil {
		g.ecb.fail(badTag, "%v", err)
	}
	g.use(tag.Record)
	return tag
}

// Glob returns the memory of a format-1 field or record, which every ECB shares.
// The slice is for this ECB alone.
//
// In areas 1 and 3, changing it without [ECB.Glmod] is a system error at the
// next call or at exit, and no other ECB ever sees the change (KP-28).
func (e *ECB) Glob(tag string) Block {
	e.enter("glob")
	g := e.globals()
	t := g.tag(tag)
	g.AddressPart(t.Record, t.Offset(), t.Len())
	return t.Bytes()
}

// A GlobalSlot is a format-1 record's entry in the global directory (KP-21).
type GlobalSlot struct {
	Memory       Block        // as [ECB.Glob] returns it
	File         dasd.Address // of the file copy, which no find can name
	Keypointable bool
	Pending      bool // a keypoint was asked for in 1052 state, and is not yet filed
}

// GlobSlot returns the directory slot of a record, as glob does in C (KP-26). For
// a field it returns that of the field's record.
func (e *ECB) GlobSlot(tag string) GlobalSlot {
	e.enter("glob")
	g := e.globals()
	r := g.tag(tag).Record
	g.Address(r)
	return GlobalSlot{Memory: r.Window, File: r.Address, Keypointable: r.Keypointable, Pending: r.Marked}
}

// GlobStore is a direct store at an offset in a format-1 field or record. Unlike
// a store into the slice from [ECB.Glob], it breaks protection at once, and even
// if it changes nothing.
func (e *ECB) GlobStore(tag string, at int, data []byte) {
	e.enter("store")
	g := e.globals()
	t := g.tag(tag)
	g.store(t.Record, tag, t.Offset(), t.Len(), at, data)
}

// store is a program's own store into the piece of a record that it calls name.
func (g *globalAccess) store(r *global.Record, name string, start, length, at int, data []byte) {
	if at < 0 || at > length-len(data) {
		g.ecb.fail(badParameter, "%d bytes at offset %d do not fit %s, which has %d", len(data), at, name, length)
	}
	if !g.MayStore(r) {
		g.failStore(r, start+at)
	}
	g.Store(r, start+at, data)
}

// GlobModify copies data to an offset in a format-1 field or record. It needs
// no key, and asks for no keypoint (KP-33 to KP-35).
func (e *ECB) GlobModify(tag string, at int, data []byte) error {
	e.enter("glob_modify")
	g := e.globals()
	return g.modify(g.tag(tag), at, data, false)
}

// GlobUpdate is [ECB.GlobModify] that then keypoints the record or, if it is
// synchronizable, files and unlocks it. Such a record must be locked (KP-114).
func (e *ECB) GlobUpdate(tag string, at int, data []byte) error {
	e.enter("glob_update")
	g := e.globals()
	return g.modify(g.tag(tag), at, data, true)
}

func (g *globalAccess) modify(t global.Tag, at int, data []byte, update bool) error {
	switch {
	case at < 0 || at >= t.Len():
		return ErrGlobRange
	case len(data) == 0 || len(data) > t.Len()-at:
		return ErrGlobLength
	case overlap(data, t.Bytes()[at:at+len(data)]):
		return ErrGlobOverlap
	}
	g.change(t, at, data, update)
	return nil
}

// change stores into a field or record, and with update makes that last.
func (g *globalAccess) change(t global.Tag, at int, data []byte, update bool) {
	if update && t.Synchronizable {
		g.checkLocked(t.Record)
	}
	g.Store(t.Record, t.Offset()+at, data)
	switch {
	case update && t.Synchronizable:
		g.synchronize(t.Record)
	case update:
		g.request(t.Record)
	}
}

// overlap reports whether two slices of one length share memory.
func overlap(a, b []byte) bool {
	for i := range a {
		if &a[i] == &b[0] || &b[i] == &a[0] {
			return true
		}
	}
	return false
}

// A GlobalAction is what [ECB.Global] does with a field.
type GlobalAction uint8

// The actions (KP-36, KP-37).
const (
	GlobalModify GlobalAction = iota + 1 // change it in memory, and nothing more
	GlobalUpdate                         // change it, then synchronize and unlock it, or keypoint it
	GlobalLock                           // as [ECB.GlobLock]
	GlobalUnlock                         // as [ECB.GlobUnlock]
)

// Global acts on a format-1 field. A change takes as many bytes of the value as
// the field has, and needs no key. Only [GlobalLock] can fail, with [ErrDeadlock].
func (e *ECB) Global(tag string, action GlobalAction, value []byte) error {
	e.enter("global")
	g := e.globals()
	t := g.tag(tag)
	if !t.IsField {
		e.fail(badTag, "global takes a field, but %s is a record; use glob_modify", tag)
	}
	switch action {
	case GlobalLock:
		return g.lock(t.Record)
	case GlobalUnlock:
		g.unlock(t.Record)
	case GlobalModify, GlobalUpdate:
		if len(value) < t.Len() {
			e.fail(badParameter, "%s has %d bytes, but the value only %d", tag, t.Len(), len(value))
		}
		g.change(t, 0, value[:t.Len()], action == GlobalUpdate)
	default:
		e.fail(badParameter, "global takes GlobalModify, GlobalUpdate, GlobalLock or GlobalUnlock")
	}
	return nil
}

// GlobLoaded tells the explorer that the program has just read part of a slice from
// [ECB.Glob] or [ECB.GlOpen]. Without it, the explorer assumes that the whole slice was
// read when it was returned, and needs more runs to find later reads. Other memory is ignored.
func (e *ECB) GlobLoaded(part []byte) {
	if e.machine.parts.Kernel.Heard(event.GlobalLoad) {
		e.globals().Loaded(part)
	}
}
